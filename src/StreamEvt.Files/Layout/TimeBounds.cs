namespace StreamEvt.Files.Layout;

/// <summary>The span of a file that is used, in UTC ticks. Both ends belong to it.</summary>
internal readonly record struct TimeBounds(long First, long Last)
{
    public static TimeBounds Of(ReadOptions options, TimeZoneInfo zone) =>
        new(InUtc(options.From, zone) ?? long.MinValue, InUtc(options.To, zone) ?? long.MaxValue);

    public bool Excludes(long ticks) => ticks < First || ticks > Last;

    private static long? InUtc(DateTime? time, TimeZoneInfo zone) =>
        time switch
        {
            null => null,
            { Kind: DateTimeKind.Unspecified } local => local.Ticks - zone.GetUtcOffset(local).Ticks,
            { } absolute => absolute.ToUniversalTime().Ticks,
        };
}
