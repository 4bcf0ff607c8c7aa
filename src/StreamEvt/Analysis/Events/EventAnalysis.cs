using StreamEvt.Estimators;
using StreamEvt.Windows;

namespace StreamEvt.Analysis;

/// <summary>
/// Return levels of a series as it comes. It finds clustering and trend and allows for them, so that a return period is
/// the mean time between events, and a level is in the unit of the readings and holds at one date.
/// </summary>
/// <example>
/// <code>
/// var floods = EventAnalysis.Of(PreparedSeries.Of(flows));
/// var level = floods.Level(Risk.OnceIn(Extent.Parse("100y")));
/// </code>
/// </example>
public sealed class EventAnalysis : LawAnalysis
{
    private const int LeastEventsOfTrial = 15;

    // The trials have so many times as many values beyond their thresholds.
    private static readonly double[] TrialFactors = [3, 2, 1.5, 1, 1 / 1.5, 1 / 2.0, 1 / 3.0];

    private readonly EventOptions options;
    private readonly TermCatalogue catalogue;
    private readonly Centre centre;
    private readonly double[] values;
    private readonly EventThresholds thresholds;
    private readonly EventThreshold events;

    // Null where the likelihood has no maximum. The steady fit of the peaks then stands in, or says why it cannot.
    private readonly EventLaw? law;

    private EventAnalysis(PreparedSeries series, EventOptions options)
        : base(series)
    {
        this.options = options;
        catalogue = new(series, options.Terms);
        centre = options.Tail.Threshold is null ? Centre.Of(series, catalogue) : Centre.Steady(catalogue);
        values = centre.AtDate(series);
        thresholds = new(series, values, options);
        events = thresholds.Choose();
        law = EventLaw.Of(series, values, catalogue, centre, events);
        Terms = [.. centre.Tests, .. law?.Tests ?? []];
    }

    /// <summary>
    /// The peaks, brought to the date and taken as a steady sample: the choice of threshold, the tests of fit, the
    /// extremal index, and the other estimators.
    /// </summary>
    public TailAnalysis Peaks => field ??= TailAnalysis.OfPeaks(Series, options.Tail, SteadySample(), events, values);

    /// <summary>Where events start, at the date. Under the sensor preset it is a rise over the baseline.</summary>
    public double Threshold => Series.Sign * events.Value;

    /// <summary>How many events were fitted.</summary>
    public int Events => events.Peaks.Length;

    /// <summary>How many values lie beyond the threshold.</summary>
    public int Exceedances => thresholds.Sample.CountAbove(events.Value);

    /// <summary>Whether those values come in clusters.</summary>
    public bool IsClustered => events.IsClustered;

    /// <summary>The lull that parts two events, given or found; null where each value beyond the threshold counts.</summary>
    public Extent? Run => events.Run;

    /// <summary>Whether the intervals allow for a trend in the rate or the scale that is too unsure to move the levels.</summary>
    public bool AllowsForUnsureTrend => law?.AllowsForMore ?? false;

    /// <summary>The log-likelihood of the excesses; null where another method stands in.</summary>
    public double? LogLikelihood => law?.LogLikelihood;

    /// <summary>The same model beyond lower and higher thresholds, which shows how much hangs on the choice.</summary>
    public IReadOnlyList<ThresholdTrial> Trials => field ??= [.. MakeTrials()];

    /// <summary>
    /// A second opinion, from the maxima of years, or of shorter blocks in a short record. Null with too few blocks, and
    /// where each of a cluster's values counts.
    /// </summary>
    public MaximaAnalysis? Maxima => field ??= FitMaxima();

    /// <inheritdoc/>
    public override DateTimeOffset? AsOf => catalogue.Date;

    /// <inheritdoc/>
    public override IReadOnlyList<TermTest> Terms { get; }

    /// <inheritdoc/>
    public override double Dispersion => law?.Dispersion ?? 1;

    /// <inheritdoc/>
    public override string Method => law is null ? Peaks.Method : Gpd.Method;

    /// <inheritdoc/>
    public override TailStatus Status => law is null ? Peaks.Status : TailStatus.Ok;

    /// <inheritdoc/>
    public override string? Failure => law is null ? Peaks.Failure : null;

    /// <inheritdoc/>
    public override Estimate? Shape => law?.Shape ?? Peaks.Shape;

    /// <inheritdoc/>
    public override Estimate? Scale => law?.Scale ?? Peaks.Scale;

    /// <inheritdoc/>
    public override Estimate? Endpoint => InUsersTerms(law is null ? Peaks.Fit.Endpoint : law.Endpoint());

    /// <inheritdoc/>
    public override IReadOnlyList<AnalysisWarning> Warnings =>
        field ??= [
            .. Peaks.Warnings.Where(warning => warning.Kind != WarningKind.Clustered),
            .. catalogue.Warnings(Terms, ModelPart.Scale),
        ];

    private protected override bool CountsObservedTime => true;

    /// <summary>Analyses the events of a series.</summary>
    /// <param name="series">The series.</param>
    /// <param name="options">The settings; null for the defaults.</param>
    /// <exception cref="ArgumentException">
    /// The options say in more than one way where the tail starts, name an estimator other than likelihood, or need
    /// times that the series lacks.
    /// </exception>
    public static EventAnalysis Of(PreparedSeries series, EventOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(series);
        options ??= new();
        options.Tail.Check(series);
        return (options.Tail.Estimator ?? TailEstimator.GpdLikelihood) == TailEstimator.GpdLikelihood
            ? new(series, options)
            : throw new ArgumentException(
                "Events are fitted by likelihood. A TailAnalysis takes any estimator.",
                nameof(options)
            );
    }

    /// <summary>The level that <see cref="Maxima"/> gives to events of the same chance per value.</summary>
    public Estimate? LevelByMaxima(double risk)
    {
        if (Maxima is not { } maxima)
        {
            return null;
        }

        // A block's maximum passes a level if at least one event does.
        var valuesPerBlock = maxima.Series.Block?.InReadings(IntervalTicks) ?? 1;
        var perBlock = -Precise.Expm1(-risk * valuesPerBlock);
        var level = perBlock is > 0 and < 1 ? maxima.Level(perBlock) : null;
        return (level?.Profile ?? level?.Estimate)?.Affine(Baseline - maxima.Baseline ?? 0, 1);
    }

    private protected override (Estimate? Level, Estimate? Profile, double? Shortfall) OrientedLevel(double risk)
    {
        if (law?.Level(risk) is { } level)
        {
            return (level, level, law.MeanBeyond(level.Value));
        }

        // A level short of the threshold comes from the highest of the lower thresholds that reaches it.
        if (Trials.LastOrDefault(trial => risk < trial.Law.Rate)?.Law is { } lower && lower.Level(risk) is { } frequent)
        {
            return (frequent, frequent, lower.MeanBeyond(frequent.Value));
        }

        var standIn = law is null ? Peaks.Fit.Level(risk) : null;
        return standIn is null
            ? (Failure is null ? SeenLevel(risk) : null, null, null)
            : (standIn, null, Peaks.Fit.ExpectedShortfall(risk));
    }

    private protected override Estimate? OrientedProbability(double value)
    {
        var fitted = value < events.Value ? null : law?.Probability(value) ?? Peaks.Fit.Probability(value);
        return fitted ?? SeenShare(thresholds.Clusters.Peaks(value, Run).Length);
    }

    private protected override IEnumerable<DiagnosticPlot> MakePlots()
    {
        if (Failure is not null)
        {
            return Peaks.Plots;
        }

        var peaks = thresholds.PeakSample(events, index =>
            law?.AtDate(index, values[index], keepsSeason: true) ?? values[index]
        );
        Estimate? Fitted(double risk) => OrientedLevel(risk).Level;
        var levels = FitPlots.ReturnLevels(peaks, Events, Fitted, law?.Rate ?? Peaks.Fit.Rate, Axes);
        return
        [
            levels,
            .. StabilityPlots.Of(Trials, Series.Sign),
            .. Peaks.Plots.Where(plot => plot.Name != levels.Name),
        ];
    }

    /// <summary>The highest level that the record passed so often; null if its events are never that frequent.</summary>
    private Estimate? SeenLevel(double risk)
    {
        const double Growth = 1.05;
        if (Run is null)
        {
            return new(Order.Quantile(thresholds.Sample.Descending, risk));
        }

        var needed = risk * values.Length;
        for (var k = Math.Ceiling(needed); k < values.Length / 2; k = Math.Ceiling(Growth * k))
        {
            var level = thresholds.Below((int)k);
            if (thresholds.Clusters.Peaks(level, Run).Length >= needed)
            {
                return new(level);
            }
        }

        return null;
    }

    private TailSample SteadySample()
    {
        double Steady(int index) =>
            law is { HasTerms: true } && values[index] > events.Value
                ? law.AtDate(index, values[index], keepsSeason: false)
                : values[index];
        return Run is not null ? thresholds.PeakSample(events, Steady)
            : law is { HasTerms: true } ? Series.ToSample([.. Enumerable.Range(0, values.Length).Select(Steady)])
            : thresholds.Sample;
    }

    private IEnumerable<ThresholdTrial> MakeTrials()
    {
        var others = TrialFactors.Where(factor => factor == 1 || factor * Exceedances <= values.Length / 2.0);
        foreach (
            var threshold in others
                .Select(factor => factor == 1 ? events.Value : thresholds.Below((int)(factor * Exceedances)))
                .Distinct()
        )
        {
            var isChosen = threshold == events.Value;
            var trial = events with { Value = threshold, Peaks = thresholds.Clusters.Peaks(threshold, Run) };
            var refit =
                isChosen ? law
                : trial.Peaks.Length < LeastEventsOfTrial ? null
                : law?.Refit(Series, values, centre, trial);
            if (refit is not null)
            {
                yield return new(refit, InUsersTerms)
                {
                    Threshold = Series.Sign * threshold,
                    Events = trial.Peaks.Length,
                    IsChosen = isChosen,
                };
            }
        }
    }

    private MaximaAnalysis? FitMaxima()
    {
        var countsClusteredValues = IsClustered && Run is null;
        if (Failure is not null || countsClusteredValues || Series.InUsualBlocks() is not { } blocks)
        {
            return null;
        }

        // A block is dated by its start, and the one that is wanted has the date in its middle.
        var halfBlock = (blocks.Block?.Ticks ?? 0) / 2;
        var start = AsOf is { } date ? Clock.ToTime(Math.Max(1, date.UtcTicks - halfBlock)) : null;
        var terms = new TermOptions { Trend = options.Terms.Trend, Date = start };
        var maxima = MaximaAnalysis.Of(blocks, new() { Terms = terms });
        return maxima.Failure is null ? maxima : null;
    }
}
