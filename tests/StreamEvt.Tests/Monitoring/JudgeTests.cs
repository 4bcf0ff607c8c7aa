using StreamEvt.Studies;
using static StreamEvt.Studies.EventTrials;

namespace StreamEvt.Tests;

/// <summary>The judges catch the events that matter, within one budget.</summary>
public class JudgeTests
{
    private static readonly MonitorOptions Sensor = MonitorOptions.Sensor;

    public static TheoryData<string> HourlySeries => new(EventTrials.Hourly);

    public static TheoryData<string> DailySeries => new(Daily);

    [Theory]
    [MemberData(nameof(HourlySeries))]
    public void The_largest_rises_and_added_plumes_are_caught_within_the_budget(string name)
    {
        var readings = Paths.Series(name);
        var rises = Rises(readings);
        var episodes = EpisodesOf(Sensor, readings);
        Assert.InRange(LargestCaught(episodes, rises), 9, 10);
        Assert.InRange(PerThousand(episodes, readings.Length), 0.6, 1.3);
        Assert.InRange(Enumerable.Range(1, 4).Average(seed => PlumesCaught(Sensor, readings, rises, seed)), 0.9, 1);
    }

    [Theory]
    [MemberData(nameof(DailySeries))]
    public void Daily_series_stay_within_the_budget(string name)
    {
        var readings = Paths.Series(name);
        Assert.InRange(PerThousand(EpisodesOf(Sensor, readings), readings.Length), 0.5, 1.5);
    }

    [Theory]
    [InlineData(SimulationKind.Normal)]
    [InlineData(SimulationKind.Uniform)]
    [InlineData(SimulationKind.Pareto)]
    public void Independent_values_stay_within_the_budget(SimulationKind kind) =>
        Assert.InRange(PerThousand(EpisodesOf(Sensor, Draw(kind, 300_000).Hourly()), 300_000), 0.9, 1.5);

    [Fact]
    public void A_small_long_rise_is_caught_nine_times_in_ten()
    {
        Assert.InRange(Enumerable.Range(1, 50).Count(seed => CatchesLongRise(Sensor, 3000, seed)), 45, 50);
        var surpriseOnly = Sensor with { Judges = Judge.Surprise };
        Assert.InRange(Enumerable.Range(1, 50).Count(seed => CatchesLongRise(surpriseOnly, 3000, seed)), 0, 40);
    }

    [Theory]
    [InlineData(Judge.Surprise, Cause.Surprise)]
    [InlineData(Judge.Size, Cause.Size)]
    [InlineData(Judge.Sustained, Cause.Sustained)]
    public void Each_alert_names_its_judge(Judge judge, Cause cause)
    {
        var alerts = (Sensor with { Judges = judge }).Run(Plume(6000, size: 8, length: 12)).OfType<Alert>().ToList();
        Assert.Contains(alerts, alert => alert is { Event: AlertEvent.Open, Index: > 6000 and <= 6012 });
        Assert.All(alerts, alert => Assert.Equal(cause, alert.Cause));
        Assert.All(alerts.Where(alert => alert.Event != AlertEvent.Close), alert =>
            Assert.True(alert.Value > alert.Level)
        );
    }

    [Theory]
    [InlineData(0.5, 150)]
    [InlineData(0.7, 48)]
    [InlineData(0.7, 300)]
    [InlineData(1.5, 5)]
    [InlineData(2.5, 48)]
    [InlineData(10, 12)]
    [InlineData(1e4, 1)]
    [InlineData(1e4, 300)]
    [InlineData(-30, 48)]
    public void An_event_leaves_later_levels_near_where_they_would_have_been(double size, int length)
    {
        foreach (var kind in new[] { SimulationKind.Normal, SimulationKind.Student })
        {
            Assert.All([1, 2, 3], seed => Assert.InRange(Lift(Sensor, Draw(kind, 6000, seed), size, length), 0.8, 1.5));
        }
    }

    [Fact]
    public void A_rise_after_two_overflows_alerts()
    {
        var values = Normal(9000)
            .Select(
                (value, i) =>
                    i switch
                    {
                        >= 6000 and < 6030 or >= 6500 and < 6520 => 65_535,
                        >= 6800 and < 6810 => 450 + value,
                        _ => 420 + value,
                    }
            );
        var records = (Sensor with { Emit = Emit.Alerts | Emit.Readings }).Run(values);
        Assert.Contains(records.Alerts(AlertEvent.Open), alert => alert.Index == 6801);
        Assert.InRange(records.Readings()[6700].Levels[0].Value, 422, 425);
    }

    [Fact]
    public void A_limit_alerts_during_warm_up_and_stays_open_on_a_plateau()
    {
        var values = Normal(2000).Select((value, i) => i == 3 || i >= 1500 ? value + 50 : value);
        var closed = (Sensor with { Limit = 20 })
            .Run(values)
            .Alerts(AlertEvent.Close)
            .FindAll(alert => alert.Cause == Cause.Limit);
        Assert.Equal(
            [(4, CloseReason.Recovered), (1501, CloseReason.EndOfInput)],
            closed.Select(alert => (alert.StartIndex ?? 0, alert.Reason ?? default))
        );
        Assert.Equal(20, closed[0].Level);
    }

    [Fact]
    public void A_limit_that_is_passed_within_an_episode_escalates_it()
    {
        var records = (Sensor with { Limit = -20, Tail = Tail.Lower }).Run([.. Normal(3000), -10, -30, .. Normal(20)]);
        var alerts = records.OfType<Alert>().Where(alert => alert.Index > 3000);
        Assert.Equal([Cause.Surprise, Cause.Limit, Cause.Limit], alerts.Select(alert => alert.Cause));
    }

    [Fact]
    public void Values_outside_the_range_are_rejected_and_levels_stay_inside()
    {
        var options = Sensor.At(0.01, 1e-6) with
        {
            Range = new(0, 1),
            Tail = Tail.Both,
            Emit = Emit.Readings | Emit.Estimates,
        };
        var records = options.Run([.. Draw(SimulationKind.Uniform, 2000), 1.5, -0.1, 1, 0]);
        Assert.Equal((2002, 2), (records.Summary().Readings, records.Summary().Rejected));
        Assert.Contains(records.OfType<Notice>(), notice =>
            notice.Message.Contains("1.5 is outside the range 0 to 1", StringComparison.Ordinal)
        );
        var levels = records
            .Readings()
            .SelectMany(reading => reading.Levels)
            .Concat(records.OfType<EstimateRecord>().SelectMany(estimate => estimate.Levels));
        Assert.All(levels, level =>
            Assert.All([level.Value, level.Lower ?? 0, level.Upper ?? 0, level.ExpectedShortfall ?? 0], bound =>
                Assert.InRange(bound, 0, 1)
            )
        );
    }

    [Theory]
    [InlineData(null, 2)]
    [InlineData("20", 1)]
    [InlineData("1d", 1)]
    [InlineData("3h", 2)]
    public void The_quiet_time_decides_whether_two_spikes_are_one_episode(string? quiet, int episodes)
    {
        var options = Sensor with { Quiet = quiet is null ? null : Extent.Parse(quiet) };
        var records = options.Run([.. Normal(3000), 20, .. new double[12], 20, .. new double[30]]);
        Assert.Equal(episodes, records.Alerts(AlertEvent.Close).Count(alert => alert.Peak == 20));
    }

    private static IEnumerable<double> Plume(int start, double size, int length) =>
        Normal(start + 200).Select((value, i) => i >= start && i < start + length ? value + size : value);
}
