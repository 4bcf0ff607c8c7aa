namespace StreamEvt;

/// <summary>Inside the engine a time is its UTC ticks, and zero means that there is none.</summary>
internal static class Clock
{
    public const long None = 0;

    public static long ToTicks(DateTimeOffset? time) => time is { } known ? Math.Max(known.UtcTicks, 1) : None;

    public static DateTimeOffset? ToTime(long ticks) => ticks == None ? null : new DateTimeOffset(ticks, TimeSpan.Zero);

    /// <summary>A duration in ticks, or null where it is longer than a <see cref="TimeSpan"/> can hold.</summary>
    public static TimeSpan? ToDuration(double ticks) =>
        ticks is >= 0 and < 9e18 ? TimeSpan.FromTicks((long)ticks) : null;
}
