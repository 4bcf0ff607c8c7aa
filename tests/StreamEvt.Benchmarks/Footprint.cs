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
            var (monitor, ticks) = (
                Feed(MonitorOptions.Sensor with { Model = model }, values),
                new long[values.Length]
            );
            for (var i = 0; i < values.Length; i++)
            {
                var start = Stopwatch.GetTimestamp();
                monitor.Observe(new Reading(values[i]), Ignore);
                ticks[i] = Stopwatch.GetTimestamp() - start;
            }

            Array.Sort(ticks);
            Row([
                $"`{Names.Of(model)}`",
                .. new[] { 0.5, 0.99, 0.9999 }.Select(share =>
                    $"{1e9 * ticks[(int)(share * ticks.Length)] / Stopwatch.Frequency:N0} ns"
                ),
            ]);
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
        (string Name, Func<int, int> Length, Func<int, double[], object> Job)[] jobs =
        [
            (
                "monitor: 1 to 10 million readings",
                times => times * 1_000_000,
                (times, values) => Feed(MonitorOptions.Sensor, values)
            ),
            (
                "monitor: 200 to 2,000 keys",
                times => 6000,
                (times, values) => Keys(200 * times, values, MonitorOptions.Sensor)
            ),
            (
                "monitor: window of 5,000 to 50,000",
                times => 200_000,
                (times, values) => Keys(20, values, MonitorOptions.Sensor with { Window = Extent.Of(5000 * times) })
            ),
            (
                "sliding top 100: window of 10,000 to 100,000",
                times => 2_000_000,
                (times, values) => Slide(values, 10_000 * times)
            ),
        ];
        Feed(MonitorOptions.Sensor, Input(5_000_000, 0));
        foreach (var (name, length, job) in jobs)
        {
            Row([
                name,
                .. Inputs.Select(input =>
                {
                    var (few, many) = (Input(length(1), input.Slope), Input(length(10), input.Slope));
                    Func<object> small = () => job(1, few),
                        large = () => job(10, many);
                    var times = Race(3, () => small(), () => large());
                    var copies = name.Contains("readings", StringComparison.Ordinal) ? 10 : 1;
                    double Bytes(Func<object> run) =>
                        Measure(() => Enumerable.Range(0, copies).Select(_ => run()).ToArray()).Bytes;
                    return $"time ×{times[1] / times[0]:F1}, memory ×{Bytes(large) / Bytes(small):F1}";
                }),
            ]);
        }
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

    /// <summary>With a slope of 1 or -1 the noise is small enough that the values nearly always rise, or fall.</summary>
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
