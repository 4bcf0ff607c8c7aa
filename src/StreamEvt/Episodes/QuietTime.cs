namespace StreamEvt.Episodes;

/// <summary>A place along a stream.</summary>
/// <param name="Ticks">The time, or none.</param>
/// <param name="Index">The number of the reading in its series.</param>
internal record struct Place(long Ticks, long Index) : ISyncable
{
    public void Sync(StateCodec codec)
    {
        var (ticks, index) = this;
        codec.Sync(ref ticks);
        codec.Sync(ref index);
        this = new(ticks, index);
    }
}

/// <summary>How long values must be normal before an episode closes: a time, or without one a number of readings.</summary>
internal readonly record struct QuietTime(long Ticks, int Readings)
{
    private const int GapInIntervals = 5;

    private static readonly QuietTime Brief = new(0, 5);
    private static readonly QuietTime HalfAnHour = new(30 * TimeSpan.TicksPerMinute, 30);

    public static QuietTime OfSeries(MonitorOptions options) =>
        Of(options.Quiet) ?? (options.Preset == Preset.Leaks ? HalfAnHour : Brief);

    /// <summary>Members count their readings apart, so a number of them is turned into the time that it takes.</summary>
    public static QuietTime OfSite(SeriesContext member)
    {
        var quiet = Of(member.Options.Quiet) ?? HalfAnHour;
        var isCountWithTimes = quiet.Ticks == 0 && member.Interval > 0;
        return isCountWithTimes ? quiet with { Ticks = (long)((quiet.Readings - 0.5) * member.Interval) } : quiet;
    }

    public bool HasPassed(Place raised, Place now) =>
        Ticks > 0 && now.Ticks != Clock.None && raised.Ticks != Clock.None
            ? now.Ticks - raised.Ticks >= Ticks
            : now.Index - raised.Index >= Readings;

    /// <summary>Whether readings stopped for longer than the quiet time, so that what follows is another episode.</summary>
    public bool IsGap(long from, long to, double interval) =>
        Ticks > 0 && from != Clock.None && to - from > Math.Max(Ticks, GapInIntervals * interval);

    private static QuietTime? Of(Extent? quiet) => quiet is { } given ? new(given.Ticks, given.Readings) : null;
}
