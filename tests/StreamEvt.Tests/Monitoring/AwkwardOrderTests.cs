namespace StreamEvt.Tests;

/// <summary>Times, gaps and missing values that break other tools.</summary>
public class AwkwardOrderTests : EveryModel
{
    [Theory]
    [MemberData(nameof(Models))]
    public void Levels_use_earlier_readings_only_and_repeat_exactly(string model)
    {
        var values = Draw(SimulationKind.Methane, 6000);
        var whole = Options(model).Run(values).Readings();
        Assert.Equal(whole.Take(3000).Json(), Options(model).Run(values[..3000]).Readings().Json());
        Assert.Equal(whole.Json(), Options(model).Run(values).Readings().Json());
        Assert.Equal(whole[3000].Levels, Options(model).Run([.. values[..3000], 1e6]).Readings()[3000].Levels);
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void Asking_changes_no_state(string model)
    {
        var monitor = new SeriesMonitor(Options(model));
        foreach (var reading in Normal(3000).Hourly())
        {
            monitor.Observe(reading, _ => { });
        }

        var before = monitor.Save();
        Assert.True(monitor.Probability(2) > monitor.Probability(5));
        Assert.Equal(
            (2, 1, 3000),
            (monitor.GetLevels().Count, monitor.GetEstimates().Count, monitor.GetSummary().Readings)
        );
        Assert.Equal(before, monitor.Save());
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void Missing_values_are_counted_by_key_and_touch_no_other_key(string model)
    {
        var good = Normal(2000).Hourly("good");
        double[] holes = [double.NaN, double.PositiveInfinity, double.NegativeInfinity];
        var records = Options(model)
            .Run(
                good.SelectMany((reading, i) => new[] { reading, reading with { Key = "dead", Value = holes[i % 3] } })
            );
        Assert.Equal(Options(model).Run(good).Json(), records.Where(record => record.Key == "good").Json());
        var dead = Assert.IsType<Summary>(Assert.Single(records, record => record.Key == "dead"));
        Assert.Equal((0, 2000), (dead.Readings, dead.Missing));
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void Position_stands_in_for_time_and_repeated_times_are_kept(string model)
    {
        var values = Normal(3000);
        var levels = Options(model)
            .Run(values)
            .Readings()
            .SelectMany(reading => reading.Levels)
            .Select(level => level.Value)
            .ToList();
        Assert.Equal(
            levels,
            Options(model)
                .Run(values.Select(value => new Reading(value)))
                .Readings()
                .SelectMany(reading => reading.Levels)
                .Select(level => level.Value)
        );
        var repeated = Options(model).Run(values.Select((value, i) => new Reading("k", Start.AddHours(i / 3), value)));
        Assert.Equal((3000, 0), (repeated.Readings().Count, repeated.Summary().Late));
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void A_late_reading_is_reordered_within_the_allowance_and_else_counted(string model)
    {
        var ordered = Normal(1500).Hourly();
        Reading[] swapped = [.. ordered[..700], ordered[701], ordered[702], ordered[700], .. ordered[703..]];
        Assert.Equal(
            Options(model).Run(ordered).Json(),
            (Options(model) with { Lateness = TimeSpan.FromHours(2) }).Run(swapped).Json()
        );
        var strict = Options(model).Run(swapped);
        Assert.Equal((1499, 1), (strict.Summary().Readings, strict.Summary().Late));
        Assert.Contains(strict, record => record is Notice { Kind: NoticeKind.Late });
    }

    /// <summary>Keeping a top sends every value the plain way.</summary>
    [Theory]
    [MemberData(nameof(ModelsAndPresets))]
    public void The_fast_path_gives_the_records_of_its_plain_twin(string model, Preset preset)
    {
        var values = Draw(SimulationKind.Methane, 6000)
            .Select((value, i) => i / 1000 % 2 == 0 ? value : Math.Round(value));
        var fast = Options(model, preset).At(0.01, 0.001) with { Emit = Emit.Alerts };
        var plain = fast with { Emit = Emit.Alerts | Emit.Top | Emit.Readings };
        var expected = plain.Run(values).Where(record => record is not (TopRecord or ReadingRecord));
        Assert.Equal(expected.Json(), fast.Run(values).Json());
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void A_gap_longer_than_a_time_window_empties_it_and_the_last_levels_stay(string model)
    {
        var readings = Normal(6000)
            .Select(
                (value, i) =>
                    new Reading("k", Start.AddHours(i < 3000 ? i : i + 9000), i < 3000 ? 20 + value : 5 + value / 2)
            );
        var records = (Options(model, Preset.Raw) with { Window = Extent.Parse("100d") }).Run(readings).Readings();
        Assert.Equal(TailStatus.TooFewExcesses, records[3005].Status);
        Assert.InRange(records[3005].Levels[0].Value, 22, 30);
        Assert.InRange(records[3500].Levels[0].Value, 6, 10);
    }

    [Fact]
    public void A_duration_without_times_is_named()
    {
        var records = (MonitorOptions.Sensor with { Window = Extent.Parse("90d") }).Run(
            Normal(50).Select(value => new Reading(value))
        );
        Assert.Equal((TailStatus.NeedsTimes, 50), (records.Summary().Status, records.Summary().Rejected));
    }
}
