using System.Runtime.CompilerServices;

namespace StreamEvt.Ordering;

/// <summary>Knows how far one series' input has got, and so which readings are late, or doubtfully far from the rest.</summary>
internal struct TimeOrder()
{
    // A jump of this many usual steps is doubted, though never one of under a day, and always one of ten years and
    // fifty steps.
    private const double StepsOfAJump = 1000;
    private const double LeastStepsOfAJump = 50;
    private const long LongJump = 3653 * TimeSpan.TicksPerDay;

    // While no more than these have come, even the first time may have been wild.
    private const int FewArrivals = 64;

    // A clock that has gone wrong may jump again. Jumps that are no further apart than this can be taken back together.
    private const int ArrivalsBetweenLinkedJumps = 1000;
    private const int MostJumps = 32;

    // The two ends of each of the last jumps. Readings that go on from the start of one show that it was wild.
    private readonly List<TimeRange> jumps = [];

    private long arrivals;
    private long newest;
    private long atNewest;
    private long beforeNewest;
    private long released;
    private long first;
    private long arrivalsAtJump;
    private double intervalBeforeJumps;

    // The first of the last few steps that were long, though perhaps too short for jumps.
    private TimeRange longStep;
    private long arrivalsAtLongStep;

    /// <summary>How many readings have arrived, late ones too.</summary>
    public readonly long Arrivals => arrivals;

    /// <summary>The latest time so far.</summary>
    public readonly long Newest => newest;

    /// <summary>The ticks between the last two times; 0 if there have not been two.</summary>
    public readonly long LastStep => beforeNewest == Clock.None ? 0 : newest - beforeNewest;

    /// <summary>How many readings have had that time.</summary>
    public readonly long AtNewest => atNewest;

    /// <summary>The mean ticks between readings before the last jumps, which may have drawn it out.</summary>
    public readonly double IntervalBeforeJumps => intervalBeforeJumps;

    private readonly bool HasRecentLongStep => longStep != default && arrivals - arrivalsAtLongStep < FewArrivals;

    public void CountArrival() => arrivals++;

    /// <summary>Whether a time lies so far beyond <paramref name="from"/> that it may be wild.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly bool IsJump(long from, long ticks, double interval) =>
        ticks - from > TimeSpan.TicksPerDay && from != Clock.None && ticks - from > LongestStep(interval);

    /// <summary>
    /// Whether a time lies a decade ahead of a series that is under way. Early on, a logger's clock may just have been set.
    /// </summary>
    public readonly bool IsOutlandish(long ticks) => arrivals > FewArrivals && ticks - newest > LongJump;

    /// <summary>Whether a time lies in the stretch that a recent jump passed over, and far from its end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly bool IsPassedOver(long ticks, double interval) =>
        ticks < released && ticks != Clock.None && IsWithinJump(ticks, interval);

    /// <summary>Whether a time would be wild if the last jumps were.</summary>
    public readonly bool SharesTheJumps(long ticks) =>
        jumps is [var earliest, ..] && IsJump(earliest.From, ticks, intervalBeforeJumps);

    public readonly bool EndsAJump(long ticks)
    {
        foreach (var jump in jumps)
        {
            if (jump.To == ticks)
            {
                return true;
            }
        }

        return false;
    }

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
            if (ticks - newest > LeastStepsOfAJump * interval || IsJump(newest, ticks, interval))
            {
                NoteLongStep(ticks, interval);
            }

            first = newest == Clock.None ? ticks : first;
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

    /// <summary>Counts, admits and releases a time that is a little later than all before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void TakeNext(long ticks)
    {
        arrivals++;
        beforeNewest = newest;
        newest = ticks;
        released = ticks;
        atNewest = 1;
    }

    public void TakeRun(int readings, long step)
    {
        arrivals += readings - 1;
        newest += (readings - 1) * step;
        TakeNext(newest + step);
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

    /// <summary>A sorted file ends on its wild times. So where an input has ended, a shorter jump may be taken back too.</summary>
    public void SuspectLastStep(double interval)
    {
        if (HasRecentLongStep)
        {
            NoteJump(longStep, interval);
        }

        if (LastStep > LeastStepsOfAJump * interval)
        {
            NoteJump(new(beforeNewest, newest), interval);
        }
    }

    /// <summary>Takes back the jump over a sound time, and all since. Returns the times that were wild.</summary>
    public TimeRange GoBack(long soundTime)
    {
        var place = FindJumpOver(soundTime);
        var jump = place < 0 ? new(Clock.None, first) : jumps[place];
        var wild = new TimeRange(jump.To, newest);
        jumps.RemoveAll(later => later.From >= jump.From);
        newest = jump.From;
        released = jump.From;
        beforeNewest = Clock.None;
        longStep = default;
        return wild;
    }

    public void Sync(StateCodec codec, double interval)
    {
        codec.Sync(ref arrivals);
        codec.Sync(ref newest);
        codec.Sync(ref atNewest);
        codec.Sync(ref beforeNewest);
        codec.Sync(ref released);
        codec.Sync(ref arrivalsAtJump);
        if (codec.Version > 1)
        {
            codec.Sync(ref first);
            codec.Sync(ref intervalBeforeJumps);
            codec.Sync(jumps);
            longStep.Sync(codec);
            codec.Sync(ref arrivalsAtLongStep);
            return;
        }

        // Version 1 kept another count in that place, and knew only of a jump to its very last reading.
        arrivalsAtJump = 0;
        first = newest;
        jumps.Clear();
        if (LastStep > StepsOfAJump * interval || LastStep > LongJump)
        {
            NoteJump(new(beforeNewest, newest), interval);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void NoteLongStep(long ticks, double interval)
    {
        if (ticks - newest > StepsOfAJump * interval || IsJump(newest, ticks, interval))
        {
            NoteJump(new(newest, ticks), interval);
        }
        else if (!HasRecentLongStep)
        {
            longStep = new(newest, ticks);
            arrivalsAtLongStep = arrivals;
        }
    }

    private void NoteJump(TimeRange jump, double interval)
    {
        if (jumps.Contains(jump))
        {
            return;
        }

        if (arrivals - arrivalsAtJump > ArrivalsBetweenLinkedJumps)
        {
            jumps.Clear();
        }
        else if (jumps.Count == MostJumps)
        {
            // The first is the one that left the sound times.
            jumps.RemoveAt(MostJumps / 2);
        }

        intervalBeforeJumps = jumps is [] ? interval : intervalBeforeJumps;
        jumps.Add(jump);
        arrivalsAtJump = arrivals;
    }

    private readonly double LongestStep(double interval)
    {
        var usual = interval > 0 ? interval : LastStep;
        var ofAnyPace = Math.Max(LongJump, LeastStepsOfAJump * Math.Min(usual, LastStep));
        return usual > 0 ? Math.Min(StepsOfAJump * usual, ofAnyPace) : ofAnyPace;
    }

    private readonly bool IsWithinJump(long ticks, double interval)
    {
        var mayHaveBegunWild = arrivals <= FewArrivals && first - ticks > LongJump / 10;
        return FindJumpOver(ticks) >= 0 || (mayHaveBegunWild && IsJump(ticks, first, interval));
    }

    /// <summary>A reading that is merely late after a real gap lies near the jump's end, and does not count.</summary>
    private readonly int FindJumpOver(long ticks)
    {
        var place = jumps.Count - 1;
        while (place >= 0 && !(ticks > jumps[place].From && ticks - jumps[place].From < jumps[place].To - ticks))
        {
            place--;
        }

        return place;
    }
}
