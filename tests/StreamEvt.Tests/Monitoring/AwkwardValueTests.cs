namespace StreamEvt.Tests;

/// <summary>Values that break other tools.</summary>
public class AwkwardValueTests : EveryModel
{
    [Theory]
    [MemberData(nameof(Models))]
    [Trait("Category", "Long")]
    public void A_change_of_unit_or_origin_gives_the_same_alerts(string model)
    {
        var values = Draw(SimulationKind.Methane, 12_000);
        var plain = Options(model).Run(values);
        Assert.NotEmpty(plain.OfType<Alert>());
        foreach (var (factor, offset) in new[] { (1e-10, 0.0), (1e10, 0), (1, 1e6) })
        {
            var changed = Options(model).Run(values.Select(value => value * factor + offset));
            Assert.Equal(
                plain.OfType<Alert>().Select(alert => (alert.Id, alert.Event, alert.Time)),
                changed.OfType<Alert>().Select(alert => (alert.Id, alert.Event, alert.Time))
            );
            Assert.All(plain.Readings().Zip(changed.Readings()).Skip(500), pair =>
                NearInProportion(pair.First.Levels[0].Value, (pair.Second.Levels[0].Value - offset) / factor, 1e-6)
            );
        }
    }

    [Theory]
    [MemberData(nameof(ModelsAndPresets))]
    public void A_constant_series_gives_no_alert(string model, Preset preset)
    {
        var records = Options(model, preset).Run(Enumerable.Repeat(7.5, 12_000));
        Assert.Empty(records.OfType<Alert>());
        Assert.Equal(TailStatus.Flat, records.Summary().Status);
        Assert.All(records.Readings().SelectMany(reading => reading.Levels), level => Assert.Equal(7.5, level.Value));
    }

    [Theory]
    [MemberData(nameof(ModelsAndPresets))]
    public void A_sensor_that_sticks_and_recovers_gives_no_flood(string model, Preset preset)
    {
        var records = Options(model, preset)
            .Run([.. Normal(5000), .. Enumerable.Repeat(0.3, 8000), .. Normal(2000, seed: 2)]);
        Assert.DoesNotContain(records.Alerts(AlertEvent.Open), alert => alert.Index is > 5000 and <= 13_000);
        Assert.Equal(TailStatus.Stuck, records.Readings()[9000].Status);
        Assert.InRange(records.Readings().Skip(13_000).Hits(), 0, 7);
    }

    [Theory]
    [MemberData(nameof(ModelsAndPresets))]
    public void A_flat_start_gives_no_flood_when_the_series_comes_alive(string model, Preset preset) =>
        Assert.InRange(
            Options(model, preset).Run([.. Enumerable.Repeat(0.0, 3000), .. Normal(3000)]).Summary().Episodes,
            0,
            10
        );

    [Theory]
    [MemberData(nameof(ModelsAndPresets))]
    public void One_step_after_a_long_constant_is_not_all_but_impossible(string model, Preset preset)
    {
        double[] values = [.. Enumerable.Repeat(20.0, 10_000), 20.1];
        Near(1e-4, Options(model, preset).Run(values).Readings()[^1].Probability, 1e-6);
        Assert.Empty((Options(model, preset) with { MinRise = 0.5 }).Run(values).OfType<Alert>());
        Assert.NotEmpty((Options(model, preset) with { MinRise = 0.5 }).Run([.. values, 25]).OfType<Alert>());
    }

    [Theory]
    [MemberData(nameof(ModelsAndPresets))]
    [Trait("Category", "Long")]
    public void Rounded_values_and_rainfall_exceed_no_more_often_than_asked(string model, Preset preset)
    {
        var (normal, wet) = (Normal(30_000), Draw(SimulationKind.Exponential, 30_000, seed: 2));
        IEnumerable<double>[] streams =
        [
            normal.Select(value => Math.Round(2 * value) / 2),
            normal.Select(value => Math.Clamp(Math.Round(value), -1, 2)),
            normal.Zip(wet, (value, amount) => value > 1.28 ? Math.Round(5 * amount, 1) : 0),
            normal.Zip(wet, (value, amount) => value > 2 ? amount : 0),
        ];
        Assert.All(streams, stream =>
            Assert.All(Options(model, preset).At(0.01, 0.001).Run(stream).Summary().Exceedances, count =>
                Assert.InRange(count.Seen, 0, count.Expected + 3 * Math.Sqrt(count.Expected))
            )
        );
    }

    [Theory]
    [MemberData(nameof(ModelsAndPresets))]
    public void A_saturated_sensor_is_named(string model, Preset preset) =>
        Assert.Equal(
            TailStatus.Saturated,
            Options(model, preset).Run(Normal(6000).Select(value => Math.Min(value, 2))).Summary().Status
        );

    [Fact]
    public void Saturated_values_are_censored_so_the_level_is_that_of_the_true_ones()
    {
        var values = Draw(SimulationKind.Exponential, 100_000).Select(value => Math.Min(value, 5.5));
        var levels = Options("pot", Preset.Raw)
            .Run(values)
            .Readings()
            .Skip(10_000)
            .Select(reading => reading.Levels[0].Value);
        NearInProportion(Math.Log(1000), levels.Average(), 0.1);
    }

    [Theory]
    [MemberData(nameof(ModelsAndPresets))]
    public void A_huge_glitch_alerts_and_leaves_the_levels_where_they_were(string model, Preset preset)
    {
        var values = Normal(7000);
        var clean = Options(model, preset).Run(values).Readings();
        foreach (var place in new[] { 0, 100, 5000 })
        {
            var records = Options(model, preset).Run(values.Select((value, i) => i == place ? 1e12 : value));
            Assert.Equal(
                clean[place].Levels.Count > 0,
                records.Alerts(AlertEvent.Open).Exists(alert => alert.Value == 1e12)
            );
            var spoilt = records.Readings();
            NearInProportion(
                1,
                Enumerable.Range(place + 500, 1000).Average(i => spoilt[i].Levels[0].Value / clean[i].Levels[0].Value),
                0.15
            );
        }
    }

    [Theory]
    [MemberData(nameof(ModelsAndPresets))]
    public void A_spike_during_warm_up_is_not_judged_and_levels_come_soon(string model, Preset preset)
    {
        var readings = Options(model, preset).Run(Normal(600).Select((value, i) => i == 10 ? 1000 : value)).Readings();
        Assert.Equal(
            (TailStatus.WarmingUp, null, 0),
            (readings[10].Status, readings[10].Probability, readings[10].Levels.Count)
        );
        Assert.InRange(readings[499].Levels[0].Value, 2, 12);
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void Negative_values_work_and_a_price_of_zero_or_less_is_rejected_by_name(string model)
    {
        Assert.InRange(
            Options(model).Run(Normal(3000).Select(value => value - 100)).Readings()[^1].Levels[0].Value,
            -98,
            -92
        );

        var prices = Draw(SimulationKind.Prices, 1000);
        (prices[500], prices[600]) = (0, -37.6);
        var records = Options(model, Preset.Prices).Run(prices);
        Assert.Equal((998, 2, 997), (records.Summary().Readings, records.Summary().Rejected, records.Readings().Count));
        Assert.Contains(records.OfType<Notice>(), notice =>
            notice.Message.Contains("-37.6 is not positive", StringComparison.Ordinal)
        );
        Assert.Equal(Math.Log(prices[499] / prices[501]), records.Readings()[499].Value);
    }

    [Theory]
    [MemberData(nameof(ModelsAndPresets))]
    public void A_tiny_risk_gives_finite_ordered_levels_marked_as_far(string model, Preset preset)
    {
        foreach (var kind in new[] { SimulationKind.Uniform, SimulationKind.Pareto })
        {
            var levels = Options(model, preset).At(1e-3, 1e-6, 1e-9).Run(Draw(kind, 6000)).Readings()[^1].Levels;
            Assert.True(
                levels[0].Value < levels[1].Value
                    && levels[1].Value < levels[2].Value
                    && double.IsFinite(levels[2].Value)
            );
            Assert.Equal([false, true, true], levels.Select(level => level.IsExtrapolated));
        }
    }

    [Theory]
    [MemberData(nameof(ModelsAndPresets))]
    public void Values_of_any_size_in_any_order_give_no_NaN(string model, Preset preset)
    {
        var random = new SeededRandom(3);
        var values = Enumerable
            .Range(0, 8000)
            .Select(i =>
                (i / 700 % 4) switch
                {
                    0 => random.Normal(),
                    1 => random.Normal() * Math.Pow(10, random.Below(600) - 300),
                    2 => i,
                    _ => -i * 1e-200,
                }
            );
        var records = (Options(model, preset) with { Tail = Tail.Both }).Run(values);
        Assert.All(records.Readings(), reading =>
            Assert.True(
                reading.Probability is null or (> 0 and <= 1)
                    && reading.Levels.All(level => double.IsFinite(level.Value))
            )
        );
    }
}
