using StreamEvt.Studies;
using static StreamEvt.Studies.SeasonTrials;

namespace StreamEvt.Tests;

/// <summary>The rate holds at every hour, in every season and in every wind.</summary>
public class SeasonTests
{
    private static readonly MonitorOptions Sensor = MonitorOptions.Sensor;
    private static readonly MonitorOptions Windy = Sensor with { Covariates = [new("wind")] };

    [Theory]
    [MemberData(nameof(JudgeTests.HourlySeries), MemberType = typeof(JudgeTests))]
    public void Real_series_keep_their_rate_in_each_part_of_the_day(string name) =>
        AssertKept(ByGroup(Sensor, Paths.Series(name), PartOfDay));

    [Theory]
    [InlineData("mauna_loa_co2")]
    [InlineData("tippecanoe_flow")]
    public void Real_series_keep_their_rate_in_each_season(string name) =>
        AssertKept(ByGroup(Sensor, Paths.Series(name), Season));

    [Theory]
    [InlineData("dongsi")]
    [InlineData("dingling")]
    public void Real_series_keep_their_rate_in_each_wind(string site)
    {
        var readings = WithCovariates(Paths.Shared($"wide/beijing_{site}.csv"), "no2", "wind_speed");
        AssertKept(ByGroup(Windy, readings, Thirds(readings)));
    }

    [Fact]
    public void The_river_s_lower_tail_keeps_its_rate() =>
        RateTests.KeepsItsRate("tippecanoe_flow", Sensor with { Tail = Tail.Lower });

    [Fact]
    public void A_daily_cycle_in_the_mean_and_the_spread_is_learnt()
    {
        static double Wave(int hour) => Math.Cos(Math.Tau * hour / 24);
        var readings = Normal(40_000)
            .Select((value, hour) => 2 * Wave(hour) + Math.Exp(0.5 * Wave(hour)) * value)
            .Hourly();
        AssertKept(ByGroup(Sensor, readings, PartOfDay));
        Assert.DoesNotContain(ByGroup(Sensor with { Seasons = [] }, readings, PartOfDay)[1..5], count =>
            count.KeepsRate
        );

        var effect = Assert.Single(Sensor.At(0.01).Run(readings).Summary().Effects);
        Assert.Equal(Extent.Parse("1d"), effect.Period);
        Near(4, effect.Points[0].Middle - effect.Points[24].Middle, 0.7);
        NearInProportion(2 + 2.326 * Math.Exp(0.5), effect.Points[0].Level, 0.2);
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(0.9, 1)]
    [InlineData(0.9, 24)]
    [Trait("Category", "Long")]
    public void Noise_is_given_no_cycle(double memory, int hoursApart) => Assert.All([101, 102, 103], seed =>
        {
            var state = 0.0;
            var values = Normal(8000, seed).Select(value => state = memory * state + value).ToArray();
            Reading[] readings =
            [
                .. values.Select((value, i) => new Reading("k", Start.AddHours(i * hoursApart), value)),
            ];
            var options = Sensor with { Emit = Emit.Readings | Emit.Alerts };
            Assert.Equal((options with { Seasons = [] }).Run(readings).Json(), options.Run(readings).Json());
        });

    [Fact]
    public void A_cycle_of_any_length_can_be_asked_for_without_times()
    {
        Reading[] readings =
        [
            .. Normal(20_000).Select((value, i) => new Reading(value + 3 * Math.Sin(Math.Tau * i / 50)) { Line = i }),
        ];
        AssertKept(
            ByGroup(MonitorOptions.Raw with { Seasons = [Extent.Of(50)] }, readings, reading => reading.Line % 50 / 13)
        );
    }

    [Fact]
    public void A_direction_is_an_angle_and_a_missing_one_loses_no_reading()
    {
        var angles = Draw(SimulationKind.Uniform, 30_000, seed: 2)
            .Select((share, i) => i % 10 == 0 ? double.NaN : 360 * share);
        Reading[] readings =
        [
            .. Normal(30_000)
                .Zip(angles, (value, angle) =>
                    new Reading(value + (double.IsNaN(angle) ? 0 : 2 * Math.Cos(double.DegreesToRadians(angle))))
                    {
                        Covariates = [angle],
                    }
                ),
        ];
        var options = Sensor with { Covariates = [new("from") { IsDirection = true }] };
        AssertKept(ByGroup(options, readings, Thirds(readings)));
        Assert.Equal(
            30_000,
            options
                .Run(readings.Select((reading, i) => i % 7 == 0 ? reading with { Covariates = null } : reading))
                .Summary()
                .Readings
        );
    }

    [Fact]
    public void Seasons_and_covariates_are_saved_and_start_anew_when_they_change()
    {
        var winds = Normal(3000, seed: 2);
        var readings = Draw(SimulationKind.Methane, 3000)
            .Hourly()
            .Select((reading, i) => reading with { Value = reading.Value + 9 * winds[i], Covariates = [winds[i]] })
            .ToArray();
        var options = Windy with { Emit = Emit.Readings, Lateness = TimeSpan.FromHours(2) };
        var records = new List<MonitorRecord>();
        var monitors = new MonitorSet(options);
        foreach (var batch in readings.Chunk(37))
        {
            monitors.Observe(batch, records.Add);
            var saved = monitors.Save();
            monitors = new(options);
            monitors.Restore(saved);
        }

        var other = new MonitorSet(Sensor with { Covariates = [new("heat")] });
        other.Restore(monitors.Save());
        Assert.Empty(other.GetSummaries().Single().Effects.SelectMany(effect => effect.Points));

        monitors.Complete(records.Add);
        Assert.Equal(options.Run(readings).Json(), records.Json());
        Assert.Contains(records.Summary().Effects, effect => effect is { Covariate.Name: "wind", Points.Count: > 0 });
    }

    [Theory]
    [InlineData(12)]
    [InlineData(-12)]
    public void After_a_long_gap_the_old_baseline_is_not_trusted(double move)
    {
        var readings = Normal(4000)
            .Select(
                (value, i) => new Reading("k", Start.AddHours(i < 3000 ? i : i + 2000), i < 3000 ? value : value + move)
            );
        var records = (Sensor with { Tail = Tail.Both, Emit = Emit.Alerts | Emit.Readings }).Run(readings);
        Assert.DoesNotContain(records.Alerts(AlertEvent.Open), alert => alert.Index is > 3000 and < 3100);
        Assert.Equal(TailStatus.WarmingUp, records.Readings()[3000].Status);
        Near(move + 3.1, records.Readings()[3030].Levels[0].Value, 1.5);
    }

    [Theory]
    [InlineData(0, 300)]
    [InlineData(5, 299)]
    public void With_blocks_the_summary_forecasts_the_first_day_that_is_not_full(int hoursShort, int day)
    {
        var values = Draw(SimulationKind.Methane, 24 * 301 + 1);
        var options = Sensor with { Model = Model.GumbelAr, Emit = Emit.Readings };
        var forecast = options.Run(values[..(24 * 300 - hoursShort)]).Summary().Forecast;
        Assert.Equal(Start.AddDays(day), forecast?.Start);
        Assert.Equal(options.Run(values).Readings()[day].Levels, forecast?.Levels);
    }

    private static void AssertKept(GroupCount[] groups) =>
        Assert.All(groups, count => Assert.True(count.KeepsRate, $"{count}"));
}
