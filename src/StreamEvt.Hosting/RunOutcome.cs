namespace StreamEvt.Hosting;

/// <summary>How a run ended.</summary>
/// <param name="Failure">What stopped the engine before the end of its input, or a stop; null if nothing did.</param>
/// <param name="Faults">What the sinks did not deliver, in plain words.</param>
public sealed record RunOutcome(Exception? Failure, IReadOnlyList<string> Faults);
