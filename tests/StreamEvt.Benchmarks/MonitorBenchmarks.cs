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
            var hourly = Timed(values, TimeSpan.FromHours(1));
            var bySecond = Timed(values, TimeSpan.FromSeconds(1));
            var surprise = MonitorOptions.Sensor with { Judges = Judge.Surprise, Seasons = [] };
            (string Work, Action Feed)[] ways =
            [
                ("default monitor, hourly, one at a time", () => FeedSingly(hourly)),
                ("default monitor, hourly, in batches", () => FeedBatches(MonitorOptions.Sensor, hourly)),
                ("default monitor, by the second, in batches", () => FeedBatches(MonitorOptions.Sensor, bySecond)),
                ("`--judges surprise --season none` in batches", () => FeedBatches(surprise, hourly)),
            ];
            var times = Race(
                7,
                [() => libspot.Run(values, 0.98), () => libspot.Run(values, 0.998), .. ways.Select(way => way.Feed)]
            );
            foreach (var (way, time) in ways.Zip(times[2..]))
            {
                Compare($"{way.Work}, {Names.Of(kind)}", "libspot at level 0.98", values.Length, time, times[0]);
            }

            Compare($"{ways[0].Work}, {Names.Of(kind)}", "libspot at level 0.998", values.Length, times[2], times[1]);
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

    private static Reading[] Timed(double[] values, TimeSpan step) =>
        [.. values.Select((value, i) => new Reading(Reading.DefaultKey, DateTimeOffset.UnixEpoch + i * step, value))];

    private static void FeedSingly(Reading[] readings)
    {
        var monitor = new SeriesMonitor(MonitorOptions.Sensor);
        foreach (ref readonly var reading in readings.AsSpan())
        {
            monitor.Observe(reading, Ignore);
        }
    }

    /// <summary>In batches of a file reader's size.</summary>
    private static void FeedBatches(MonitorOptions options, Reading[] readings)
    {
        const int Batch = 4000;
        var monitors = new MonitorSet(options);
        for (var first = 0; first < readings.Length; first += Batch)
        {
            monitors.Observe(readings.AsSpan(first, Math.Min(Batch, readings.Length - first)), Ignore);
        }
    }
}
