namespace StreamEvt.Judges;

/// <summary>A stretch of readings that has ended.</summary>
/// <param name="Readings">How many it had.</param>
/// <param name="HeldEpisode">Whether it was an episode.</param>
/// <param name="Risk">The largest risk, per reading.</param>
/// <param name="Budget">The share of each risk that the judges of rises may now spend.</param>
internal readonly record struct Stretch(long Readings, bool HeldEpisode, double Risk, double Budget);
