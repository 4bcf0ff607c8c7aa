using StreamEvt.Estimators;

namespace StreamEvt.Analysis;

/// <summary>
/// An autoregressive model of a series' block maxima, or minima, and its forecast of the coming ones.
/// </summary>
public sealed class ArAnalysis : SeriesAnalysis
{
    private const int MostPlottedPairs = 5000;

    private ArAnalysis(PreparedSeries series, ArOptions options)
        : base(series)
    {
        Method = Names.Of(options.IsGumbel ? Model.GumbelAr : Model.GevAr);
        var maxima = series.Oriented.Zip(series.Places, (block, place) =>
            new PlacedValue(place, block.Ticks, block.Value)
        );
        Fit = ArEstimator.FitAll(maxima, !options.IsGumbel);
    }

    /// <summary>
    /// The fit, with its scale, shape and dependence. For the lower tail it is of the negated values.
    /// </summary>
    public ArFit Fit { get; }

    /// <summary>The location, in the unit of the values.</summary>
    public Estimate? Location => Series.Signed(Fit.Location);

    /// <summary>The points of the diagnostic plot of each block against the one before, with their own signs.</summary>
    public IReadOnlyList<DiagnosticPlot> Plots => field ??= [Pairs()];

    /// <inheritdoc/>
    public override string Method { get; }

    /// <inheritdoc/>
    public override TailStatus Status => Fit.Status;

    /// <inheritdoc/>
    public override string? Failure =>
        Fit switch
        {
            { Scale: not null } => null,
            { Status: TailStatus.WarmingUp } =>
                $"A fit needs at least {ArEstimation.LeastMaxima} maxima, and there are {Fit.Count}.",
            _ => Gev.NoSpread,
        };

    /// <summary>Analyses the dependence between the maxima of a series.</summary>
    /// <param name="series">A series with a <see cref="SeriesOptions.Block"/>: 1 if its values are maxima.</param>
    /// <param name="options">The settings; null for the defaults.</param>
    /// <exception cref="ArgumentException">The series has no blocks.</exception>
    public static ArAnalysis Of(PreparedSeries series, ArOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(series);
        return series.HasBlocks
            ? new(series, options ?? new())
            : throw new ArgumentException("Prepare the series with a Block, of 1 if it holds maxima.", nameof(series));
    }

    /// <summary>The block that suits some readings: a day if they come more often, and else 1, for maxima.</summary>
    public static Extent UsualBlock(IEnumerable<Reading> readings)
    {
        const double MostOfDay = 0.75 * TimeSpan.TicksPerDay;
        var timed = readings.Where(reading => reading.Ticks != Clock.None).OrderBy(reading => reading.Ticks);
        return new Sampling([.. timed]).UsualStep < MostOfDay ? Extent.Of(TimeSpan.FromDays(1)) : Extent.Of(1);
    }

    /// <summary>
    /// A level of a coming block, under the fit that a monitor with an autoregressive model reported.
    /// </summary>
    /// <param name="estimate">The monitor's estimate.</param>
    /// <param name="last">The extreme of the block that the forecast starts from.</param>
    /// <param name="risk">The chance that the level is passed, above 0 and below 1.</param>
    /// <param name="steps">How many blocks later; at least 1.</param>
    /// <returns>Null where the estimate holds no such fit, or the risk is no chance.</returns>
    public static double? Forecast(EstimateRecord estimate, double last, double risk, long steps = 1)
    {
        ArgumentNullException.ThrowIfNull(estimate);
        ArgumentOutOfRangeException.ThrowIfLessThan(steps, 1);
        if (estimate is not { Location: { } location, Scale: { } scale } || risk is not (> 0 and < 1))
        {
            return null;
        }

        var sign = estimate.Tail == Tail.Lower ? -1 : 1;
        var shape = estimate.Shape?.Value ?? 0;
        var alpha = estimate.Alpha?.Value ?? 0;
        var parameters = ArParameters.Of([sign * location.Value, scale.Value, shape, alpha]);
        return sign * parameters.Forecast(sign * last, steps).Level(risk);
    }

    /// <summary>
    /// The level that the block <paramref name="steps"/> after the last passes with the given chance.
    /// </summary>
    public Estimate? Level(double risk, long steps = 1) => Series.Signed(Fit.Level(risk, steps));

    /// <summary>The chance that the block <paramref name="steps"/> after the last passes a value.</summary>
    public double? Probability(double value, long steps = 1) => Fit.Probability(Series.Sign * value, steps);

    private DiagnosticPlot Pairs()
    {
        var places = Series.Places;
        var firsts = Enumerable
            .Range(0, Math.Max(0, places.Count - 1))
            .Where(i => places[i + 1] == places[i] + 1)
            .TakeLast(MostPlottedPairs)
            .ToArray();
        var earlier = Array.ConvertAll(firsts, i => Series.Readings[i].Value);
        var later = Array.ConvertAll(firsts, i => Series.Readings[i + 1].Value);
        return new(
            "pairs",
            "Each block against the one before",
            "earlier block",
            "later block",
            new PlotCurve("pairs", earlier, later)
        );
    }
}
