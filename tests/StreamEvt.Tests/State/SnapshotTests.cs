using CsCheck;
using StreamEvt.Estimators;
using StreamEvt.Windows;

namespace StreamEvt.Tests;

public class SnapshotTests : EveryModel
{
    internal static readonly Dictionary<string, Func<(IResumable State, Func<Reading, object?> Add)>> Parts = new()
    {
        ["top-k"] = () =>
            Part(new TopK(5), (top, reading) => top.Add(reading) ? string.Join(' ', top.ToSample().Values) : null),
        ["sliding-top-k"] = () =>
            Part(new SlidingTopK(5, Extent.Of(100)), (top, reading) =>
                top.Add(reading) ? string.Join(' ', top.ToSample().Values) : null
            ),
        ["exceedances"] = () => Part(Exceedances.OverTracked(0.1, 50), (filter, reading) => filter.Add(reading)),
        ["declusterer"] = () =>
            Part(new Declusterer(2000, 3), (clusters, reading) => (clusters.Add(reading), clusters.IntervalsIndex)),
        ["block-maxima"] = () => Part(new BlockMaxima(Extent.Parse("1d")), (blocks, reading) => blocks.Add(reading)),
        ["adaptive-pareto"] = () =>
            Part(new AdaptiveParetoTracker(window: Extent.Of(500)), (tracker, reading) =>
                tracker.Add(reading) ? tracker.Current.Shape : null
            ),
        ["ar"] = () =>
            Part(ArEstimator.Gumbel(Extent.Of(100)), (model, reading) =>
                model.Add(new Block(reading.Line, reading.Time, reading.Value, 0, 1)) ? model.Current.Alpha : null
            ),
    };

    public static TheoryData<string> PartNames => [.. Parts.Keys];

    [Theory]
    [MemberData(nameof(Models))]
    [Trait("Category", "Long")]
    public void Saving_at_any_reading_and_going_on_equals_an_unbroken_run(string model) =>
        Gen.Select(Gen.Int[0, 3], Gen.Int[0, 2], Gen.Bool, Gen.Bool, Gen.Int[1, 1000])
            .Holds(count: 12, property: sample =>
            {
                var (preset, tail, timed, hold, seed) = sample;
                var options = Options(model, (Preset)preset) with
                {
                    Tail = (Tail)tail,
                    Risks = timed
                        ? [Risk.OnceIn(TimeSpan.FromDays(3)), Risk.OnceIn(TimeSpan.FromDays(30))]
                        : [Risk.Of(0.1), Risk.Of(0.005)],
                    Window = timed ? Extent.Parse("30d") : Extent.Of(700),
                    Lateness = TimeSpan.FromHours(timed ? 3 : 0),
                    OnShift = hold ? OnShift.Hold : OnShift.Adapt,
                    Emit =
                        Emit.Alerts
                        | Emit.Readings
                        | Emit.Top
                        | Emit.Exceedances
                        | (model == "gev-ar" ? Emit.None : Emit.Estimates),
                };
                var (readings, random, records, monitors) = (
                    Rough(seed),
                    new SeededRandom(seed),
                    new List<MonitorRecord>(),
                    new MonitorSet(options)
                );
                foreach (var reading in readings)
                {
                    monitors.Observe(reading, records.Add);
                    if (random.Below(8) > 0)
                    {
                        continue;
                    }

                    var saved = monitors.Save();
                    (monitors = new(options)).Restore(saved);
                }

                monitors.Complete(records.Add);
                Assert.Equal(options.Run(readings).Json(), records.Json());
            });

    [Theory]
    [MemberData(nameof(PartNames))]
    public void Every_window_and_estimator_goes_on_where_it_was(string name)
    {
        var (unbroken, broken) = (Parts[name](), Parts[name]());
        foreach (var (i, reading) in Draw(SimulationKind.Methane, 1200).Hourly().Index())
        {
            Assert.Equal(unbroken.Add(reading with { Line = i }), broken.Add(reading with { Line = i }));
            var saved = broken.State.Save();
            (broken = Parts[name]()).State.Restore(saved);
        }
    }

    [Fact]
    public void A_damaged_snapshot_is_refused_and_changes_nothing()
    {
        var monitor = Trained(MonitorOptions.Sensor, 600);
        var saved = monitor.Save();
        for (var place = 0; place < saved.Length; place += 3)
        {
            byte[] flipped = [.. saved];
            flipped[place] ^= 0x10;
            Assert.Throws<SnapshotException>(() => monitor.Restore(flipped));
            Assert.Throws<SnapshotException>(() => monitor.Restore(saved.AsMemory(0, place)));
        }

        Assert.Equal(saved, monitor.Save());
    }

    [Fact]
    public void A_newer_version_and_settings_that_do_not_fit_are_named()
    {
        var saved = Trained(MonitorOptions.Sensor, 10).Save();
        Assert.Contains(
            "preset=sensor",
            Assert.Throws<SnapshotException>(() => new SeriesMonitor(MonitorOptions.Raw).Restore(saved)).Message,
            StringComparison.Ordinal
        );
        saved[4] = 99;
        Assert.Contains(
            "version 99",
            Assert.Throws<SnapshotException>(() => new SeriesMonitor(MonitorOptions.Sensor).Restore(saved)).Message,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void A_change_of_risks_or_records_keeps_what_was_learnt(string model)
    {
        var before = Trained(Options(model).At(0.01, 0.001), 3000);
        var after = new SeriesMonitor(Options(model).At(0.05, 0.01) with { Emit = Emit.Top });
        after.Restore(before.Save());
        Assert.Equal(
            (3000, before.GetSummary().Exceedances[0].Seen),
            (after.GetSummary().Readings, after.GetSummary().Exceedances[1].Seen)
        );
        NearInProportion(before.GetLevels()[0].Value, after.GetLevels()[1].Value, 0.04);
        Assert.True(after.GetLevels()[0].Value < after.GetLevels()[1].Value);
    }

    [Fact]
    public void Idle_keys_expire_by_the_readings_times_and_one_wild_clock_expires_none()
    {
        var (records, monitors) = (
            new List<MonitorRecord>(),
            new MonitorSet(MonitorOptions.Sensor) { ExpireAfter = TimeSpan.FromDays(10), MaxKeys = 3 }
        );
        monitors.Observe(
            [
                .. Normal(999).Append(99).Hourly("gone"),
                new("wild", Start.AddYears(500), 1),
                .. Normal(1200).Hourly("busy")[1000..],
                new("extra", Start, 1),
            ],
            records.Add
        );
        Assert.Equal(3, monitors.Monitors.Count);
        Assert.Contains(records, record => record is Notice { Kind: NoticeKind.TooManyKeys, Key: "extra" });

        monitors.TakeCheckpoint();
        monitors.Observe(Normal(1500).Hourly("busy").AsSpan(1200), records.Add);
        Assert.Equal(CloseReason.Expired, records.Alerts(AlertEvent.Close)[^1].Reason);
        Assert.Equal(
            [("busy", true), ("gone", false)],
            monitors.TakeCheckpoint().Series.Select(change => (change.Key, change.Value is not null)).Order()
        );
    }

    /// <summary>Rounded values with a step, a glitch, holes, repeated and late times.</summary>
    internal static Reading[] Rough(int seed) =>
        [
            .. Draw(SimulationKind.Methane, 1500, seed)
                .Select(
                    (value, i) =>
                        new Reading(
                            "k",
                            Start.AddHours(
                                i % 97 == 96 ? i - 2
                                : i % 53 == 52 ? i - 1
                                : i
                            ),
                            i % 71 == 70 ? double.NaN
                                : i == 600 ? 1e9
                                : Math.Round(value / 2) * 2 + (i is > 900 and < 1200 ? 400 : 0)
                        )
                ),
        ];

    private static (IResumable, Func<Reading, object?>) Part<T>(T state, Func<T, Reading, object?> add)
        where T : IResumable => (state, reading => add(state, reading));

    private static SeriesMonitor Trained(MonitorOptions options, int count)
    {
        var monitor = new SeriesMonitor(options);
        foreach (var reading in Normal(count).Hourly())
        {
            monitor.Observe(reading, _ => { });
        }

        return monitor;
    }
}
