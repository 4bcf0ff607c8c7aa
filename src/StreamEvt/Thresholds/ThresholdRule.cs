using StreamEvt.Windows;

namespace StreamEvt.Thresholds;

/// <summary>Where a rule says that the tail starts, or why it cannot say.</summary>
/// <param name="Rule">The name of the rule.</param>
/// <param name="Status"><see cref="TailStatus.Ok"/>, or the kind of failure.</param>
/// <param name="K">How many of the largest values form the tail; null after a failure.</param>
/// <param name="Reason">Why, in plain words.</param>
public sealed record ThresholdChoice(string Rule, TailStatus Status, int? K, string Reason);

/// <summary>A rule for the number of largest values that form the tail, and so for the threshold.</summary>
public sealed class ThresholdRule
{
    internal const int LeastK = 5;
    private const int LeastValues = 30;

    private readonly Func<TailSample, Resampling, double> choose;
    private readonly string aim;
    private readonly bool takesLogs;

    private ThresholdRule(
        string name,
        Func<TailSample, Resampling, double> choose,
        string aim,
        bool takesLogs = true
    ) => (Name, this.choose, this.aim, this.takesLogs) = (name, choose, aim, takesLogs);

    /// <summary>The sequential rule of Drees and Kaufmann (1998).</summary>
    public static ThresholdRule DreesKaufmann { get; } =
        Plain("drees-kaufmann", PathRules.DreesKaufmann, "it balances the bias and the variance of Hill's estimate");

    /// <summary>The end of the stretch over which Hill's estimates agree within their errors.</summary>
    public static ThresholdRule Stability { get; } =
        Plain("stability", PathRules.Stability, "Hill's estimates agree within their errors up to there");

    /// <summary>The end of the straight part of Sousa's (2002) sum plot.</summary>
    public static ThresholdRule SumPlot { get; } =
        Plain("sum-plot", PathRules.SumPlot, "the sum plot is straight up to there");

    /// <summary>The plug-in rule of Hall and Welsh (1985).</summary>
    public static ThresholdRule HallWelsh { get; } =
        Plain("hall-welsh", PathRules.HallWelsh, "it minimises the estimated error of Hill's estimate");

    /// <summary>The rule of Cheng and Peng (2001), for the coverage of a one-sided interval.</summary>
    public static ThresholdRule ChengPeng { get; } =
        Plain("cheng-peng", PathRules.ChengPeng, "it gives Hill's one-sided interval its best coverage");

    /// <summary>Reiss and Thomas's (1997) least mean distance from the median of the estimates.</summary>
    public static ThresholdRule ReissThomas { get; } =
        Plain("reiss-thomas", ReissThomasRules.Absolute, "Hill's estimates up to there lie closest to their median");

    /// <summary>Their second criterion: the least mean squared distance from the last estimate.</summary>
    public static ThresholdRule ReissThomasSquared { get; } =
        Plain("reiss-thomas-squared", ReissThomasRules.Squared, "Hill's estimates up to there lie closest to the last");

    /// <summary>The sequential tests of Grama and Spokoiny (2008).</summary>
    public static ThresholdRule Sequential { get; } =
        Plain("sequential", PathRules.Sequential, "below it, one Pareto law no longer fits");

    /// <summary>The lowest threshold at which the smooth test accepts a generalized Pareto law. It suits any shape.</summary>
    public static ThresholdRule GoodnessOfFit { get; } =
        new(
            "goodness-of-fit",
            (sample, _) => FitRules.GoodnessOfFit(sample),
            "it is the lowest that the smooth test accepts",
            takesLogs: false
        );

    /// <summary>Hall's (1990) subsample bootstrap.</summary>
    public static ThresholdRule HallBootstrap { get; } =
        new("hall-bootstrap", BootstrapRules.Hall, "it minimises the bootstrap error of Hill's estimate");

    /// <summary>Its variant with a second-order parameter of -1, from Bateka (2010). It is the default of an analysis, having the least worst error in the study.</summary>
    public static ThresholdRule MBootstrap { get; } =
        new("m-bootstrap", BootstrapRules.Modified, "it minimises the bootstrap error of Hill's estimate");

    /// <summary>The double bootstrap of Danielsson, de Haan, Peng and de Vries (2001).</summary>
    public static ThresholdRule Danielsson { get; } =
        new("danielsson", BootstrapRules.Danielsson, "it minimises the double-bootstrap error of Hill's estimate");

    /// <summary>The double bootstrap for the bandwidth of the kernel estimator (Groeneboom, Lopuhaä and de Wolf 2003).</summary>
    public static ThresholdRule KernelBootstrap { get; } =
        new(
            "kernel-bootstrap",
            BootstrapRules.KernelBandwidth,
            "it minimises the double-bootstrap error of the kernel estimate"
        );

    /// <summary>The semi-parametric bootstrap of Caers, Beirlant and Maes (1999).</summary>
    public static ThresholdRule Caers { get; } =
        new("caers", FitRules.Caers, "it minimises the error of Hill's estimate under the fitted tail");

    /// <summary>The expected quantile discrepancy of Murphy, Tawn and Varty (2024). It suits any shape.</summary>
    public static ThresholdRule Eqd { get; } =
        new("eqd", FitRules.Eqd, "fitted and sample quantiles agree best above it", takesLogs: false);

    /// <summary>Every rule above.</summary>
    public static IReadOnlyList<ThresholdRule> All { get; } =
    [
        DreesKaufmann,
        Stability,
        SumPlot,
        HallWelsh,
        ChengPeng,
        ReissThomas,
        ReissThomasSquared,
        Sequential,
        GoodnessOfFit,
        HallBootstrap,
        MBootstrap,
        Danielsson,
        KernelBootstrap,
        Caers,
        Eqd,
    ];

    /// <summary>The name that the command line takes.</summary>
    public string Name { get; }

    /// <summary>Applies the rule to a whole sample, or to the top of one.</summary>
    /// <param name="sample">The sample.</param>
    /// <param name="resampling">For the rules that resample; null for the defaults.</param>
    public ThresholdChoice Choose(TailSample sample, Resampling? resampling = null)
    {
        ArgumentNullException.ThrowIfNull(sample);
        if (sample.Descending.Length < LeastValues)
        {
            return new(Name, TailStatus.TooFewExcesses, null, $"The rule {Name} needs at least {LeastValues} values.");
        }

        if (takesLogs && sample.CountAbove(0) < LeastValues)
        {
            return new(
                Name,
                TailStatus.NotPositive,
                null,
                $"The rule {Name} takes logarithms, and needs at least {LeastValues} positive values."
            );
        }

        var (k, most) = (
            choose(sample, resampling ?? new()),
            (takesLogs ? sample.CountAbove(0) : sample.Descending.Length) - 1
        );
        return k >= LeastK && k <= most
            ? new(Name, TailStatus.Ok, (int)k, aim)
            : new(
                Name,
                TailStatus.NotApplicable,
                null,
                $"The rule {Name} fails on this sample: {(double.IsFinite(k) ? $"it gives k = {Show.Fixed(Math.Floor(k), 0)}, outside {LeastK} to {most}" : "it finds no valid k")}."
            );
    }

    /// <inheritdoc/>
    public override string ToString() => Name;

    /// <exception cref="FormatException">No rule has that name.</exception>
    internal static ThresholdRule Named(string name) =>
        All.FirstOrDefault(rule => rule.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw new FormatException($"'{name}' is not one of {string.Join(", ", All)}.");

    /// <summary>About <paramref name="count"/> distinct whole numbers in even ratios, rising.</summary>
    internal static int[] Grid(double least, double most, int count) =>
        most < least
            ? []
            :
            [
                .. Enumerable
                    .Range(0, count)
                    .Select(i => (int)Math.Min(most, Math.Round(least * Math.Pow(most / least, i / (count - 1.0)))))
                    .Distinct(),
            ];

    private static ThresholdRule Plain(string name, Func<TailSample, double> choose, string aim) =>
        new(name, (sample, _) => choose(sample), aim);
}
