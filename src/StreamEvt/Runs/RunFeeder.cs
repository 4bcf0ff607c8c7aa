using System.Runtime.CompilerServices;
using StreamEvt.Seasons;

namespace StreamEvt.Runs;

/// <summary>
/// The batch twin of a sensor's monitor. A run of evenly spaced, ordinary readings gives no record, so each stage can
/// take it in one loop, and its counts in one sum.
/// </summary>
internal sealed class RunFeeder
{
    // A shorter run costs more to set up than it saves.
    private const int ShortestRun = 4;
    private const int LongestRun = 128;

    private readonly double[] values = new double[LongestRun];
    private readonly double[] rises = new double[LongestRun];
    private readonly RunSeason[] seasons = new RunSeason[LongestRun];

    /// <summary>Learns the run with which the readings begin, and says how long it was.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Feed(SeriesMonitor monitor, ReadOnlySpan<Reading> readings) =>
        readings.Length >= ShortestRun && monitor.CalmTail(readings[0]) is { } tail ? Feed(monitor, tail, readings) : 0;

    [MethodImpl(HotPath.Options | MethodImplOptions.NoInlining)]
    private int Feed(SeriesMonitor monitor, TailMonitor tail, ReadOnlySpan<Reading> readings)
    {
        var room = Math.Min(readings.Length, RoomOf(monitor, tail));
        var even = room < ShortestRun ? 0 : TakeValues(monitor, tail, readings[..room]);
        if (even < ShortestRun)
        {
            return 0;
        }

        var series = monitor.Context;
        var before = series.Ticks;
        if (tail.Learner.Steadier.Seasons is { } law && (law.IsUsed || tail.RiseTracker.Cycles.IsUsed))
        {
            RunSeason.Foresee(seasons.AsSpan(0, even), before, series.Step, law, tail.RiseTracker.Cycles);
        }

        // The levels' part is done on a copy, which is made again if a judge of rises ends the run sooner.
        var levels = tail.Learner.StartRun();
        var ordinary = levels.Take(values.AsSpan(0, even), seasons);
        var count = FeedRises(series, tail, ordinary);
        if (count == 0)
        {
            return 0;
        }

        var run = values.AsSpan(0, count);
        if (count < ordinary)
        {
            levels = tail.Learner.StartRun();
            levels.Take(run, seasons);
        }

        tail.Learner.EndRun(levels, run);
        series.Terms?.LearnRun(before, series.Step, seasons.AsSpan(0, count));
        monitor.Tails.Outline?.Pass(count, readings[count - 1].Value);
        monitor.Intake.AdmitRun(count, series.Step);
        monitor.Transformer.CountRun(count);
        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int RoomOf(SeriesMonitor monitor, TailMonitor tail)
    {
        var series = monitor.Context;
        var ofTerms = series.Terms?.RoomForARun(series.Place, series.Step, series.Interval) ?? LongestRun;
        var ofOutline = monitor.Tails.Outline?.Room ?? LongestRun;
        var ofTail = tail.RiseTracker.TakesRuns ? tail.Learner.RoomForARun() : 0;
        return (int)Math.Min(Math.Min(ofTerms, ofOutline), Math.Min(ofTail, LongestRun));
    }

    /// <summary>
    /// Copies values for as long as their readings keep the key and the step, and they can be taken as they are, pass
    /// no limit, and are neither a peak nor a repeat.
    /// </summary>
    [MethodImpl(HotPath.Options)]
    private int TakeValues(SeriesMonitor monitor, TailMonitor tail, ReadOnlySpan<Reading> readings)
    {
        var (least, most) = monitor.Transformer.UncensoredRange;
        if (monitor.Tails.Outline is { } outline)
        {
            least = double.MaxNative(least, outline.Lowest);
            most = double.MinNative(most, outline.Highest);
        }

        var sign = tail.Sign;
        var highest = double.MinNative(tail.Limit, Math.BitDecrement(tail.Learner.Habits.Peak));
        var last = tail.Learner.Habits.Last;
        var key = readings[0].Key;
        var step = monitor.Context.Step;
        var ticks = monitor.Context.Ticks;
        var taken = values.AsSpan(0, readings.Length);
        for (var i = 0; i < readings.Length; i++)
        {
            ref readonly var reading = ref readings[i];
            var value = reading.Value;
            ticks += step;
            if (
                reading.Ticks != ticks
                || !ReferenceEquals(reading.Key, key)
                || reading.IsRejected
                || reading.IsCensored
            )
            {
                return i;
            }

            if (!(value >= least && value <= most) || sign * value > highest || sign * value == last)
            {
                return i;
            }

            last = sign * value;
            taken[i] = last;
        }

        return readings.Length;
    }

    /// <summary>The end of a stretch reads the sampling rate as it stands then, so the series moves on with each.</summary>
    [MethodImpl(HotPath.Options)]
    private int FeedRises(SeriesContext series, TailMonitor tail, int count)
    {
        var tracker = tail.RiseTracker;
        var fed = 0;
        while (fed < count)
        {
            var length = Math.Min(count - fed, tracker.RestOfStretch());
            var taken = tracker.AddRun(values.AsSpan(fed, length), seasons.AsSpan(fed), rises);
            series.AdvanceRun(taken);
            tracker.Settle();
            fed += taken;
            if (taken < length)
            {
                break;
            }
        }

        return fed;
    }
}
