namespace StreamEvt.Keys;

/// <summary>
/// Says when idle keys should be looked for, by the readings' own times. The time of the stream is the earliest in a
/// group of readings, so one sensor whose clock runs wild cannot expire the others.
/// </summary>
internal struct StreamClock : ISyncable
{
    private const int Group = 64;
    private const int SweepsPerIdleTime = 8;

    private long count;
    private long earliest;
    private long nextSweep;

    /// <summary>Returns the time before which a key is idle, or null if no sweep is due.</summary>
    public long? Advance(long ticks, long idleTicks)
    {
        if (ticks == Clock.None)
        {
            return null;
        }

        earliest = count == 0 ? ticks : Math.Min(earliest, ticks);
        count = (count + 1) % Group;
        var wentFarBack = earliest <= nextSweep - idleTicks;
        var isDue = count == 0 && (earliest >= nextSweep || wentFarBack);
        if (!isDue)
        {
            return null;
        }

        nextSweep = earliest + idleTicks / SweepsPerIdleTime;
        return earliest - idleTicks;
    }

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref count);
        codec.Sync(ref earliest);
        codec.Sync(ref nextSweep);
    }
}
