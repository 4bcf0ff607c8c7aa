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
                () => FeedBatches(MonitorOptions.Sensor with { Judges = Judge.Surprise, Seasons = [] }, values)
            );
            Compare($"default monitor, {Names.Of(kind)}", "libspot at level 0.98", values.Length, times[0], times[1]);
            Compare($"default monitor, {Names.Of(kind)}", "libspot at level 0.998", values.Length, times[0], times[2]);
            Compare(
                $"`--judges surprise --season none` in batches, {Names.Of(kind)}",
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

    /// <summary>Hourly readings, in batches of a file reader's size.</summary>
    private static void FeedBatches(MonitorOptions options, double[] values)
    {
        var monitors = new MonitorSet(options);
        var batch = new Reading[4000];
        var ticks = DateTimeOffset.UnixEpoch.Ticks;
        for (var first = 0; first + batch.Length <= values.Length; first += batch.Length)
        {
            for (var i = 0; i < batch.Length; i++)
            {
                ticks += TimeSpan.TicksPerHour;
                batch[i] = new(values[first + i]) { Ticks = ticks };
            }

            monitors.Observe(batch, Ignore);
        }
    }
}
