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
}
