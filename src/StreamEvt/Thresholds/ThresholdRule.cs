using StreamEvt.Windows;

namespace StreamEvt.Thresholds;

/// <summary>A rule for the number of largest values that form the tail, and so for the threshold.</summary>
/// <example>
/// A rule of your own serves wherever the built-in ones do:
/// <code>
/// var rule = new ThresholdRule("root", "k is the root of n", sample => Math.Sqrt(sample.Count));
/// </code>
/// </example>
public sealed class ThresholdRule
{
    private const int LeastK = 5;
    private const int LeastValues = 30;

    private readonly Func<TailSample, Resampling, double?> choose;
    private readonly string reason;

    /// <summary>
    /// Makes a rule. One instance serves many series and threads, so its function must keep no state.
    /// </summary>
    /// <param name="name">A short name, for results and messages.</param>
    /// <param name="reason">
    /// Why its threshold is a good one, as a clause: "the sum plot is straight up to there".
    /// </param>
    /// <param name="choose">
    /// Gives k, which is rounded down, or null if there is none. The sample has at least 30 values, and may be only the
    /// top of a larger one. A k below 5, or one that leaves no value for the threshold, counts as a failure.
    /// </param>
    public ThresholdRule(string name, string reason, Func<TailSample, double?> choose)
        : this(name, reason, (sample, _) => choose(sample)) => ArgumentNullException.ThrowIfNull(choose);

    /// <summary>Makes a rule that resamples, and so is also told the seed and the count to use.</summary>
    /// <inheritdoc cref="ThresholdRule(string, string, Func{TailSample, double?})" path="/param"/>
    public ThresholdRule(string name, string reason, Func<TailSample, Resampling, double?> choose)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        ArgumentNullException.ThrowIfNull(reason);
        ArgumentNullException.ThrowIfNull(choose);
        Name = name;
        this.reason = reason;
        this.choose = choose;
    }

    /// <summary>The sequential rule of Drees and Kaufmann (1998).</summary>
    public static ThresholdRule DreesKaufmann { get; } =
        new("drees-kaufmann", "it balances the bias and the variance of Hill's estimate", PathRules.DreesKaufmann)
        {
            NeedsPositiveValues = true,
        };

    /// <summary>The end of the stretch over which Hill's estimates agree within their errors.</summary>
    public static ThresholdRule Stability { get; } =
        new("stability", "Hill's estimates agree within their errors up to there", PathRules.Stability)
        {
            NeedsPositiveValues = true,
        };

    /// <summary>The end of the straight part of Sousa's (2002) sum plot.</summary>
    public static ThresholdRule SumPlot { get; } =
        new("sum-plot", "the sum plot is straight up to there", PathRules.SumPlot) { NeedsPositiveValues = true };

    /// <summary>The plug-in rule of Hall and Welsh (1985).</summary>
    public static ThresholdRule HallWelsh { get; } =
        new("hall-welsh", "it minimises the estimated error of Hill's estimate", PathRules.HallWelsh)
        {
            NeedsPositiveValues = true,
        };

    /// <summary>The rule of Cheng and Peng (2001), for the coverage of a one-sided interval.</summary>
    public static ThresholdRule ChengPeng { get; } =
        new("cheng-peng", "it gives Hill's one-sided interval its best coverage", PathRules.ChengPeng)
        {
            NeedsPositiveValues = true,
        };

    /// <summary>Reiss and Thomas's (1997) least mean distance from the median of the estimates.</summary>
    public static ThresholdRule ReissThomas { get; } =
        new("reiss-thomas", "Hill's estimates up to there lie closest to their median", ReissThomasRules.Absolute)
        {
            NeedsPositiveValues = true,
        };

    /// <summary>Their second criterion: the least mean squared distance from the last estimate.</summary>
    public static ThresholdRule ReissThomasSquared { get; } =
        new("reiss-thomas-squared", "Hill's estimates up to there lie closest to the last", ReissThomasRules.Squared)
        {
            NeedsPositiveValues = true,
        };

    /// <summary>The sequential tests of Grama and Spokoiny (2008).</summary>
    public static ThresholdRule Sequential { get; } =
        new("sequential", "below it, one Pareto law no longer fits", PathRules.Sequential)
        {
            NeedsPositiveValues = true,
        };

    /// <summary>
    /// The lowest threshold at which the smooth test accepts a generalized Pareto law. It suits any shape.
    /// </summary>
    public static ThresholdRule GoodnessOfFit { get; } =
        new("goodness-of-fit", "it is the lowest that the smooth test accepts", FitRules.GoodnessOfFit);

    /// <summary>Hall's (1990) subsample bootstrap.</summary>
    public static ThresholdRule HallBootstrap { get; } =
        new("hall-bootstrap", "it minimises the bootstrap error of Hill's estimate", BootstrapRules.Hall)
        {
            NeedsPositiveValues = true,
        };

    /// <summary>
    /// Its variant with a second-order parameter of -1, from Bateka (2010). It is the default of an analysis, having
    /// the least worst error in the study.
    /// </summary>
    public static ThresholdRule MBootstrap { get; } =
        new("m-bootstrap", "it minimises the bootstrap error of Hill's estimate", BootstrapRules.Modified)
        {
            NeedsPositiveValues = true,
        };

    /// <summary>The double bootstrap of Danielsson, de Haan, Peng and de Vries (2001).</summary>
    public static ThresholdRule Danielsson { get; } =
        new("danielsson", "it minimises the double-bootstrap error of Hill's estimate", BootstrapRules.Danielsson)
        {
            NeedsPositiveValues = true,
        };

    /// <summary>
    /// The double bootstrap for the bandwidth of the kernel estimator (Groeneboom, Lopuhaä and de Wolf 2003).
    /// </summary>
    public static ThresholdRule KernelBootstrap { get; } =
        new(
            "kernel-bootstrap",
            "it minimises the double-bootstrap error of the kernel estimate",
            BootstrapRules.KernelBandwidth
        )
        {
            NeedsPositiveValues = true,
        };

    /// <summary>The semi-parametric bootstrap of Caers, Beirlant and Maes (1999).</summary>
    public static ThresholdRule Caers { get; } =
        new("caers", "it minimises the error of Hill's estimate under the fitted tail", FitRules.Caers)
        {
            NeedsPositiveValues = true,
        };

    /// <summary>The expected quantile discrepancy of Murphy, Tawn and Varty (2024). It suits any shape.</summary>
    public static ThresholdRule Eqd { get; } =
        new("eqd", "fitted and sample quantiles agree best above it", FitRules.Eqd);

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

    /// <summary>
    /// Whether the rule takes logarithms. It is then given at least 30 positive values, and k stays among them.
    /// </summary>
    public bool NeedsPositiveValues { get; init; }

    /// <summary>The built-in rule of a name, in any letter case.</summary>
    /// <exception cref="FormatException">No rule has that name.</exception>
    public static ThresholdRule Named(string name) =>
        All.FirstOrDefault(rule => rule.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw new FormatException($"'{name}' is not one of {string.Join(", ", All)}.");

    /// <summary>Applies the rule to a whole sample, or to the top of one.</summary>
    /// <param name="sample">The sample.</param>
    /// <param name="resampling">For the rules that resample; null for the defaults.</param>
    public ThresholdChoice Choose(TailSample sample, Resampling? resampling = null)
    {
        ArgumentNullException.ThrowIfNull(sample);
        if (sample.Descending.Length < LeastValues)
        {
            return Failure(TailStatus.TooFewExcesses, $"needs at least {LeastValues} values");
        }

        var usable = NeedsPositiveValues ? sample.CountAbove(0) : sample.Descending.Length;
        if (usable < LeastValues)
        {
            return Failure(
                TailStatus.NotPositive,
                $"takes logarithms, and needs at least {LeastValues} positive values"
            );
        }

        if (choose(sample, resampling ?? new()) is not { } k || !double.IsFinite(k))
        {
            return Failure(TailStatus.NotApplicable, "fails on this sample: it finds no valid k");
        }

        var mostK = usable - 1;
        if (k < LeastK || k > mostK)
        {
            var given = Show.Fixed(Math.Floor(k), 0);
            return Failure(
                TailStatus.NotApplicable,
                $"fails on this sample: it gives k = {given}, outside {LeastK} to {mostK}"
            );
        }

        return new(Name, TailStatus.Ok, (int)k, reason);
    }

    /// <inheritdoc/>
    public override string ToString() => Name;

    private ThresholdChoice Failure(TailStatus status, string fault) =>
        new(Name, status, null, $"The rule {Name} {fault}.");
}
