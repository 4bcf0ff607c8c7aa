using System.Runtime.CompilerServices;

namespace StreamEvt.Ordering;

/// <summary>Knows how far one series' input has got, and so which readings are late, or doubtfully far from the rest.</summary>
internal struct TimeOrder
{
    // A jump of this many usual steps is doubted, though never one of under a day, and always one of ten years and
    // fifty steps.
    private const double StepsOfAJump = 1000;
    private const double LeastStepsOfAJump = 50;
    private const long LongJump = 3653 * TimeSpan.TicksPerDay;

    // While no more than these have come, even the first time may have been wild.
    private const int FewArrivals = 64;

    private long arrivals;
    private long newest;
    private long atNewest;
    private long beforeNewest;
    private long released;

    // The two ends of the last jump. Readings that go on from its start show that it was wild.
    private long jumpFrom;
    private long jumpTo;

    /// <summary>How many readings have arrived, late ones too.</summary>
    public readonly long Arrivals => arrivals;

    /// <summary>The latest time so far.</summary>
    public readonly long Newest => newest;

    /// <summary>The ticks between the last two times; 0 if there have not been two.</summary>
    public readonly long LastStep => beforeNewest == Clock.None ? 0 : newest - beforeNewest;

    /// <summary>How many readings have had that time.</summary>
    public readonly long AtNewest => atNewest;

    public void CountArrival() => arrivals++;

    /// <summary>Whether a time lies so far beyond <paramref name="from"/> that it may be wild.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly bool IsJump(long from, long ticks, double interval) =>
        ticks - from > TimeSpan.TicksPerDay && from != Clock.None && ticks - from > LongestStep(interval);

    /// <summary>Whether a time lies in the stretch that the last jump passed over, and far from its end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly bool IsPassedOver(long ticks, double interval) =>
        ticks < released && ticks != Clock.None && IsWithinJump(ticks, interval);

    /// <summary>Says whether a reading is in time. One without a time always is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Admit(long ticks, double interval)
    {
        if (ticks == Clock.None)
        {
            return true;
        }

        if (ticks > newest)
        {
            if (ticks - newest > StepsOfAJump * interval || IsJump(newest, ticks, interval))
            {
                jumpFrom = newest;
                jumpTo = ticks;
            }

            beforeNewest = newest;
            newest = ticks;
            atNewest = 1;
        }
        else if (ticks == newest)
        {
            atNewest++;
        }

        return ticks >= released;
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

    /// <summary>A sorted file ends on its wild time. So where an input has ended, a shorter jump may be taken back too.</summary>
    public void SuspectLastStep(double interval)
    {
        if (LastStep > LeastStepsOfAJump * interval)
        {
            jumpFrom = beforeNewest;
            jumpTo = newest;
        }
    }

    /// <summary>Takes the last jump back.</summary>
    public void GoBack()
    {
        newest = jumpFrom;
        released = jumpFrom;
        beforeNewest = Clock.None;
        jumpFrom = Clock.None;
        jumpTo = Clock.None;
    }

    public void Sync(StateCodec codec, double interval)
    {
        codec.Sync(ref arrivals);
        codec.Sync(ref newest);
        codec.Sync(ref atNewest);
        codec.Sync(ref beforeNewest);
        codec.Sync(ref released);
        codec.Sync(ref jumpFrom);
        if (codec.Version > 1)
        {
            codec.Sync(ref jumpTo);
            return;
        }

        // Version 1 kept a count in that place, and knew only of a jump to its very last reading.
        var jumped = LastStep > StepsOfAJump * interval || LastStep > LongJump;
        jumpFrom = jumped ? beforeNewest : Clock.None;
        jumpTo = jumped ? newest : Clock.None;
    }

    private readonly double LongestStep(double interval)
    {
        var usual = interval > 0 ? interval : LastStep;
        var ofAnyPace = Math.Max(LongJump, LeastStepsOfAJump * Math.Min(usual, LastStep));
        return usual > 0 ? Math.Min(StepsOfAJump * usual, ofAnyPace) : ofAnyPace;
    }

    private readonly bool IsWithinJump(long ticks, double interval)
    {
        if (jumpTo == Clock.None)
        {
            return arrivals <= FewArrivals && newest - ticks > LongJump / 10 && IsJump(ticks, newest, interval);
        }

        // A reading that is merely late after a real gap lies near the jump's end.
        return ticks > jumpFrom && ticks - jumpFrom < jumpTo - ticks;
    }
}
