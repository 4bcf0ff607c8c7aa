namespace StreamEvt.Json;

/// <summary>Times as a count since 1970, whose unit shows in its size.</summary>
internal static class Epoch
{
    /// <summary>Below 1e11 the count is seconds, up to the year 5138; then come milliseconds, microseconds and nanoseconds.</summary>
    public static decimal TicksPerUnit(decimal count) =>
        Math.Abs(count) switch
        {
            < 1e11m => 1e7m,
            < 1e14m => 1e4m,
            < 1e17m => 10,
            _ => 0.01m,
        };

    public static bool TryTicks(decimal count, decimal ticksPerUnit, out long ticks)
    {
        var exact = Math.Abs(count) < 1e20m ? DateTime.UnixEpoch.Ticks + count * ticksPerUnit : 0;
        ticks = exact > 0 && exact < DateTime.MaxValue.Ticks ? (long)exact : Clock.None;
        return ticks != Clock.None;
    }
}
