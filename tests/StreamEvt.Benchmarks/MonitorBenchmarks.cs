using System.Numerics;
using System.Reactive.Subjects;
using System.Runtime.InteropServices;
using StreamEvt.Reactive;
using StreamEvt.Windows;

namespace StreamEvt.Benchmarks;

/// <summary>The library, within one process.</summary>
internal static class MonitorBenchmarks
{
    public static void BesideLibspot(string? path)
    {
        if (path is null)
        {
            Row("default monitor", "skipped: give --libspot PATH");
            return;
        }

        var libspot = new Libspot(path);
        foreach (var kind in new[] { SimulationKind.Normal, SimulationKind.Student })
        {
            var values = Draw(kind, 2_000_000);
            var times = Race(
                7,
                () => ReleaseBenchmarks.FeedDefault(values),
                () => libspot.Run(values, 0.98),
                () => libspot.Run(values, 0.998),
                () =>
                    ReleaseBenchmarks.FeedHourly(
                        MonitorOptions.Sensor with
                        {
                            Judges = Judge.Surprise,
                            Seasons = [],
                        },
                        values
                    )
            );
            Compare($"default monitor, {Names.Of(kind)}", "libspot at level 0.98", values.Length, times[0], times[1]);
            Compare($"default monitor, {Names.Of(kind)}", "libspot at level 0.998", values.Length, times[0], times[2]);
            Compare(
                $"`--judges surprise --season none`, {Names.Of(kind)}",
                "libspot at level 0.98",
                values.Length,
                times[3],
                times[1]
            );
        }
    }

    public static void Scans()
    {
        var values = Draw(SimulationKind.Normal, 20_000_000);
        var found = new List<int>();
        var largest = Vector<double>.Zero;
        void Bare()
        {
            var max = Vector<double>.Zero;
            foreach (var some in MemoryMarshal.Cast<double, Vector<double>>(values))
            {
                max = Vector.MaxNative(max, some);
            }

            largest += max;
        }

        void Over()
        {
            found.Clear();
            Exceedances.Find(values, 3.09, found);
        }

        var times = Race(31, () => new TopK(200).Add(values), Over, Bare);
        Compare("top 200 of a span", "a bare vector scan", values.Length, times[0], times[2]);
        Compare("exceedances in a span, 1 in 1,000", "a bare vector scan", values.Length, times[1], times[2]);
    }

    public static void Operator()
    {
        var values = Draw(SimulationKind.Normal, 2_000_000);
        void Through()
        {
            using var subject = new Subject<Reading>();
            using var subscription = subject.MonitorExtremes(MonitorOptions.Sensor).Subscribe(Ignore);
            foreach (var value in values)
            {
                subject.OnNext(new(value));
            }
        }

        var times = Race(15, Through, () => Feed(MonitorOptions.Sensor, values));
        Compare(
            "the Rx operator, one reading at a time",
            "the monitor called directly",
            values.Length,
            times[0],
            times[1]
        );
    }

    public static void Threads()
    {
        string[] keys = [.. Enumerable.Range(0, 1000).Select(key => $"sensor-{key}")];
        Reading[] readings =
        [
            .. Draw(SimulationKind.Normal, 10_000_000)
                .Select((value, i) => new Reading(keys[i % keys.Length], null, value)),
        ];
        var records = new List<MonitorRecord>[3];
        void On(int threads) =>
            records[threads] = [
                .. new MonitorPipeline(new(MonitorOptions.Sensor)) { Threads = threads }
                    .RunAsync(new ReadOnlyMemory<Reading>[] { readings }.ToAsyncEnumerable())
                    .ToBlockingEnumerable()
                    .SelectMany(step => step.Records),
            ];
        var times = Race(7, () => On(2), () => On(1));
        var same = records[1].OfType<Alert>().SequenceEqual(records[2].OfType<Alert>());
        Compare(
            $"1,000 keys on two threads, {(same ? "the same" : "DIFFERENT")} alerts",
            "the same on one",
            readings.Length,
            times[0],
            times[1]
        );
    }

    public static void AdaptiveStream()
    {
        var values = Draw(SimulationKind.Student, 500_000);
        var times = Race(
            5,
            () => Feed(MonitorOptions.Sensor with { Model = Model.AdaptivePareto }, values),
            () => Feed(MonitorOptions.Sensor, values)
        );
        Row(
            "the adaptive Pareto monitor",
            "the default monitor",
            $"{1e9 * times[0] / values.Length:F0} ns",
            $"{1e9 * times[1] / values.Length:G3} ns",
            $"{times[0] / times[1]:F0} times its cost"
        );
    }
}
