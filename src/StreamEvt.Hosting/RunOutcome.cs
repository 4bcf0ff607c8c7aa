namespace StreamEvt.Hosting;

/// <summary>How a run ended.</summary>
/// <param name="Failure">Why the run failed; null if it reached the end of its input, or was stopped in good order.</param>
/// <param name="Faults">What the sinks did not deliver, in plain words.</param>
public sealed record RunOutcome(Exception? Failure, IReadOnlyList<string> Faults);
