namespace StreamEvt.Judges;

/// <summary>A judge's finding that a value is worth an alert.</summary>
/// <param name="Cause">The judge.</param>
/// <param name="Severity">How many of the judge's levels the value passed; at least 1.</param>
/// <param name="Risk">The rarest risk whose level it passed.</param>
/// <param name="Level">That level.</param>
/// <param name="Normal">The value at or below which an episode that it opens is no longer raised.</param>
internal readonly record struct Verdict(Cause Cause, int Severity, double Risk, double Level, double Normal)
{
    /// <summary>Of two equally grave verdicts, the first.</summary>
    public static Verdict? Graver(Verdict? first, Verdict? second) =>
        first is null || second?.Severity > first.Value.Severity ? second : first;
}
