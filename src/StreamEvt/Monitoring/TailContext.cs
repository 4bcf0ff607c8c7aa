namespace StreamEvt;

/// <summary>One tail of one series. Inside it higher is more extreme, so a lower tail works on negated values.</summary>
internal readonly record struct TailContext(SeriesContext Series, Tail Tail)
{
    public double Sign { get; } = Tail == Tail.Lower ? -1 : 1;

    /// <summary>Turns a value back into the user's. Adding zero keeps a minus off it when it is zero.</summary>
    public double ToUsers(double value) => Sign * value + 0.0;

    /// <summary>The same for a level, which stays within the physical range.</summary>
    public double ToLevel(double level) => KeepInRange(ToUsers(level));

    /// <summary>The range bounds the readings, and so says nothing of losses.</summary>
    public double KeepInRange(double level) =>
        Series.Options is { Range: { } range, TakesLosses: false } ? Math.Clamp(level, range.Low, range.High) : level;
}
