using StreamEvt.Windows;

namespace StreamEvt.Benchmarks;

/// <summary>Latency, memory, and how both grow.</summary>
internal static class Footprint
{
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

    /// <summary>Each key's stream ends in an open episode, which is when a monitor holds the most.</summary>
    public static void Memory()
    {
        foreach (var (name, slope) in Inputs)
        {
            Weigh(name, [.. Input(5600, slope), .. Enumerable.Range(0, 60).Select(i => 1e6 + i)]);
        }
    }

    public static void Growth()
    {
        // A run to warm up.
        Feed(MonitorOptions.Sensor, Input(5_000_000, 0));

        // One monitor alone is too small to weigh.
        Tenfold(
            "monitor: 1 to 10 million readings",
            length: times => times * 1_000_000,
            job: (_, values) => Feed(MonitorOptions.Sensor, values),
            copies: 10
        );
        Tenfold(
            "monitor: 200 to 2,000 keys",
            length: _ => 6000,
            job: (times, values) => Keys(200 * times, values, MonitorOptions.Sensor)
        );
        Tenfold(
            "monitor: window of 5,000 to 50,000",
            length: _ => 200_000,
            job: (times, values) => Keys(20, values, MonitorOptions.Sensor with { Window = Extent.Of(5000 * times) })
        );
        Tenfold(
            "sliding top 100: window of 10,000 to 100,000",
            length: _ => 2_000_000,
            job: (times, values) => Slide(values, 10_000 * times)
        );
    }

    /// <summary>Writes how time and memory grow from a job of size 1 to one of size 10, on each input.</summary>
    private static void Tenfold(string name, Func<int, int> length, Func<int, double[], object> job, int copies = 1)
    {
        double Bytes(Func<object> run) => Measure(() => Enumerable.Range(0, copies).Select(_ => run()).ToArray()).Bytes;

        string Cell(double slope)
        {
            var few = Input(length(1), slope);
            var many = Input(length(10), slope);
            object Small() => job(1, few);
            object Large() => job(10, many);
            var times = Race(3, () => Small(), () => Large());
            return $"time ×{times[1] / times[0]:F1}, memory ×{Bytes(Large) / Bytes(Small):F1}";
        }

        Row([name, .. Inputs.Select(input => Cell(input.Slope))]);
    }

    private static void Weigh(string name, double[] values)
    {
        var (bytes, monitors) = Measure(() => Keys(100_000, values, MonitorOptions.Sensor));
        Row(
            $"100,000 keys with full windows, {name}",
            $"{bytes / 1e5 / 1024:F1} KB a key",
            $"snapshot {monitors.Monitors.First().Save().Length / 1024.0:F1} KB"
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
            foreach (var value in values)
            {
                monitors.Observe(new Reading(key, null, value), Ignore);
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

    private static (long Bytes, T Result) Measure<T>(Func<T> make)
    {
        var before = GC.GetTotalMemory(forceFullCollection: true);
        var result = make();
        return (GC.GetTotalMemory(forceFullCollection: true) - before, result);
    }
}
