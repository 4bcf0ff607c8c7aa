using StreamEvt.Thresholds;

namespace StreamEvt.Analysis;

/// <summary>A threshold, and the events that pass it.</summary>
/// <param name="Value">The oriented threshold.</param>
/// <param name="Run">The lull that parts two events; null where each value is one.</param>
/// <param name="Peaks">The index of each event's peak.</param>
internal sealed record EventThreshold(double Value, Extent? Run, int[] Peaks)
{
    /// <summary>Whether the values beyond the threshold were found to cluster.</summary>
    public bool IsClustered { get; init; }

    public ThresholdChoice? Choice { get; init; }
}
