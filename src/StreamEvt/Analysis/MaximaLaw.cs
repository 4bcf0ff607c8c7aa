using StreamEvt.Distributions;
using StreamEvt.Estimators;

namespace StreamEvt.Analysis;

/// <summary>A generalized extreme value law whose location is linear in its terms (Coles 2001, chapter 6).</summary>
internal sealed class MaximaLaw
{
    private const int MostMixed = 400;
    private const int LeastForTrend = 10;

    private readonly TermCatalogue catalogue;
    private readonly TermFit fit;
    private readonly bool isGumbel;

    // The maxima are fitted as distances from this law's location, in units of its scale.
    private readonly GeneralizedExtremeValue unit;

    // The rows of the location at the date, with the seasons and covariates of the record.
    private readonly double[][] mix;
    private readonly double[] meanRow;

    private MaximaLaw(TermCatalogue catalogue, TermFit fit, GeneralizedExtremeValue unit, bool isGumbel)
    {
        this.catalogue = catalogue;
        this.fit = fit;
        this.unit = unit;
        this.isGumbel = isGumbel;
        mix = Array.ConvertAll(fit.IsMixed ? catalogue.Thinned(MostMixed) : [0], index =>
            fit.Row(index, catalogue.DatePosition)
        );
        meanRow = [.. mix[0].Select((_, column) => mix.Average(row => row[column]))];
    }

    public IReadOnlyList<TermTest> Tests { get; private init; } = [];

    /// <summary>Whether it says no more than the fit of steady, independent maxima.</summary>
    public bool IsPlain => fit.Terms.Length == 0 && Dispersion == 1;

    public bool IsMixed => fit.IsMixed;

    public double Dispersion => fit.Dispersion.Factor;

    public double LogLikelihood { get; private init; }

    /// <summary>At the date, and the mean over seasons and covariates.</summary>
    public Estimate Location => fit.Predict(meanRow).Affine(unit.Location, unit.Scale);

    public Estimate Scale
    {
        get
        {
            var logScale = fit.Parameter(LogScalePlace);
            var value = unit.Scale * Math.Exp(logScale.Value);
            return Estimate.LogNormal(value, Precise.Square(value * logScale.StandardError.GetValueOrDefault()));
        }
    }

    public Estimate? Shape => isGumbel ? null : fit.Parameter(^1);

    private int LogScalePlace => meanRow.Length;

    private LikelihoodRegion Region =>
        field ??= new(fit.Likelihood, fit.Fit, Dispersion, isGumbel ? null : LogScalePlace);

    /// <summary>Chooses the terms, and fits them, starting from a steady law. Null if the likelihood has no maximum.</summary>
    public static MaximaLaw? Of(
        PreparedSeries series,
        TermCatalogue catalogue,
        GeneralizedExtremeValue steady,
        bool isGumbel
    )
    {
        var maxima = series.Oriented;
        double OfMaximum(int row, ReadOnlySpan<double> at)
        {
            var shape = isGumbel ? 0 : at[2];
            var standard = (maxima[row].Value - steady.Location) / steady.Scale;
            var gumbel = Precise.Shrink(shape, (standard - at[0]) * Math.Exp(-at[1]));
            return shape <= -1 ? double.NegativeInfinity
                : maxima[row].IsCensored ? Math.Log(-Precise.Expm1(-Math.Exp(-gumbel)))
                : -at[1] - (1 + shape) * gumbel - Math.Exp(-gumbel);
        }

        var search = new TermSearch(catalogue, ModelPart.Location, [.. Enumerable.Range(0, maxima.Count)], OfMaximum)
        {
            Start = isGumbel ? [0, 0] : [0, 0, steady.Shape],
            Unit = series.Sign * steady.Scale,
        };
        if (search.Fit([]) is not { } plain)
        {
            return null;
        }

        var trends = maxima.Count >= LeastForTrend ? catalogue.Trends(maxima.Count) : [];
        var chosen = search.WithTrend(search.WithSeasonsAndCovariates(plain), trends, TermSearch.Strict);
        return new(catalogue, chosen, steady, isGumbel)
        {
            Tests = [.. search.TrendTest(chosen), .. search.OtherTests(chosen)],
            LogLikelihood =
                chosen.Fit.LogLikelihood - maxima.Count(maximum => !maximum.IsCensored) * Math.Log(steady.Scale),
        };
    }

    public Estimate? Level(double risk) => Region.Of(at => Level(at, risk))?.Affine(unit.Location, unit.Scale);

    public Estimate? Probability(double value) =>
        Region.Of(at => Survival(Noise(at), Locations(at), (value - unit.Location) / unit.Scale));

    /// <summary>A maximum as it would be at the date: in its own season, or else in the mean one.</summary>
    public double AtDate(int index, double value, bool keepsSeason)
    {
        var then = fit.Fit.Predict(fit.Row(index, catalogue.Position(index)));
        var now = fit.Fit.Predict(keepsSeason ? fit.Row(index, catalogue.DatePosition) : meanRow);
        return value + unit.Scale * (now - then);
    }

    private static double Survival(GeneralizedExtremeValue noise, double[] locations, double value) =>
        locations.Average(location => noise.Survival(value - location));

    /// <summary>The law of a maximum less its location.</summary>
    private GeneralizedExtremeValue Noise(double[] at) => new(0, Math.Exp(at[LogScalePlace]), isGumbel ? 0 : at[^1]);

    private double[] Locations(double[] at) => Array.ConvertAll(mix, row => LinearLikelihood.Predict(at, row));

    /// <summary>A mixture's level lies between those of its lowest and its highest law.</summary>
    private double Level(double[] at, double risk)
    {
        if (!at.All(double.IsFinite))
        {
            return double.NaN;
        }

        var noise = Noise(at);
        var locations = Locations(at);
        var rise = noise.InverseSurvival(risk);
        var (least, most) = (locations.Min() + rise, locations.Max() + rise);
        return least < most ? Solve.Root(level => Survival(noise, locations, level) / risk - 1, least, most) : most;
    }
}
