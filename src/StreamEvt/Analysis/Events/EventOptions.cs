namespace StreamEvt.Analysis;

/// <summary>The settings of an <see cref="EventAnalysis"/>. The defaults find everything from the data.</summary>
public sealed record EventOptions
{
    /// <summary>
    /// Where the tail starts, and what parts two events. A given threshold stays fixed, and a trend then acts only on
    /// the rate and the scale. The estimator is likelihood: to name it only leaves the comparison out.
    /// </summary>
    public TailOptions Tail { get; init; } = new();

    /// <summary>The trend, the seasons, and the date that the levels are for.</summary>
    public TermOptions Terms { get; init; } = new();

    /// <summary>
    /// Whether each value beyond a level counts, as for value at risk, and not each cluster of them. Clustering then
    /// only widens the intervals.
    /// </summary>
    public bool CountsValues { get; init; }
}
