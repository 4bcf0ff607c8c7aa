using StreamEvt.Windows;

namespace StreamEvt.Analysis;

/// <summary>An analysis that fits a law to the extremes of a series, and gives levels and chances from it.</summary>
public abstract class LawAnalysis : SeriesAnalysis
{
    private protected LawAnalysis(PreparedSeries series)
        : base(series) => Whole = series.ToSample();

    /// <summary>The summary statistics of all the values; null if there are none.</summary>
    public SampleSummary? Summary => field ??= SampleSummary.Of(Whole, Series.Sign);

    /// <summary>The shape, or tail index: positive for a heavy tail. Null where it is held at 0.</summary>
    public abstract Estimate? Shape { get; }

    /// <summary>The scale, in the unit of the values.</summary>
    public abstract Estimate? Scale { get; }

    /// <summary>The most extreme value possible; null unless the shape is negative.</summary>
    public abstract Estimate? Endpoint { get; }

    /// <summary>The domain of attraction that the shape's interval points to; null without an interval.</summary>
    public TailDomain? Domain => DomainOf(Shape);

    /// <summary>What speaks against the result.</summary>
    public abstract IReadOnlyList<AnalysisWarning> Warnings { get; }

    /// <summary>The points of the diagnostic plots, computed when first asked for.</summary>
    public IReadOnlyList<DiagnosticPlot> Plots => field ??= [.. MakePlots()];

    /// <summary>All the oriented values.</summary>
    private protected TailSample Whole { get; }

    /// <summary>The level that a value passes with the given chance, which is above 0 and below 1.</summary>
    public ReturnLevel Level(double risk)
    {
        if (risk is not (> 0 and < 1))
        {
            throw new ArgumentOutOfRangeException(nameof(risk), "A risk is above 0 and below 1.");
        }

        var (level, profile, shortfall) = OrientedLevel(risk);
        return new()
        {
            Risk = risk,
            Estimate = Series.Signed(level),
            Profile = Series.Signed(profile),
            ExpectedShortfall = Series.Sign * shortfall,
            IsExtrapolated = StreamEvt.Level.IsFar(risk, Whole.Count),
        };
    }

    /// <summary>The level of a risk, such as once in a hundred years.</summary>
    /// <exception cref="ArgumentException">The risk is a period in time, and the series has no times.</exception>
    public ReturnLevel Level(Risk risk) =>
        Level(Series.Chance(risk) ?? throw new ArgumentException("A return period in time needs readings with times."));

    /// <summary>The chance that a value passes <paramref name="value"/>, towards the tail.</summary>
    public Estimate? Probability(double value) => OrientedProbability(Series.Sign * value);

    internal static TailDomain? DomainOf(Estimate? shape) =>
        shape switch
        {
            null or { Lower: null } => null,
            { Lower: > 0 } => TailDomain.Frechet,
            { Upper: < 0 } => TailDomain.Weibull,
            _ => TailDomain.Gumbel,
        };

    private protected abstract (Estimate? Level, Estimate? Profile, double? Shortfall) OrientedLevel(double risk);

    private protected abstract Estimate? OrientedProbability(double value);

    private protected abstract IEnumerable<DiagnosticPlot> MakePlots();
}
