namespace StreamEvt.Reactive;

/// <summary>The records that one batch of readings gave.</summary>
/// <param name="Records">In the order of the readings.</param>
/// <param name="Readings">How many readings the batch held.</param>
public sealed record PipelineStep(IReadOnlyList<MonitorRecord> Records, int Readings)
{
    /// <summary>
    /// The state after these records, when one is due. Store it once they are safely delivered, and none is ever lost.
    /// </summary>
    public Checkpoint? Checkpoint { get; init; }
}
