using StreamEvt.Diagnostics;
using StreamEvt.Estimators;
using StreamEvt.Thresholds;
using StreamEvt.Windows;

namespace StreamEvt.Analysis;

/// <summary>
/// Peaks over a threshold: where the tail starts, the fit beyond it, the other estimators beside it, and what speaks
/// against it.
/// </summary>
/// <example>
/// <code>
/// var losses = PreparedSeries.Of(prices, new() { Preset = Preset.Prices });
/// var level = TailAnalysis.Of(losses).Level(Risk.OnceIn(Extent.Parse("10y")));
/// </code>
/// </example>
public sealed class TailAnalysis : LawAnalysis
{
    /// <summary>With fewer excesses than this, large-sample intervals and tests are rough.</summary>
    internal const int LeastComfortableK = 30;

    private const int UsualRun = 5;
    private const int LeastPlotted = 5;

    private readonly TailOptions options;
    private readonly List<AnalysisWarning> warnings = [];

    // The oriented threshold that was given or chosen. A fit's own can differ, as that of Pickands does.
    private readonly double? start;

    private TailAnalysis(PreparedSeries series, TailOptions options, Selection? given = null)
        : base(series)
    {
        this.options = options;
        (Choice, start, Run, Fitted, ExtremalIndex) = given ?? Select();
        Fit = Apply(options.Estimator ?? TailEstimator.GpdLikelihood, isAsked: true);
        Comparison = options.Estimator is null ? Compare() : [];
        if (Fallback() is { } fallback)
        {
            warnings.Add(new(WarningKind.Fallback, $"{Fit.Message} The levels are from {fallback.Method}."));
            Fit = fallback;
        }

        if (start is { } tested)
        {
            ShapeTest = TailTests.Shape(Fitted, tested);
            SmoothTest = TailTests.Smooth(Fitted, Fit.Likelihood is null ? Gpd.Fit(Fitted, tested) : Fit);
            warnings.AddRange(TailWarnings.Of(this, options));
        }
    }

    /// <summary>How the threshold was chosen; null where it, or k, was given.</summary>
    public ThresholdChoice? Choice { get; }

    /// <summary>Where the fitted tail starts.</summary>
    public double? Threshold => Series.Sign * Fit.Threshold;

    /// <summary>The lull that parts two clusters, given or found; null where every value beyond the threshold is fitted.</summary>
    public Extent? Run { get; }

    /// <summary>The fit that the levels come from. For the lower tail it is of the negated values.</summary>
    public TailFit Fit { get; }

    /// <summary>The fits of the built-in estimators to the same tail; empty where an estimator was given.</summary>
    public IReadOnlyList<TailFit> Comparison { get; }

    /// <summary>The test that the shape is 0; null where <see cref="TailTests"/> cannot make it.</summary>
    public TestResult? ShapeTest { get; }

    /// <summary>The test that the excesses are generalized Pareto; null likewise.</summary>
    public TestResult? SmoothTest { get; }

    /// <summary>How much the values beyond the threshold cluster.</summary>
    public ExtremalIndex ExtremalIndex { get; }

    /// <inheritdoc/>
    public override string Method => Fit.Method;

    /// <inheritdoc/>
    public override TailStatus Status => Fit.Status;

    /// <inheritdoc/>
    public override string? Failure => Fit.Law is null ? Fit.Message : null;

    /// <inheritdoc/>
    public override Estimate? Shape => Fit.Shape;

    /// <inheritdoc/>
    public override Estimate? Scale => Fit.Scale;

    /// <inheritdoc/>
    public override Estimate? Endpoint => InUsersTerms(Fit.Endpoint);

    /// <inheritdoc/>
    public override IReadOnlyList<AnalysisWarning> Warnings => warnings;

    /// <summary>The values that are fitted: all of them, or the peaks of their clusters.</summary>
    internal TailSample Fitted { get; }

    /// <summary>Chances per value are those of the prepared values, which under the sensor preset are rises.</summary>
    private protected override double? OrientedBaseline => options.FindsClusters ? base.OrientedBaseline : null;

    private protected override bool CountsObservedTime => options.FindsClusters;

    /// <summary>A chance per value has no period in time, unless clusters are counted.</summary>
    private protected override LevelAxes Axes => options.FindsClusters ? base.Axes : default;

    /// <summary>Analyses the tail of a series.</summary>
    /// <param name="series">The series.</param>
    /// <param name="options">The settings; null for the defaults.</param>
    /// <exception cref="ArgumentException">The options say in more than one way where the tail starts.</exception>
    public static TailAnalysis Of(PreparedSeries series, TailOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(series);
        options ??= new();
        options.Check(series);
        return new(series, options);
    }

    /// <summary>The steady fit of events that were found elsewhere, among <paramref name="values"/>.</summary>
    internal static TailAnalysis OfPeaks(
        PreparedSeries series,
        TailOptions options,
        TailSample sample,
        EventThreshold events,
        double[] values
    )
    {
        var index = IndexOf(series, values, events.Value, events.Run);
        var atThreshold = options with
        {
            K = null,
            Rule = null,
            Threshold = series.Sign * events.Value,
            FindsClusters = false,
        };
        var hasFailed = events.Choice is { K: null };
        return new(series, atThreshold, new(events.Choice, hasFailed ? null : events.Value, events.Run, sample, index));
    }

    private protected override (Estimate? Level, Estimate? Profile, double? Shortfall) OrientedLevel(double risk)
    {
        var isBelowThreshold = Fit.Law is not null && risk >= Fit.Rate;
        return isBelowThreshold
            ? (new Estimate(Order.Quantile(Whole.Descending, risk)), null, null)
            : (Fit.Level(risk), Fit.ProfileLevel(risk), Fit.ExpectedShortfall(risk));
    }

    /// <summary>Where the fit has no answer, the sample's own share is given.</summary>
    private protected override Estimate? OrientedProbability(double value) =>
        Fit.Probability(value) ?? SeenShare(Whole.CountAbove(value));

    private protected override IEnumerable<DiagnosticPlot> MakePlots() =>
        Series.Oriented.Count < LeastPlotted
            ? []
            : ThresholdPlots.Of(Fitted, Fit).Concat(FitPlots.Of(Fitted, Fit, Axes));

    private static ExtremalIndex IndexOf(PreparedSeries series, double[] values, double threshold, Extent? lull)
    {
        var run = (int)Math.Clamp(Math.Round(lull?.InReadings(series.IntervalTicks) ?? UsualRun), 1, int.MaxValue);
        var declusterer = new Declusterer(threshold, Math.Max(1, run));
        foreach (var value in values)
        {
            declusterer.Add(new(value));
        }

        return ExtremalIndex.Of(declusterer, run);
    }

    private Selection Select()
    {
        var choice = ChooseK();
        if ((Series.Sign * options.Threshold ?? ValueBelow(options.K ?? choice?.K)) is not { } threshold)
        {
            return new(choice, null, options.Decluster, Whole, new() { Run = options.Decluster?.Count ?? UsualRun });
        }

        double[] values = [.. Series.Oriented.Select(reading => reading.Value)];
        var clusters = new Clusters(Series, values);
        var run = options.Decluster
            ?? (options.FindsClusters && clusters.Exist(threshold) ? clusters.Run(threshold) : null);
        var fitted = run is null
            ? Whole
            : Series.ToSample(clusters.Peaks(threshold, run), index => values[index], threshold);
        return new(choice, threshold, run, fitted, IndexOf(Series, values, threshold, run));
    }

    private ThresholdChoice? ChooseK()
    {
        if (options.K is not null || options.Threshold is not null)
        {
            return null;
        }

        return options.Rule?.Choose(Whole, options.Resampling) ?? DefaultThreshold.Choose(Whole, options);
    }

    /// <summary>The value just below the k largest.</summary>
    private double? ValueBelow(int? k) => k < Whole.Descending.Length ? Whole.Descending[k.Value] : null;

    /// <summary>
    /// An estimator that was asked for takes a given k as it is. The others take the k of the same values.
    /// </summary>
    private TailFit Apply(TailEstimator estimator, bool isAsked)
    {
        var isByThreshold = options.Threshold is not null || Run is not null;
        if (isByThreshold && start is { } threshold)
        {
            return estimator.FitAbove(Fitted, threshold);
        }

        if (Choice is not null)
        {
            return estimator.Fit(Fitted, Choice);
        }

        var k = options.K.GetValueOrDefault();
        return estimator.Fit(Fitted, isAsked ? k : estimator.LargestK(Fitted, k + 1));
    }

    /// <summary>With nothing censored, the adapted likelihood would only repeat the plain one.</summary>
    private TailFit[] Compare() =>
        [
            .. TailEstimator
                .All.Where(other => other != TailEstimator.GpdAdaptedLikelihood || Fitted.Censored is not null)
                .Select(other => other == TailEstimator.GpdLikelihood ? Fit : Apply(other, isAsked: false)),
        ];

    /// <summary>Weighted moments stand in for a likelihood that has no maximum, unless that was asked for.</summary>
    private TailFit? Fallback()
    {
        var moments = Comparison.FirstOrDefault(other => other.Method == TailEstimator.GpdWeightedMoments.Name);
        return Fit.Status == TailStatus.NoMaximum && moments?.Law is not null ? moments : null;
    }

    /// <summary>Where the tail starts, and which values are fitted.</summary>
    private sealed record Selection(
        ThresholdChoice? Choice,
        double? Start,
        Extent? Run,
        TailSample Fitted,
        ExtremalIndex Index
    );
}
