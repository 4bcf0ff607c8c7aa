namespace StreamEvt.Json;

/// <summary>Times as a count since 1970, whose unit shows in its size.</summary>
internal static class Epoch
{
    public const decimal Second = 1e7m;
    public const decimal Millisecond = 1e4m;
    public const decimal Microsecond = 10;
    public const decimal Nanosecond = 0.01m;

    // Beyond any time in any unit, and far from overflowing when it is multiplied.
    private const decimal LargestCount = 1e20m;

    /// <summary>
    /// Below 1e11 the count is seconds, up to the year 5138; then come milliseconds, microseconds and nanoseconds.
    /// </summary>
    public static decimal TicksPerUnit(decimal count) =>
        Math.Abs(count) switch
        {
            < 1e11m => Second,
            < 1e14m => Millisecond,
            < 1e17m => Microsecond,
            _ => Nanosecond,
        };

    public static bool TryTicks(decimal count, decimal ticksPerUnit, out long ticks)
    {
        var exact = Math.Abs(count) < LargestCount ? DateTime.UnixEpoch.Ticks + count * ticksPerUnit : 0;
        ticks = exact > 0 && exact < DateTime.MaxValue.Ticks ? (long)exact : Clock.None;
        return ticks != Clock.None;
    }
}
