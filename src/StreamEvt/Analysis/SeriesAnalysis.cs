namespace StreamEvt.Analysis;

/// <summary>
/// What a model says of a whole series. A fit that fails does not throw: <see cref="Failure"/> says why, and the
/// estimates are null.
/// </summary>
/// <remarks>
/// Levels, thresholds and locations have the sign of <see cref="PreparedSeries.Readings"/>. For the lower tail, the
/// underlying fits and the plots are of the negated values.
/// </remarks>
public abstract class SeriesAnalysis
{
    private protected SeriesAnalysis(PreparedSeries series) => Series = series;

    /// <summary>The series that was analysed.</summary>
    public PreparedSeries Series { get; }

    /// <summary>The name of the method, such as <c>gpd-ml</c>.</summary>
    public abstract string Method { get; }

    /// <summary>Whether the fit can be relied on, and if not, why.</summary>
    public abstract TailStatus Status { get; }

    /// <summary>Why there is no result, in plain words; null if there is one.</summary>
    public abstract string? Failure { get; }

    /// <summary>Whether a return period leaves out the outages of the record, in which events would have gone unseen.</summary>
    private protected virtual bool CountsObservedTime => false;

    private protected double IntervalTicks => CountsObservedTime ? Series.ObservedIntervalTicks : Series.IntervalTicks;

    /// <summary>A risk as a chance per value; null for a return period in time, if the series has no times.</summary>
    public double? Chance(Risk risk) => Precise.Finite(risk.PerReading(IntervalTicks));

    /// <summary>The mean time between events of a chance per value; null without times, or if too long to hold.</summary>
    public TimeSpan? ReturnPeriod(double risk) => Clock.ToDuration(IntervalTicks / risk);
}
