using StreamEvt.Estimators;

namespace StreamEvt.Analysis;

/// <summary>
/// Events as a Poisson process with generalized Pareto peaks (Davison and Smith 1990). The logarithms of its rate and
/// its scale are linear in their terms.
/// </summary>
internal sealed class EventLaw
{
    // A test of trend with a lower p-value leaves room for one, though it does not show one.
    private const double DoubtLevel = 0.1;

    private const int MostMixed = 400;
    private const int PeaksPerTrend = 20;

    // A quantity of the region finds these after the coefficients of the scale.
    private static readonly Index ShapePlace = ^3;
    private static readonly Index LogRatePlace = ^2;
    private static readonly Index ThresholdPlace = ^1;

    private readonly TermCatalogue catalogue;
    private readonly EventThreshold events;
    private readonly TermFit rate;
    private readonly TermFit scale;
    private readonly double unit;
    private readonly double thresholdError;

    // The rows of the scale at the date, with the seasons and covariates of the events that were seen.
    private readonly double[][] mix;

    private EventLaw(EventLikelihoods parts, TermFit rate, TermFit scale, Centre centre)
    {
        (catalogue, events, unit) = (parts.Catalogue, parts.Events, parts.Unit);
        this.rate = rate;
        this.scale = scale;
        thresholdError = centre.ErrorAtDate;
        var mixed = scale.IsMixed
            ? events.Peaks.Chunk(1 + events.Peaks.Length / MostMixed).Select(some => some[0])
            : [0];
        mix = [.. mixed.Select(index => scale.Row(index, catalogue.DatePosition))];
        MeanRow = [.. mix[0].Select((_, column) => mix.Average(row => row[column]))];
    }

    public IReadOnlyList<TermTest> Tests { get; private init; } = [];

    /// <summary>Whether the intervals allow for trends in the rate and the scale that the levels leave out.</summary>
    public bool AllowsForMore => Wider is not null;

    public bool IsMixed => scale.IsMixed;

    public bool HasTerms => rate.Terms.Length + scale.Terms.Length > 0;

    public double Dispersion => Math.Max(rate.Dispersion.Factor, scale.Dispersion.Factor);

    public Estimate Shape => scale.Parameter(^1);

    /// <summary>At the date, and the geometric mean over seasons and covariates.</summary>
    public Estimate Scale
    {
        get
        {
            var logScale = scale.Predict(MeanRow);
            var value = unit * Math.Exp(logScale.Value);
            return Estimate.LogNormal(value, Precise.Square(value * logScale.StandardError.GetValueOrDefault()));
        }
    }

    /// <summary>The scale less the shape times the threshold, which stays put as the threshold rises if the law holds.</summary>
    public Estimate ModifiedScale
    {
        get
        {
            var value = Scale.Value;
            double[] gradient = [.. MeanRow.Select(x => value * x), -events.Value];
            return Estimate.Normal(
                value - Shape.Value * events.Value,
                scale.Dispersion.Factor * scale.Fit.Variance(gradient)
            );
        }
    }

    /// <summary>Of the excesses, in the unit of the values.</summary>
    public double LogLikelihood { get; private init; }

    /// <summary>Events per value, at the date.</summary>
    public double Rate => Math.Exp(LogRate.Value);

    /// <summary>
    /// The law with a trend in both the rate and the scale, where either may have one that its test has missed. A few
    /// events show a trend poorly, and one too weak to find can still move a level by more than its error.
    /// </summary>
    private EventLaw? Wider { get; init; }

    /// <summary>Whether the series is known to change.</summary>
    private bool Changes { get; init; }

    private double[] MeanRow { get; }

    private Estimate LogRate => rate.Predict(rate.Row(0, catalogue.DatePosition));

    private LikelihoodRegion Region =>
        field ??= new(
            scale.Likelihood,
            scale.Fit,
            scale.Dispersion.Factor,
            logScale: 0,
            LogRate,
            new(events.Value, thresholdError)
        );

    /// <summary>Chooses the terms, and fits them. Null if the likelihood has no maximum.</summary>
    public static EventLaw? Of(
        PreparedSeries series,
        double[] values,
        TermCatalogue catalogue,
        Centre centre,
        EventThreshold events
    )
    {
        if (
            EventLikelihoods.Of(series, values, catalogue, events) is not { } parts
            || parts.Rate.Fit([]) is not { } rate
            || parts.Scale.Fit([]) is not { } scale
        )
        {
            return null;
        }

        Term[] trends = events.Peaks.Length >= PeaksPerTrend ? [catalogue.Line] : [];
        static double Level(bool changes) => changes ? TermSearch.Lenient : TermSearch.Strict;
        var movingRate = parts.Rate.WithTrend(rate, trends, Level(centre.Moves));
        scale = parts.Scale.WithSeasonsAndCovariates(scale);
        scale = parts.Scale.WithTrend(scale, trends, Level(centre.Moves || movingRate.Trend is not null));

        // The events that were seen already hold the seasons and covariates in the mix that the rate gives them.
        var mixedRate = parts.Rate.WithSeasonsAndCovariates(movingRate);
        TermTest[] trendTests = [.. parts.Rate.TrendTest(movingRate), .. parts.Scale.TrendTest(scale)];
        var changes = centre.Moves || trendTests.Any(test => test.IsUsed);
        var mayChange = changes || centre.Tests.Concat(trendTests).Any(test => test.PValue < DoubtLevel);
        var hasMore = trends.Length > 0 && trendTests.Any(test => !test.IsUsed);
        return new(parts, movingRate, scale, centre)
        {
            Tests = [.. trendTests, .. parts.Rate.OtherTests(mixedRate), .. parts.Scale.OtherTests(scale)],
            LogLikelihood = scale.Fit.LogLikelihood - parts.Exact * Math.Log(parts.Unit),
            Changes = changes,
            Wider =
                mayChange && hasMore
                    ? Fit(parts, [catalogue.Line], [.. scale.Terms.Union([catalogue.Line])], centre)
                    : null,
        };
    }

    /// <summary>The same terms, fitted to other events.</summary>
    public EventLaw? Refit(PreparedSeries series, double[] values, Centre centre, EventThreshold others)
    {
        var parts = EventLikelihoods.Of(series, values, catalogue, others);
        if (parts is null || Fit(parts, rate.Terms, scale.Terms, centre) is not { } refit)
        {
            return null;
        }

        var wider = Wider is null ? null : Fit(parts, Wider.rate.Terms, Wider.scale.Terms, centre);
        return new(parts, refit.rate, refit.scale, centre) { Changes = Changes, Wider = wider };
    }

    /// <summary>The level that events pass so often per value; null if the threshold itself is passed less often.</summary>
    public Estimate? Level(double risk) =>
        risk < Rate ? Widened(law => risk < law.Rate ? law.Region.Of(at => law.Level(at, risk)) : null) : null;

    /// <summary>How often per value events pass a level beyond the threshold.</summary>
    public Estimate? Probability(double level) => Widened(law => law.Region.Of(at => law.Probability(at, level)));

    /// <summary>The end of a bounded tail. Its interval is open above unless the shape is surely negative.</summary>
    public Estimate? Endpoint()
    {
        double End(double[] at) =>
            at[ShapePlace] < 0 ? at[ThresholdPlace] - Scales(at).Max() / at[ShapePlace] : double.NaN;
        var isSurelyBounded = Region.Of(at => at[ShapePlace])?.Upper < 0;
        return Region.Of(End) is { } end ? end with { Upper = isSurelyBounded ? end.Upper : null } : null;
    }

    /// <summary>The mean peak of the events that pass a level; null where the tail has no mean.</summary>
    public double? MeanBeyond(double level)
    {
        var excess = level - events.Value;
        var laws = Array.ConvertAll(Scales(scale.Fit.At), one => new Distributions.GeneralizedPareto(Shape.Value, one));
        return Precise.Finite(
            level
                + laws.Sum(law => law.Survival(excess) * law.MeanExcess(excess)) / laws.Sum(law => law.Survival(excess))
        );
    }

    /// <summary>A value beyond the threshold, as it would be at the date: in its own season, or else in the mean one.</summary>
    public double AtDate(int index, double value, bool keepsSeason)
    {
        var then = scale.Fit.Predict(scale.Row(index, catalogue.Position(index)));
        var now = scale.Fit.Predict(keepsSeason ? scale.Row(index, catalogue.DatePosition) : MeanRow);
        return now == then ? value : events.Value + (value - events.Value) * Math.Exp(now - then);
    }

    private static EventLaw? Fit(EventLikelihoods parts, Term[] ofRate, Term[] ofScale, Centre centre) =>
        parts.Rate.Fit(ofRate) is { } rate && parts.Scale.Fit(ofScale) is { } scale
            ? new(parts, rate, scale, centre)
            : null;

    private static double Survival(double[] scales, double shape, double excess) =>
        excess <= 0 ? 1 : scales.Average(one => Math.Exp(-Precise.Shrink(shape, excess / one)));

    /// <summary>A series that is known to change takes the wider law's interval. One that only may change takes both.</summary>
    private Estimate? Widened(Func<EventLaw, Estimate?> quantity)
    {
        var found = quantity(this);
        if (found is not { } own || Wider is null || quantity(Wider) is not { Lower: { } lower, Upper: { } upper } wide)
        {
            return found;
        }

        var (least, most) = Changes ? (own.Value, own.Value) : (own.Lower ?? own.Value, own.Upper ?? own.Value);
        return new(own.Value, wide.StandardError, Math.Min(lower, least), Math.Max(upper, most));
    }

    private double Probability(double[] at, double level) =>
        Math.Min(1, Math.Exp(at[LogRatePlace]) * Survival(Scales(at), at[ShapePlace], level - at[ThresholdPlace]));

    private double[] Scales(double[] at) =>
        Array.ConvertAll(mix, row => unit * Math.Exp(LinearLikelihood.Predict(at, row)));

    /// <summary>A mixture's level lies between those of its narrowest and its widest law.</summary>
    private double Level(double[] at, double risk)
    {
        var scales = Scales(at);
        var hazard = at[LogRatePlace] - Math.Log(risk);
        var growth = Precise.Grow(at[ShapePlace], hazard);
        var (least, most) = (scales.Min(), scales.Max());
        double Surplus(double share) => Survival(scales, at[ShapePlace], share * most * growth) * Math.Exp(hazard) - 1;
        var isMixture = least < most && hazard > 0;
        return at[ThresholdPlace] + most * growth * (isMixture ? Solve.Root(Surplus, least / most, 1) : 1);
    }
}
