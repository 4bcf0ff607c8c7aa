using StreamEvt.Tests;
using StreamEvt.Windows;

namespace StreamEvt.Benchmarks;

/// <summary>Latency, memory, and how both grow.</summary>
internal static class Footprint
{
    private const int WeighedKeys = 1000;

    private static readonly (string Name, double Slope)[] Inputs = [("steady", 0), ("rising", 1), ("falling", -1)];

    public static void Latency()
    {
        foreach (var model in new[] { Model.Pot, Model.AdaptivePareto })
        {
            var values = Draw(SimulationKind.Student, 2_000_000);
            var monitor = Feed(MonitorOptions.Sensor with { Model = model }, values);
            var ticks = new long[values.Length];
            for (var i = 0; i < values.Length; i++)
            {
                var start = Stopwatch.GetTimestamp();
                monitor.Observe(new Reading(values[i]), Ignore);
                ticks[i] = Stopwatch.GetTimestamp() - start;
            }

            Array.Sort(ticks);
            string Quantile(double share) => $"{1e9 * ticks[(int)(share * ticks.Length)] / Stopwatch.Frequency:N0} ns";
            Row($"`{Names.Of(model)}`", Quantile(0.5), Quantile(0.99), Quantile(0.9999));
        }
    }

    /// <summary>A full key's stream ends in an open episode, which is when a monitor holds the most.</summary>
    public static void Memory()
    {
        const int Full = 10_000;
        foreach (var (name, slope) in Inputs)
        {
            Weigh($"full windows, {name}", [.. Input(Full, slope), .. Enumerable.Range(0, 60).Select(i => 1e6 + i)]);
        }

        Weigh("300 readings", Input(300, 0));
    }

    public static void Growth()
    {
        // A run to warm up.
        Feed(MonitorOptions.Sensor, Input(5_000_000, 0));
        Tenfold(
            "monitor: 200,000 to 2 million readings",
            length: times => times * 200_000,
            job: (_, values) => Keys(2, values, MonitorOptions.Sensor)
        );
        Tenfold(
            "monitor: 50 to 500 keys",
            length: _ => 6000,
            job: (times, values) => Keys(50 * times, values, MonitorOptions.Sensor)
        );
        Tenfold(
            "monitor: window of 5,000 to 50,000",
            length: _ => 200_000,
            job: (times, values) => Keys(5, values, MonitorOptions.Sensor with { Window = Extent.Of(5000 * times) })
        );
        Tenfold(
            "sliding top 100: window of 10,000 to 100,000",
            length: _ => 1_000_000,
            job: (times, values) => Slide(values, 10_000 * times)
        );
    }

    /// <summary>Writes how time and memory grow from a job of size 1 to one of size 10, on each input.</summary>
    private static void Tenfold(string name, Func<int, int> length, Func<int, double[], object> job)
    {
        string Cell(double slope)
        {
            var few = Input(length(1), slope);
            var many = Input(length(10), slope);
            object Small() => job(1, few);
            object Large() => job(10, many);
            var times = Race(3, () => Small(), () => Large());
            var other = Small();
            var memory = (double)HeldBytes.Of(Large(), other) / HeldBytes.Of(Small(), other);
            return $"time ×{times[1] / times[0]:F1}, memory ×{memory:F1}";
        }

        Row([name, .. Inputs.Select(input => Cell(input.Slope))]);
    }

    private static void Weigh(string name, double[] values)
    {
        var monitors = Keys(WeighedKeys, values, MonitorOptions.Sensor);
        double bytes = HeldBytes.Of(monitors, Keys(1, values, MonitorOptions.Sensor));
        var snapshot = monitors.Monitors.First().Save();
        Row(
            $"{WeighedKeys:N0} hourly keys with {name}",
            $"{bytes / WeighedKeys / 1024:F1} KB a key",
            $"snapshot {snapshot.Length / 1024.0:F1} KB"
        );
    }

    /// <summary>
    /// With a slope of 1 or -1 the noise is small enough that the values nearly always rise, or fall.
    /// </summary>
    private static double[] Input(int count, double slope) =>
        [.. Draw(SimulationKind.Normal, count).Select((value, i) => 0.1 * value + slope * i)];

    private static MonitorSet Keys(int keys, double[] values, MonitorOptions options)
    {
        var monitors = new MonitorSet(options);
        foreach (var key in Enumerable.Range(0, keys).Select(number => $"sensor-{number}"))
        {
            var time = DateTimeOffset.UnixEpoch;
            foreach (var value in values)
            {
                time += TimeSpan.FromHours(1);
                monitors.Observe(new Reading(key, time, value), Ignore);
            }
        }

        return monitors;
    }

    private static SlidingTopK Slide(double[] values, int window)
    {
        var top = new SlidingTopK(100, Extent.Of(window));
        foreach (var value in values)
        {
            top.Add(new Reading(value));
        }

        return top;
    }
}
