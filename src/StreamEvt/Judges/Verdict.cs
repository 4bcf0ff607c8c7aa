namespace StreamEvt.Judges;

/// <summary>A judge's finding that a value is worth an alert.</summary>
/// <param name="Severity">How many of the judge's levels the value passed; at least 1.</param>
/// <param name="Risk">The rarest risk whose level it passed.</param>
/// <param name="Level">That level.</param>
internal readonly record struct Verdict(int Severity, double Risk, double Level);
