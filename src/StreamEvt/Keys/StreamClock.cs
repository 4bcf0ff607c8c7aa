namespace StreamEvt;

/// <summary>
/// Says when idle keys should be looked for, by the readings' own times. The time of the stream is the earliest in a
/// group of readings, so one sensor whose clock runs wild cannot expire the others.
/// </summary>
internal struct StreamClock : ISyncable
{
    private const int Group = 64;

    private long count,
        earliest,
        nextSweep;

    /// <summary>Returns the time before which a key is idle, or null if no sweep is due.</summary>
    public long? Advance(long ticks, long idleTicks)
    {
        if (ticks == Clock.None)
        {
            return null;
        }

        earliest = count == 0 ? ticks : Math.Min(earliest, ticks);
        if (++count < Group)
        {
            return null;
        }

        count = 0;
        if (earliest < nextSweep && earliest > nextSweep - idleTicks)
        {
            return null;
        }

        nextSweep = earliest + idleTicks / 8;
        return earliest - idleTicks;
    }

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref count);
        codec.Sync(ref earliest);
        codec.Sync(ref nextSweep);
    }
}
