using System.Runtime.Intrinsics;
using StreamEvt.Runs;
using StreamEvt.Seasons;

namespace StreamEvt.Tests;

/// <summary>The fast ways through a monitor leave the records and the state of the plain way, to the bit.</summary>
public class FastPathTests
{
    private static readonly MonitorOptions Alone = MonitorOptions.Sensor with { Judges = Judge.Surprise, Seasons = [] };

    // In seconds. At the last, the features of the cycles stay the same for several readings.
    private static readonly int[] Paces = [3600, 600, 60];

    private static readonly Dictionary<string, MonitorOptions> Settings = new()
    {
        ["default"] = MonitorOptions.Sensor,
        ["both tails"] = MonitorOptions.Sensor with { Tail = Tail.Both },
        ["lower tail with all judges"] = MonitorOptions.Sensor with { Tail = Tail.Lower },
        ["size alone"] = MonitorOptions.Sensor with { Judges = Judge.Size },
        ["sustained alone"] = MonitorOptions.Sensor with { Judges = Judge.Sustained, Seasons = [] },
        ["surprise alone"] = Alone,
        ["lower tail"] = Alone with { Tail = Tail.Lower, Window = Extent.Parse("90d") },
        ["bounds"] = Alone with
        {
            Limit = 2.9,
            Saturation = 2.7,
            Range = new(-3, 50),
            Risks = [Risk.OnceIn(TimeSpan.FromDays(20))],
        },
    };

    public static TheoryData<string> Names => new(Settings.Keys);

    /// <summary>Reading records send a value the plain way through its tail, and a new key object through the ordering.</summary>
    [Theory]
    [MemberData(nameof(Names))]
    [Trait("Category", "Long")]
    public void Batches_and_single_readings_give_what_the_plain_way_gives(string name)
    {
        foreach (var seed in new[] { 1, 2, 3 })
        {
            var options = Settings[name] with { Emit = Emit.Alerts | Emit.Estimates };
            var readings = Eventful(seed, TimeSpan.FromSeconds(Paces[seed - 1]));
            var plain = Feed(
                options with
                {
                    Emit = options.Emit | Emit.Readings,
                },
                [.. readings.Select(one => one with { Key = new('k', 1) })],
                1
            );
            foreach (var batch in new[] { 1, 777 })
            {
                var fast = Feed(options, readings, batch);
                Assert.Equal(plain.Records, fast.Records);
                Assert.Equal(plain.State, fast.State);
            }
        }
    }

    [Theory]
    [InlineData("default")]
    [InlineData("surprise alone")]
    public void Most_of_a_calm_batch_is_taken_in_runs(string name)
    {
        var readings = Normal(30_000).Hourly();
        var monitor = new SeriesMonitor(Settings[name]);
        var runs = new RunFeeder();
        var inRuns = 0;
        for (var i = 0; i < readings.Length; i++)
        {
            monitor.Observe(readings[i], _ => { });
            var run = runs.Feed(monitor, readings.AsSpan(i + 1));
            inRuns += run;
            i += run;
        }

        Assert.InRange(inRuns, 24_000, 30_000);
    }

    [Theory]
    [InlineData("default")]
    [InlineData("surprise alone")]
    [Trait("Category", "Long")]
    public void Runs_leave_out_no_reading_that_a_chart_needs(string name)
    {
        var options = Settings[name] with { Emit = Emit.Readings, Thinned = Emit.Readings };
        var readings = Normal(150_000).Hourly();
        string[] Outline(int batch)
        {
            var records = new List<MonitorRecord>();
            var monitors = new MonitorSet(options);
            Array.ForEach([.. readings.Chunk(batch)], some => monitors.Observe(some, records.Add));
            return records.Json();
        }

        Assert.Equal(Outline(batch: 1), Outline(batch: 5000));
    }

    [Fact]
    public void Features_that_are_held_are_those_of_each_time()
    {
        var terms = new Terms(TermPlan.Of(MonitorOptions.Sensor), tails: 1);
        var plain = new Vector256<float>[terms.Features.Length];
        var random = new SeededRandom(1);
        var ticks = Start.Ticks;
        for (var index = 1; index < 200_000; index++)
        {
            ticks += (random.Below(600) - 20) * TimeSpan.TicksPerSecond / 2;
            terms.Advance(ticks, index, TimeSpan.TicksPerMinute, null);
            terms.Fill(plain, new(ticks, index), TimeSpan.TicksPerMinute, null);
            Assert.True(plain.SequenceEqual(terms.Features));
        }
    }

    private static (string[] Records, byte[] State) Feed(MonitorOptions options, Reading[] readings, int batch)
    {
        var records = new List<MonitorRecord>();
        var monitors = new MonitorSet(options);
        foreach (var some in readings.Chunk(batch))
        {
            monitors.Observe(some, records.Add);
        }

        return (records.Where(record => record is not ReadingRecord).Json(), monitors.Monitors.Single().Save());
    }

    /// <summary>Long calm spells, between a cycle, spikes, steps, rounding, gaps, changes of pace, and missing and late readings.</summary>
    private static Reading[] Eventful(int seed, TimeSpan pace)
    {
        var random = new SeededRandom(seed, stream: 3);
        var time = Start;
        var readings = new List<Reading>();
        foreach (var (i, noise) in Normal(24_000, seed).Index())
        {
            var spell = i / 3000;
            var mishap = random.Below(1500);
            time +=
                mishap == 0 ? pace * random.Below(400)
                : spell == 5 ? pace / 6
                : pace;
            var value =
                noise
                + (spell is 1 or >= 6 ? 3 * Math.Sin(Math.Tau * time.Hour / 24) : 0)
                + (i is > 7000 and < 7300 ? 4 : 0);
            var reading = new Reading("k", time, spell == 3 ? Math.Round(value, 1) : value);
            readings.Add(
                mishap switch
                {
                    1 => reading with { Value = value + 20 },
                    2 => reading with { Value = double.NaN },
                    3 => reading with { IsCensored = true },
                    4 => reading with { IsRejected = true },
                    5 => reading with { Time = time.AddDays(-2) },
                    6 => reading with { Time = null },
                    7 when i > 0 => reading with { Value = readings[^1].Value },
                    _ => reading,
                }
            );
        }

        return [.. readings];
    }
}
