using System.Runtime.CompilerServices;

namespace StreamEvt.Markets;

/// <summary>
/// When a market is open, learnt from the times of its readings. Its clock follows daylight saving, which shows as an
/// opening after a weekend, or else a close, that comes an hour early or late.
/// </summary>
internal struct Timetable : ISyncable
{
    private const long Hour = TimeSpan.TicksPerHour;
    private const long Day = TimeSpan.TicksPerDay;
    private const long Week = 7 * Day;
    private const long ShortestClosure = Hour / 2;
    private const long ShortestNight = 3 * Hour;

    // A thinly traded series may have its first or last reading this far from the bell.
    private const long Leeway = Hour / 6;

    private BarLength bar;
    private Closures daily;
    private Closure weekend;

    // What is taken off UTC, so that the market opens at the same time all year.
    private long shift;

    public readonly long Bar => bar.Ticks;

    /// <summary>Whether a day has several bars.</summary>
    public readonly bool IsIntraday => Bar is > 0 and < Day / 2;

    /// <summary>The market's own time.</summary>
    public readonly long ClockAt(long ticks) => ticks - shift;

    /// <summary>Whether a step leaves out a bar or more.</summary>
    public readonly bool IsGap(long step) => Bar > 0 && step > Bar + Bar * 2 / 5;

    /// <summary>The step that is expected after a reading at this time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly long StepAfter(long ticks)
    {
        var clock = ClockAt(ticks);
        var tolerance = Bar / 2;
        if (weekend.IsTrusted && weekend.StartsAt(clock % Week, tolerance))
        {
            return weekend.Length;
        }

        foreach (ref readonly var closure in daily)
        {
            if (closure.IsTrusted && closure.StartsAt(clock % Day, tolerance))
            {
                return closure.Length;
            }
        }

        return Bar;
    }

    /// <summary>Learns that a reading came one <paramref name="step"/> after the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Learn(long ticks, long step)
    {
        var isNight = step >= ShortestNight && IsGap(step);
        if (isNight)
        {
            FollowDaylightSaving(ticks - step, isOpening: false);
        }

        var from = ClockAt(ticks - step);
        if (isNight && step > Day)
        {
            FollowDaylightSaving(ticks, isOpening: true);
        }

        var stepOnClock = ClockAt(ticks) - from;
        LearnClosures(new(ref weekend), from % Week, stepOnClock % Week, shortest: Day);
        if (IsIntraday)
        {
            LearnClosures(daily, from % Day, stepOnClock % Day, ShortestClosure);
        }

        bar.Learn(step);
    }

    public void Sync(StateCodec codec)
    {
        bar.Sync(codec);
        weekend.Sync(codec);
        foreach (ref var closure in daily)
        {
            closure.Sync(codec);
        }

        codec.Sync(ref shift);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly void LearnClosures(Span<Closure> closures, long phase, long step, long shortest)
    {
        var tolerance = Bar / 2;
        var isClosure = step >= shortest && IsGap(step);
        ref var weakest = ref closures[0];
        foreach (ref var closure in closures)
        {
            if (!closure.StartsAt(phase, tolerance))
            {
                weakest = ref closure.Trust < weakest.Trust ? ref closure : ref weakest;
                continue;
            }

            if (isClosure)
            {
                closure.Confirm(step, Math.Max(tolerance, Leeway));
            }
            else
            {
                closure.Miss();
            }

            return;
        }

        if (isClosure)
        {
            weakest.Challenge(phase, step);
        }
    }

    private void FollowDaylightSaving(long ticks, bool isOpening)
    {
        foreach (var change in (ReadOnlySpan<long>)[0, Hour, -Hour])
        {
            if (Math.Abs(shift + change) <= Hour && IsUsual(ClockAt(ticks) - change, isOpening))
            {
                shift += change;
                return;
            }
        }
    }

    /// <summary>Whether the market usually opens, or usually closes, at this time of day.</summary>
    private readonly bool IsUsual(long clock, bool isOpening)
    {
        bool Fits(Closure closure)
        {
            var distance = (clock - (isOpening ? closure.End : closure.Start)) % Day;
            return closure.IsTrusted && Math.Abs(Math.IEEERemainder(distance, Day)) <= Leeway;
        }

        var found = Fits(weekend);
        foreach (var closure in daily)
        {
            found |= Fits(closure);
        }

        return found;
    }

    [InlineArray(3)]
    private struct Closures
    {
        private Closure first;
    }
}
