using System.Runtime.CompilerServices;

namespace StreamEvt;

/// <summary>
/// The batch twin of a monitor that has only the surprise judge and no season. A run of evenly spaced, ordinary readings
/// gives no record, so each stage can take it in one loop, and its counts in one sum.
/// </summary>
internal static class RunFeeder
{
    private const int LongestRun = 128;

    /// <summary>Learns the run with which the readings begin, and says how long it was.</summary>
    [MethodImpl(HotPath.Options)]
    public static int Feed(SeriesMonitor monitor, TailMonitor tail, string key, ReadOnlySpan<Reading> readings)
    {
        var series = monitor.Context;
        if (
            !tail.WasCalm
            || !tail.RiseTracker.HasSlowBaseline
            || !monitor.Intake.IsClear
            || monitor.Newest != series.Ticks
            || !series.IsEvenlySpaced
        )
        {
            return 0;
        }

        Span<double> values = stackalloc double[LongestRun];
        var step = series.Step;
        var room = Math.Min(Math.Min(readings.Length, LongestRun), tail.Learner.RoomForARun);
        var even = TakeValues(monitor, key, readings[..room], values, tail.Sign);
        var run = values[..tail.Learner.LearnRun(values[..even], tail.Limit)];
        if (run.IsEmpty)
        {
            return 0;
        }

        monitor.Intake.AdmitRun(run.Length, step);
        monitor.Transformer.CountRun(run.Length);
        for (var rest = run; !rest.IsEmpty; )
        {
            // The end of a stretch reads the sampling rate as it stands then.
            var taken = tail.RiseTracker.AddRun(rest);
            series.AdvanceRun(taken);
            tail.RiseTracker.Settle();
            rest = rest[taken..];
        }

        return run.Length;
    }

    /// <summary>Copies values for as long as their readings keep the key and the step, and can be taken as they are.</summary>
    [MethodImpl(HotPath.Options)]
    private static int TakeValues(
        SeriesMonitor monitor,
        string key,
        ReadOnlySpan<Reading> readings,
        Span<double> values,
        double sign
    )
    {
        var (least, most) = monitor.Transformer.UncensoredRange;
        var step = monitor.Context.Step;
        var ticks = monitor.Context.Ticks;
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
                || !(value >= least && value <= most)
            )
            {
                return i;
            }

            values[i] = sign * value;
        }

        return readings.Length;
    }
}
