using System.Runtime.CompilerServices;
using StreamEvt.Resuming;

namespace StreamEvt.Ordering;

/// <summary>The stage that follows an <see cref="Intake"/>.</summary>
internal interface IOrderedReadings
{
    /// <summary>Takes a reading that had been held back.</summary>
    void Take(in Reading reading, Action<MonitorRecord> emit);

    void Reject(in Reading reading, string cause, Action<MonitorRecord> emit);

    /// <summary>The next reading will be earlier than the last, whose time has proved wild.</summary>
    void GoBack(Action<MonitorRecord> emit);
}

/// <summary>Puts one series' readings in time order, and leaves out those that are known, late or wild.</summary>
internal sealed class Intake(SeriesContext series, IOrderedReadings next)
{
    private const string WildTime = "its time lies far beyond those of the readings around it";

    private readonly WaitingRoom waiting = new(series.Options.Lateness);
    private readonly KnownPassages passages = new();
    private KnownTimes known = new();
    private TimeOrder order = new();
    private Doubts doubts = new();
    private long late;
    private long skipped;

    public ref readonly TimeOrder Order => ref order;

    public long Late => late;

    public long Skipped => skipped;

    public long Waiting => waiting.Count + doubts.Count;

    /// <summary>Whether the last reading went straight on, and nothing is being skipped, doubted or held back.</summary>
    public bool IsClear { get; private set; }

    private string Latest => FormattableString.Invariant($"{Clock.ToTime(order.Newest):yyyy-MM-dd HH:mm:ss}");

    /// <summary>Says whether a reading goes straight on. Otherwise it is left out, or passed on when its turn comes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Admit(in Reading reading, Action<MonitorRecord> emit)
    {
        IsClear = false;
        if ((known.IsSkipping || passages.IsSkipping) && SkipsAsKnown(reading, emit))
        {
            skipped++;
            return false;
        }

        CountArrival(reading);
        var isAhead = order.IsJump(order.Newest, reading.Ticks, series.Interval);
        var isDoubted = isAhead || order.IsPassedOver(reading.Ticks, series.Interval);
        if (isDoubted || doubts.Count > 0)
        {
            Doubt(reading, isDoubted, isAhead, emit);
            return false;
        }

        var isNext = IsNext(reading, emit);
        IsClear = isNext && reading.Ticks != Clock.None && !known.IsSkipping && !passages.IsSkipping;
        return isNext;
    }

    /// <summary>The fast twin of <see cref="Admit"/>, where the way <see cref="IsClear"/> and the time is in step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AdmitInStep(long ticks) => order.TakeNext(ticks);

    /// <summary>The same for a run of readings that are one step apart.</summary>
    public void AdmitRun(int readings, long step) => order.TakeRun(readings, step);

    /// <summary>Counts a new reading, also one that was refused before it got here.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CountArrival(in Reading reading)
    {
        order.CountArrival();
        if (reading.Ticks == Clock.None && order.Newest == Clock.None)
        {
            passages.Add(reading);
        }
    }

    /// <summary>Notes the time of a value that others have put in order. It lies before the last only if that was wild.</summary>
    public void Follow(long ticks, Action<MonitorRecord> emit)
    {
        if (ticks != Clock.None && ticks < order.Newest)
        {
            order = new();
            next.GoBack(emit);
        }

        order.CountArrival();
        order.Admit(ticks, series.Interval);
        order.Release(ticks);
    }

    public void SkipKnownInput()
    {
        IsClear = false;
        if (order.Newest == Clock.None)
        {
            passages.StartSkipping();
            return;
        }

        order.SuspectLastStep(series.Interval);
        known.StartSkipping(order);
    }

    public void StopSkipping()
    {
        known.Stop();
        passages.Stop();
    }

    /// <summary>Ends the input. Nothing is left to speak against a jump ahead, or for going back.</summary>
    public void Flush(Action<MonitorRecord> emit)
    {
        if (doubts.AreAhead)
        {
            Believe(emit);
        }

        Dismiss(emit);
        ReleaseAll(emit);
    }

    public void Sync(StateCodec codec)
    {
        IsClear &= !codec.IsLoading;
        order.Sync(codec, series.Interval);
        known.Sync(codec, order, passages);
        waiting.Sync(codec);
    }

    /// <summary>The format has these after the counts of the later stages.</summary>
    public void SyncLeftOut(StateCodec codec)
    {
        codec.Sync(ref late);
        if (codec.Version > 1)
        {
            codec.Sync(ref skipped);
            doubts.Sync(codec);
        }
    }

    /// <summary>What is doubted has been seen too.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool SkipsAsKnown(in Reading reading, Action<MonitorRecord> emit)
    {
        if (known.IsSkipping)
        {
            var isAmongDoubts = known.IsCatchingUp && doubts.Has(reading.Ticks);
            return isAmongDoubts || known.TrySkip(reading.Ticks, order, series.Interval);
        }

        if (reading.Ticks == Clock.None && passages.TrySkip(reading))
        {
            return true;
        }

        foreach (var mistaken in passages.GiveBack())
        {
            skipped--;
            CountArrival(mistaken);
            next.Take(mistaken, emit);
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Doubt(in Reading reading, bool isDoubted, bool isAhead, Action<MonitorRecord> emit)
    {
        var speaksAgainst = reading.Ticks != Clock.None && (!isDoubted || isAhead != doubts.AreAhead);
        if (speaksAgainst)
        {
            Dismiss(emit);
        }

        if (!isDoubted)
        {
            PutInOrder(reading, emit);
            return;
        }

        if (order.IsOutlandish(reading.Ticks) && known.Wild.Covers(reading.Ticks))
        {
            RejectAsWild(reading, emit);
            return;
        }

        doubts.Add(reading, isAhead);
        if (doubts.AreBelieved(isOutlandish: order.IsOutlandish(reading.Ticks)))
        {
            Believe(emit);
        }
    }

    private void Dismiss(Action<MonitorRecord> emit)
    {
        foreach (var reading in doubts.TakeAll())
        {
            if (doubts.AreAhead)
            {
                RejectAsWild(reading, emit);
            }
            else
            {
                CountLate(reading, emit);
            }
        }
    }

    /// <summary>The series goes on from the earliest doubted reading. Any that is far ahead of that one is wild.</summary>
    private void Believe(Action<MonitorRecord> emit)
    {
        var readings = doubts.TakeAll();
        if (readings.Length == 0)
        {
            return;
        }

        var earliest = readings.Min(reading => reading.Ticks);
        if (!doubts.AreAhead)
        {
            GoBack(earliest, emit);
        }

        var interval = series.Interval;
        var before = order;
        bool IsFar(Reading reading) => before.IsJump(earliest, reading.Ticks, interval);

        // Where every step is a jump, the series has only slowed down.
        var isSlowerPace = readings
            .Zip(readings.Skip(1))
            .All(step => before.IsJump(step.First.Ticks, step.Second.Ticks, interval));
        foreach (var reading in readings)
        {
            if (!isSlowerPace && IsFar(reading))
            {
                RejectAsWild(reading, emit);
            }
            else
            {
                PutInOrder(reading, emit);
            }
        }
    }

    private void RejectAsWild(in Reading reading, Action<MonitorRecord> emit)
    {
        known.Wild.Add(reading.Ticks, reading.Ticks);
        next.Reject(reading, WildTime, emit);
    }

    private void GoBack(long soundTime, Action<MonitorRecord> emit)
    {
        ReleaseAll(emit);
        var message = $"The times up to {Latest} were wild, and the series goes on from before them.";
        emit(series.Notice(NoticeKind.Late, message));
        var wild = order.GoBack(soundTime);
        known.Wild.Add(wild.From, wild.To);
        series.RestartPace(order.IntervalBeforeJumps);
        next.GoBack(emit);
    }

    private void PutInOrder(in Reading reading, Action<MonitorRecord> emit)
    {
        if (IsNext(reading, emit))
        {
            next.Take(reading, emit);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsNext(in Reading reading, Action<MonitorRecord> emit)
    {
        if (!order.Admit(reading.Ticks, series.Interval))
        {
            CountLate(reading, emit);
            return false;
        }

        if (reading.Ticks != Clock.None && waiting.IsInUse)
        {
            Wait(reading, emit);
            return false;
        }

        order.Release(reading.Ticks);
        return true;
    }

    private void ReleaseAll(Action<MonitorRecord> emit)
    {
        while (!waiting.IsEmpty)
        {
            ReleaseEarliest(emit);
        }
    }

    private void ReleaseEarliest(Action<MonitorRecord> emit)
    {
        var reading = waiting.TakeEarliest();
        order.Release(reading.Ticks);
        next.Take(reading, emit);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Wait(in Reading reading, Action<MonitorRecord> emit)
    {
        waiting.Add(reading);
        while (waiting.HasDue(order.Newest))
        {
            ReleaseEarliest(emit);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void CountLate(in Reading reading, Action<MonitorRecord> emit)
    {
        if (order.SharesTheJumps(reading.Ticks))
        {
            known.Wild.Add(reading.Ticks, reading.Ticks);
        }

        late++;
        if (Repeats.IsWorthANotice(late))
        {
            var cause = $"it came after the reading of {Latest}, beyond the lateness allowance, and is not learnt";
            emit(series.Notice(NoticeKind.Late, reading, cause));
        }
    }
}
