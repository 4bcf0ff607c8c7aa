namespace StreamEvt.Tests;

public class EpisodeTests : EveryModel
{
    [Theory]
    [MemberData(nameof(Models))]
    [Trait("Category", "Long")]
    public void A_plume_is_one_episode_opened_on_the_way_up(string model) => Assert.All(Enumerable.Range(1, 10), seed =>
        {
            var values = Normal(6200, seed)
                .Select((value, i) => value + (i is >= 6000 and < 6048 ? Math.Min(8, (i - 5999) / 3.0) : 0));
            var records = Options(model).Run(values);
            var opened = Assert.Single(records.Alerts(AlertEvent.Open), alert => alert.Index is > 6000 and <= 6050);
            Assert.InRange(opened.Index, 6001, 6024);
            var closed = Assert.Single(records.Alerts(AlertEvent.Close), alert => alert.Id == opened.Id);
            Assert.Equal(CloseReason.Recovered, closed.Reason);
            Assert.InRange(closed.Index, 6049, 6075);
        });

    [Theory]
    [MemberData(nameof(ModelsAndPresets))]
    [Trait("Category", "Long")]
    public void A_lasting_step_is_one_episode_and_then_the_new_normal(string model, Preset preset)
    {
        var later = 0;
        foreach (var seed in Enumerable.Range(1, 6))
        {
            var records = Options(model, preset).At(0.005).Run(Step(seed));
            var closed = Assert.Single(records.Alerts(AlertEvent.Close), alert => alert.Index is > 6010 and <= 6104);
            Assert.Equal(CloseReason.Shift, closed.Reason);
            later += records.Readings().Skip(6110).Take(3000).Hits();
        }

        var steady = Enumerable
            .Range(1, 6)
            .Sum(seed =>
                Options(model, preset).At(0.005).Run(Normal(9200, seed)).Readings().Skip(6110).Take(3000).Hits()
            );
        Near(steady, later, 3 * Math.Sqrt(steady + 5));
    }

    [Theory]
    [MemberData(nameof(ModelsAndPresets))]
    public void Under_hold_a_step_stays_open_until_values_come_back(string model, Preset preset)
    {
        var options = Options(model, preset) with { OnShift = OnShift.Hold };
        var held = options.Run(Step(1));
        Assert.Equal(
            CloseReason.EndOfInput,
            Assert.Single(held.Alerts(AlertEvent.Close), alert => alert.Index > 6010).Reason
        );
        Assert.Equal(TailStatus.Holding, held.Readings()[^1].Status);

        var closed = options
            .Run([.. Step(1), .. Normal(100, seed: 9)])
            .Alerts(AlertEvent.Close)
            .First(alert => alert.Index > 6010);
        Assert.Equal(CloseReason.Recovered, closed.Reason);
        Assert.InRange(closed.Readings ?? 0, 3200, 3220);
    }

    [Fact]
    public void An_episode_opens_escalates_and_closes_under_one_id()
    {
        var options = Options("pot", Preset.Raw).At(0.01, 1e-5);
        var alerts = options
            .Run([.. Normal(5000), .. new double[10], 2.9, 0, 9, 4, .. new double[10]])
            .OfType<Alert>()
            .Where(alert => alert.Index > 5010)
            .ToList();
        Assert.Equal(
            [(AlertEvent.Open, 2.9, 0.01), (AlertEvent.Escalate, 9, 1e-5), (AlertEvent.Close, 0, 1e-5)],
            alerts.Select(alert => (alert.Event, alert.Value, alert.Risk))
        );
        Assert.Single(alerts.DistinctBy(alert => alert.Id));
        Assert.Equal((9, 4, TimeSpan.FromHours(3)), (alerts[2].Peak, alerts[2].Readings, alerts[2].Duration));
        NearInProportion(1 / alerts[0].Probability, alerts[0].ReturnPeriod?.TotalHours, 1e-6);
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void The_lower_tail_mirrors_the_upper_and_both_is_the_two(string model)
    {
        var values = Draw(SimulationKind.Student, 8000);
        var upper = Options(model).Run(values.Select(value => -value)).OfType<Alert>();
        var lower = (Options(model) with { Tail = Tail.Lower }).Run(values).OfType<Alert>().ToList();
        Assert.NotEmpty(lower);
        Assert.Equal(
            upper.Select(alert => (alert.Time, -alert.Level, alert.Probability)),
            lower.Select(alert => (alert.Time, alert.Level, alert.Probability))
        );
        Assert.Equal(
            lower,
            (Options(model) with { Tail = Tail.Both })
                .Run(values)
                .OfType<Alert>()
                .Where(alert => alert.Tail == Tail.Lower)
        );
    }

    [Fact]
    public void Top_and_exceedance_records_follow_the_values()
    {
        var values = Normal(10_000);
        var records = (
            MonitorOptions.Raw with
            {
                Emit = Emit.Top | Emit.Exceedances,
                TopCount = 3,
                Tail = Tail.Lower,
            }
        ).Run(values);
        Assert.Equal(values.Order().Take(3), records.OfType<TopRecord>().Last().Values.Select(kept => kept.Value));
        Assert.All(records.OfType<ExceedanceRecord>(), exceedance =>
            Assert.True(exceedance.Value < exceedance.Threshold)
        );
        Assert.InRange(records.OfType<ExceedanceRecord>().Count(exceedance => exceedance.Index > 2000), 320, 480);
    }

    private static IEnumerable<double> Step(int seed) =>
        Normal(9200, seed).Select((value, i) => i >= 6000 ? value + 10 : value);
}
