using StreamEvt.Cli.Reports;

namespace StreamEvt.Tests;

public class OutlineTests
{
    private const int Count = 300_000;

    private static readonly MonitorOptions Whole = MonitorOptions.Sensor with
    {
        Tail = Tail.Both,
        Emit = Emit.Readings | Emit.Alerts,
    };

    [Fact]
    public void Thinned_readings_draw_the_same_chart()
    {
        var values = Normal(Count);
        var all = Whole.Run(values).ToList();
        var thinned = (Whole with { Thinned = Emit.Readings }).Run(values).ToList();
        Assert.InRange(thinned.Count, 1, Count / 3);
        Assert.Equal(all.OfType<Alert>(), thinned.OfType<Alert>());
        Assert.Equal(values[^1], thinned.OfType<Summary>().Single().LastValue);

        var expected = Draw(all);
        var drawn = Draw(thinned);
        Assert.Equal(expected.Select(Extremes), drawn.Select(Extremes));
        foreach (var (exact, count) in expected[^1].Counts.Zip(drawn[^1].Counts))
        {
            Assert.Equal(exact.Seen, count.Seen);
            NearInProportion(exact.Expected, count.Expected, 0.001);
        }
    }

    [Fact]
    public void Thinned_estimates_are_some_of_all_and_reach_the_end()
    {
        var options = MonitorOptions.Sensor with { Emit = Emit.Estimates };
        List<(long Index, double? Threshold)> Estimates(Emit thinned) =>
            [
                .. (options with { Thinned = thinned })
                    .Run(Normal(50_000))
                    .OfType<EstimateRecord>()
                    .Select(one => (one.Index, one.Threshold)),
            ];
        var all = Estimates(Emit.None);
        var some = Estimates(Emit.Estimates);
        Assert.InRange(some.Count, 30, all.Count - 1);
        Assert.Empty(some.Except(all));
        NearInProportion(all[^1].Index, some[^1].Index, 0.04);
    }

    private static (long, long) Extremes(Trace.Bucket bucket) => (bucket.Low.Index, bucket.High.Index);

    private static IReadOnlyList<Trace.Bucket> Draw(List<MonitorRecord> records)
    {
        var trace = new Trace(keepsRecent: false);
        foreach (var reading in records.OfType<ReadingRecord>())
        {
            trace.Add(reading, capacity: 2048);
        }

        return trace.Buckets;
    }
}
