using static StreamEvt.Studies.EventTrials;

namespace StreamEvt.Tests;

/// <summary>The leaks preset, and sites.</summary>
public class LeakTests
{
    private static readonly MonitorOptions Site = MonitorOptions.Leaks with
    {
        Site = "pad",
        Emit = Emit.Alerts | Emit.Episodes,
    };

    [Fact]
    public void Every_metered_release_is_caught_at_once()
    {
        var folder = Paths.Shared("labelled/metec");
        var score = Score(Site, Read($"{folder}/readings.csv", MetecSensors), folder);
        Assert.Equal(17, score.Caught);
        Assert.InRange(score.MedianDelay?.TotalMinutes ?? double.NaN, 0, 1.5);
        Assert.InRange(score.False.Count, 0, 3);
        Assert.InRange(score.Episodes, 17, 33);
        Assert.InRange(score.QuietTimeInAlert ?? double.NaN, 0, 0.05);
    }

    [Theory]
    [InlineData(SimulationKind.Normal, 0)]
    [InlineData(SimulationKind.Normal, 0.5)]
    [InlineData(SimulationKind.Normal, 2)]
    [InlineData(SimulationKind.Normal, 4)]
    [InlineData(SimulationKind.Student, 0)]
    public void Plume_free_noise_raises_no_more_episodes_than_asked(SimulationKind kind, double step)
    {
        var values = Draw(kind, 100_000).Select(value => step > 0 ? Math.Round(value / step) * step : value);
        Assert.InRange(EpisodesOf(MonitorOptions.Leaks, ByMinute("k", values)).Count, 0, 100);
    }

    [Fact]
    public void Plumes_that_are_there_half_of_the_time_never_become_normal()
    {
        var values = Normal(20_000).Select((value, i) => i % 400 >= 200 ? value + 30 + 10 * Math.Sin(i) : value);
        var episodes = EpisodesOf(MonitorOptions.Leaks, ByMinute("k", values));
        Assert.Equal(
            Enumerable.Range(0, 50).Select(plume => 201L + 400 * plume),
            episodes.Select(episode => episode.StartIndex)
        );
    }

    [Theory]
    [InlineData(0.001, 0)]
    [InlineData(0.015, 0)]
    [InlineData(0.015, 1)]
    [InlineData(0.05, 1)]
    public void Plumes_are_caught_where_rounding_hides_the_noise(double noise, double flutter)
    {
        var values = Normal(6000)
            .Select(
                (value, i) =>
                    Math.Round(2 + noise * value + (i % 1000 is >= 500 and < 530 ? 5 + flutter * Math.Sin(i) : 0), 1)
            );
        Assert.Equal([501, 1501, 2501, 3501, 4501, 5501], Starts(values));
    }

    [Theory]
    [InlineData(30, 200)]
    [InlineData(240, 200)]
    [InlineData(240, 0)]
    public void A_start_within_a_plume_is_forgotten(int length, double flutter)
    {
        var values = Normal(2000)
            .Select(
                (value, i) => value + (i < length ? 250 + flutter * Math.Sin(i) : 0) + (i == 2 * length + 100 ? 50 : 0)
            );
        Assert.Equal([2 * length + 101], Starts(values));
    }

    [Theory]
    [InlineData(10)]
    [InlineData(60)]
    [InlineData(600)]
    public void The_end_of_a_dropout_is_no_leak(int length)
    {
        var values = Normal(3000)
            .Select((value, i) => value + (i >= 1000 && i < 1000 + length ? 0 : 100) + (i == 1700 ? 50 : 0));
        Assert.Equal([1701], Starts(values));
    }

    [Fact]
    public void A_step_that_lasts_a_day_becomes_the_new_background()
    {
        var values = Normal(6000).Select((value, i) => value + (i >= 1000 ? 500 : 0) + (i == 5000 ? 40 : 0));
        var episodes = EpisodesOf(MonitorOptions.Leaks, ByMinute("k", values));
        Assert.Equal(
            [(1001, CloseReason.Shift), (5001, CloseReason.Recovered)],
            episodes.Select(episode => (episode.StartIndex, episode.Reason))
        );
    }

    [Fact]
    public void A_plume_that_passes_several_sensors_is_one_episode_with_its_members()
    {
        var records = Site.Run(Pad());
        Assert.All(records.OfType<Alert>(), alert => Assert.Equal("pad", alert.Key));
        var episodes = records.OfType<EpisodeRecord>().ToList();
        Assert.Equal(
            [(300, 339), (700, 709)],
            episodes.Select(episode => (Minute(episode.Start), Minute(episode.End)))
        );
        Assert.Equal(["b", "a"], episodes[0].Members?.Select(member => member.Key));
        Assert.Equal(["c"], episodes[1].Members?.Select(member => member.Key));
        Near(200, episodes[0].Rise, 4);
        Assert.Equal([1, 2], episodes.Select(episode => episode.Rarity?.Rank));
        Assert.Equal(episodes.Select(episode => episode.Id), records.Alerts(AlertEvent.Open).Select(alert => alert.Id));
    }

    [Fact]
    public void A_sensor_that_dies_in_a_plume_does_not_hold_its_site_open()
    {
        var readings = Pad().Where(reading => reading.Key != "b" || Minute(reading.Time) < 335);
        var episodes = Site.Run(readings).OfType<EpisodeRecord>().ToList();
        Assert.Equal(
            [(300, 334), (700, 709)],
            episodes.Select(episode => (Minute(episode.Start), Minute(episode.End)))
        );
        Assert.InRange(Minute(episodes[0].Time), 364, 370);
    }

    [Fact]
    public void Nor_does_it_where_the_quiet_time_is_a_count()
    {
        var readings = Pad().Where(reading => reading.Key != "b" || Minute(reading.Time) < 335);
        var episodes = (Site with { Quiet = Extent.Of(30) }).Run(readings).OfType<EpisodeRecord>();
        Assert.Equal([300, 700], episodes.Select(episode => Minute(episode.Start)));
    }

    [Fact]
    public void A_gap_of_a_night_parts_two_episodes()
    {
        var readings = Pad()
            .Select(reading =>
                Minute(reading.Time) < 305 ? reading : reading with { Time = reading.Time?.AddHours(12) }
            );
        Assert.Equal(
            [300, 1025, 1420],
            Site.Run(readings).OfType<EpisodeRecord>().Select(episode => Minute(episode.Start))
        );
    }

    [Fact]
    public void A_site_is_saved_with_the_state_and_is_the_same_on_threads()
    {
        var expected = Site.Run(Pad()).Json();
        var records = new List<MonitorRecord>();
        var monitors = new MonitorSet(Site);
        foreach (var batch in Pad().Chunk(7))
        {
            monitors.Observe(batch, records.Add);
            var saved = monitors.Save();
            monitors = new(Site);
            monitors.Restore(saved);
        }

        monitors.Complete(records.Add);
        Assert.Equal(expected, records.Json());

        var threaded = new List<MonitorRecord>();
        var shared = new MonitorSet(Site);
        Array.ForEach([.. Pad().Chunk(1200)], batch => shared.Observe(batch, threads: 2, threaded.Add));
        shared.Complete(threaded.Add);
        Assert.Equal(expected, threaded.Json());
    }

    [Fact]
    public void Members_that_do_not_arrive_together_are_named() =>
        Assert.Contains(Site.Run(Pad().OrderBy(reading => reading.Key)), record =>
            record is Notice { Kind: NoticeKind.SiteApart }
        );

    private static long[] Starts(IEnumerable<double> values) =>
        [.. EpisodesOf(MonitorOptions.Leaks, ByMinute("k", values)).Select(episode => episode.StartIndex)];

    private static int Minute(DateTimeOffset? time) => (int)((time - Start)?.TotalMinutes ?? -1);

    private static Reading[] ByMinute(string key, IEnumerable<double> values) =>
        [.. values.Select((value, i) => new Reading(key, Start.AddMinutes(i), value))];

    /// <summary>One plume passes a and then b, and a later one passes c.</summary>
    private static Reading[] Pad()
    {
        static Reading[] Sensor(string key, int from, double size) =>
            ByMinute(
                key,
                Normal(1000, seed: key[0]).Select((value, i) => i >= from && i < from + 10 ? value + size : value)
            );
        return
        [
            .. Sensor("a", 300, 100)
                .Concat(Sensor("b", 330, 200))
                .Concat(Sensor("c", 700, 50))
                .OrderBy(reading => reading.Time),
        ];
    }
}
