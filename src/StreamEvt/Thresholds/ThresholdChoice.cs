namespace StreamEvt.Thresholds;

/// <summary>Where a rule says that the tail starts, or why it cannot say.</summary>
/// <param name="Rule">The name of the rule.</param>
/// <param name="Status"><see cref="TailStatus.Ok"/>, or the kind of failure.</param>
/// <param name="K">How many of the largest values form the tail; null after a failure.</param>
/// <param name="Reason">Why, in plain words.</param>
public sealed record ThresholdChoice(string Rule, TailStatus Status, int? K, string Reason);
