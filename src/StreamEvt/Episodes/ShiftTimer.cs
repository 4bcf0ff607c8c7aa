namespace StreamEvt.Episodes;

/// <summary>Says when an episode has lasted so long that it is a shift.</summary>
internal struct ShiftTimer : ISyncable
{
    private const int LeastReadings = 100;

    // Plumes come and go with the wind, so under leaks a shift is a whole day without one normal reading.
    private static readonly QuietTime ADay = new(TimeSpan.TicksPerDay, 1440);

    private Place start;

    public void Start(Place opening) => start = opening;

    /// <summary>The episode's shift has been met, and it has no other.</summary>
    public void Stop() => start = new(Clock.None, long.MaxValue);

    /// <summary>Notes a reading with no verdict.</summary>
    public void NoteCalm(SeriesContext series)
    {
        if (series.Options.Preset == Preset.Leaks)
        {
            start = series.Place;
        }
    }

    public readonly long Length(Place raised) => raised.Index - start.Index + 1;

    public readonly bool HasLasted(SeriesContext series, Place raised)
    {
        var length = Length(raised);
        if (length < LeastReadings || length < series.Options.BaselineOrDefault.InReadings(series.Interval))
        {
            return false;
        }

        return series.Options.Preset != Preset.Leaks || ADay.HasPassed(start, raised);
    }

    public void Sync(StateCodec codec) => start.Sync(codec);
}
