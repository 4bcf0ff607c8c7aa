namespace StreamEvt.Hosting;

/// <summary>What a sink knows of its run.</summary>
/// <param name="IsLive">Whether the readings are live, so that no sink may keep them from another.</param>
/// <param name="Patience">How long a run that is ending waits for a sink that takes nothing.</param>
/// <param name="Stop">Ends the run, for a sink without which it cannot go on.</param>
/// <param name="Stopping">Signals that the run is ending.</param>
/// <param name="GiveUp">Signals that the patience has run out since.</param>
public sealed record SinkContext(
    bool IsLive,
    TimeSpan Patience,
    Action Stop,
    CancellationToken Stopping,
    CancellationToken GiveUp
);
