using StreamEvt.Windows;

namespace StreamEvt.Analysis;

/// <summary>An analysis that fits a law to the extremes of a series, and gives levels and chances from it.</summary>
public abstract class LawAnalysis : SeriesAnalysis
{
    private TailSample? whole;

    private protected LawAnalysis(PreparedSeries series)
        : base(series) { }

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

    /// <summary>The date that the levels are for; null without times, and where the series is taken to be steady.</summary>
    public virtual DateTimeOffset? AsOf => null;

    /// <summary>The sensor preset's baseline at the date, which the levels include; null where they include none.</summary>
    public double? Baseline => Series.Sign * OrientedBaseline;

    /// <summary>The trends, seasons and covariates that were tested.</summary>
    public virtual IReadOnlyList<TermTest> Terms => [];

    /// <summary>How many times dependence between the fitted values raises the variances; 1 where none is allowed for.</summary>
    public virtual double Dispersion => 1;

    /// <summary>What speaks against the result.</summary>
    public abstract IReadOnlyList<AnalysisWarning> Warnings { get; }

    /// <summary>The points of the diagnostic plots, computed when first asked for.</summary>
    public IReadOnlyList<DiagnosticPlot> Plots => field ??= [.. MakePlots()];

    /// <summary>All the oriented values.</summary>
    private protected TailSample Whole => whole ??= Series.ToSample();

    /// <summary>The oriented baseline that levels stand on; null where they are not moved.</summary>
    private protected virtual double? OrientedBaseline => Series.BaselineAt(AsOf);

    private protected virtual LevelAxes Axes =>
        new(Precise.Finite(IntervalTicks / Extent.Months(12).Ticks), OrientedBaseline ?? 0);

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
            Estimate = InUsersTerms(level),
            Profile = InUsersTerms(profile),
            ExpectedShortfall = Series.Sign * (shortfall + (OrientedBaseline ?? 0)),
            IsExtrapolated = StreamEvt.Level.IsFar(risk, Series.Oriented.Count),
        };
    }

    /// <summary>The level that is passed once in so many values or blocks, at least 2. Only for yearly blocks are those years.</summary>
    public ReturnLevel Level(int period) => Level(Risk.OnceIn(Extent.Of(period)));

    /// <summary>The level of a risk, such as once in a hundred years.</summary>
    /// <exception cref="ArgumentException">The risk is a period in time, and the series has no times.</exception>
    public ReturnLevel Level(Risk risk) =>
        Level(Chance(risk) ?? throw new ArgumentException("A return period in time needs readings with times."));

    /// <summary>The chance that a value passes <paramref name="value"/>, towards the tail; null with no values.</summary>
    public Estimate? Probability(double value) =>
        Series.Oriented.Count == 0 ? null : OrientedProbability(Series.Sign * value - (OrientedBaseline ?? 0));

    internal static TailDomain? DomainOf(Estimate? shape) =>
        shape switch
        {
            null or { Lower: null } => null,
            { Lower: > 0 } => TailDomain.Frechet,
            { Upper: < 0 } => TailDomain.Weibull,
            _ => TailDomain.Gumbel,
        };

    /// <summary>An oriented level, on its baseline and with the sign of the readings.</summary>
    private protected Estimate? InUsersTerms(Estimate? level) => Series.Signed(level?.Affine(OrientedBaseline ?? 0, 1));

    private protected Estimate SeenShare(int seen)
    {
        var share = (double)seen / Series.Oriented.Count;
        return Estimate.Normal(share, share * (1 - share) / Series.Oriented.Count);
    }

    private protected abstract (Estimate? Level, Estimate? Profile, double? Shortfall) OrientedLevel(double risk);

    private protected abstract Estimate? OrientedProbability(double value);

    private protected abstract IEnumerable<DiagnosticPlot> MakePlots();
}
