using System.Runtime.CompilerServices;

namespace StreamEvt.Ordering;

/// <summary>Knows how far one series' input has got, and so which readings are too late to be learnt.</summary>
internal struct TimeOrder : ISyncable
{
    // One time far in the future would make all the rest late. This many sound times in a row overrule it.
    private const int ReadingsToOverrule = 3;
    private const double WildJumpInIntervals = 1000;

    private long arrivals;
    private long newest;
    private long atNewest;
    private long beforeNewest;
    private long released;
    private long overruling;

    /// <summary>How many readings have arrived, late ones too.</summary>
    public readonly long Arrivals => arrivals;

    /// <summary>The latest time so far.</summary>
    public readonly long Newest => newest;

    /// <summary>The ticks between the last two times; 0 if there have not been two.</summary>
    public readonly long LastStep => beforeNewest == Clock.None ? 0 : newest - beforeNewest;

    /// <summary>How many readings have had that time.</summary>
    public readonly long AtNewest => atNewest;

    /// <summary>Counts an arrival, and says whether it is in time. A reading without a time always is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Admit(long ticks, double interval)
    {
        arrivals++;
        if (ticks == Clock.None)
        {
            return true;
        }

        if (ticks < released && !OverrulesNewest(ticks, interval))
        {
            return false;
        }

        if (ticks > newest)
        {
            beforeNewest = newest;
            newest = ticks;
            atNewest = 1;
            overruling = 0;
        }
        else if (ticks == newest)
        {
            atNewest++;
        }

        return true;
    }

    /// <summary>Notes that a reading has gone on to be learnt, which makes all earlier times late.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Release(long ticks)
    {
        if (ticks != Clock.None)
        {
            released = ticks;
        }
    }

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref arrivals);
        codec.Sync(ref newest);
        codec.Sync(ref atNewest);
        codec.Sync(ref beforeNewest);
        codec.Sync(ref released);
        codec.Sync(ref overruling);
    }

    private bool OverrulesNewest(long ticks, double interval)
    {
        var followsTheOneBefore = ticks > beforeNewest;
        var newestLooksWild = newest - ticks > WildJumpInIntervals * interval;
        overruling = followsTheOneBefore && newestLooksWild ? overruling + 1 : 0;
        if (overruling < ReadingsToOverrule)
        {
            return false;
        }

        newest = beforeNewest;
        released = beforeNewest;
        return true;
    }
}
