namespace StreamEvt.Tests;

/// <summary>A clock that goes wrong costs the readings that it dated, and no others.</summary>
public class WildTimeTests
{
    private static readonly MonitorOptions Sensor = MonitorOptions.Sensor;

    [Theory]
    [InlineData(1000)]
    [InlineData(1000, 1001)]
    [InlineData(1000, 1001, 1002)]
    [InlineData(1000, 1001, 1002, 1003, 1004, 1005, 1006)]
    [InlineData(1, 700, 1500)]
    public void Times_far_in_the_future_are_rejected_and_the_rest_are_kept(params int[] places)
    {
        var summary = Sensor.Run(WithWildTimes(2000, places)).Summary();
        Assert.Equal(2000 - places.Length, summary.Readings);
        Assert.Equal(places.Length, summary.Rejected);
        Assert.Equal(0, summary.Late);
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(1000, 130)]
    public void A_series_comes_back_from_wild_times_that_were_believed(int first, int count)
    {
        var records = Sensor.Run(WithWildTimes(2000, [.. Enumerable.Range(first, count)]));
        Assert.Equal(2000, records.Summary().Readings);
        Assert.Contains(records.OfType<Notice>(), notice =>
            notice.Message.Contains("were wild", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void A_window_of_time_slides_on_after_them()
    {
        var readings = WithWildTimes(6000, [.. Enumerable.Range(1000, 130)]);
        var options = MonitorOptions.Raw with { Window = Extent.Parse("30d") };
        var summary = options
            .Run(readings.Select((reading, i) => reading with { Value = reading.Value + (i < 3000 ? 100 : 0) }))
            .Summary();
        Assert.InRange(summary.Exceedances[0].Level ?? 0, 2, 6);
    }

    [Fact]
    public void A_real_gap_loses_nothing()
    {
        var readings = Normal(2000)
            .Hourly()
            .Select((reading, i) => i < 1000 ? reading : reading with { Time = reading.Time?.AddYears(12) });
        Assert.Equal(2000, Sensor.Run(readings).Summary().Readings);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_state_that_ends_on_a_wild_time_goes_on(bool wasCompleted)
    {
        var readings = WithWildTimes(2000, [999]);
        var first = new MonitorSet(Sensor);
        first.Observe(readings.AsSpan(0, 1000), _ => { });
        if (wasCompleted)
        {
            first.Complete(_ => { });
        }

        var summary = Resume(first.Save(), readings[1000..]);
        Assert.Equal(2000, summary.Readings + summary.Rejected);
        Assert.InRange(summary.Rejected, 0, 1);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(6)]
    [InlineData(130)]
    public void An_input_with_wild_times_can_be_given_again_as_it_grows(int count)
    {
        var readings = WithWildTimes(1500, [.. Enumerable.Range(500, count)]);
        var first = new MonitorSet(Sensor);
        first.Observe(readings.AsSpan(0, 1000), _ => { });
        var summary = Resume(first.Save(), readings);
        Assert.Equal(1000, summary.Skipped);
        Assert.Equal(0, summary.Late);
    }

    [Fact]
    public void A_replay_learns_what_one_run_would_and_no_sound_reading_is_lost()
    {
        foreach (var seed in Enumerable.Range(0, 300))
        {
            var random = new Random(seed);
            var readings = Normal(1500).Hourly();
            var sound = readings.Length;
            for (var start = 100; start < 1300; start += 300)
            {
                sound -= Derange(readings.AsSpan(start, 150), random);
            }

            var unbroken = Sensor.Run(readings).Summary();
            var first = new MonitorSet(Sensor);
            first.Observe(readings.AsSpan(0, random.Next(1, 1501)), _ => { });
            var resumed = Resume(first.Save(), readings);
            Assert.True(unbroken.Readings >= sound, $"Seed {seed} lost readings.");
            Assert.Equal((seed, unbroken.Readings), (seed, resumed.Readings));
        }
    }

    [Fact]
    public void A_late_reading_within_a_real_gap_does_not_end_the_skipping()
    {
        var hours = Normal(3000).Hourly();
        Reading[] readings = [.. hours[..500], .. hours[2500..2700], hours[501], .. hours[2700..]];
        var first = new MonitorSet(Sensor);
        first.Observe(readings, _ => { });
        var summary = Resume(first.Save(), readings);
        Assert.Equal((1000, 1, 1001), (summary.Readings, summary.Late, summary.Skipped));
    }

    [Fact]
    public void A_last_time_that_is_some_hours_ahead_hides_no_new_readings()
    {
        Reading[] readings = [.. Normal(1500).Select((value, i) => new Reading("k", Start.AddMinutes(i), value))];
        var first = new MonitorSet(Sensor);
        first.Observe([.. readings[..1000], new("k", Start.AddMinutes(1700), 0)], _ => { });
        Assert.Equal(1501, Resume(first.Save(), readings).Readings);
    }

    /// <summary>The first release saved it after 1,000 hourly readings, of which the last was dated 2099.</summary>
    [Fact]
    public void So_does_one_of_format_version_1()
    {
        var saved = File.ReadAllBytes(
            Path.Combine(Paths.Root, "tests", "StreamEvt.Tests", "Fixtures", "v1", "wild-time.snapshot")
        );
        Assert.Equal(2000, Resume(saved, Normal(2000).Hourly()[1000..]).Readings);
    }

    private static Summary Resume(byte[] saved, Reading[] rest)
    {
        var records = new List<MonitorRecord>();
        var monitors = new MonitorSet(Sensor);
        monitors.Restore(saved);
        monitors.SkipKnownInput();
        monitors.Observe(rest, records.Add);
        monitors.Complete(records.Add);
        return records.Summary();
    }

    /// <summary>Moves a run of times ahead, by one leap or by several, and says how many.</summary>
    private static int Derange(Span<Reading> readings, Random random)
    {
        var count = random.GetItems([1, 2, 3, 4, 9, 40, 150], 1)[0];
        var leapEvery = random.GetItems([1, 5, 1000], 1)[0];
        var years = 0;
        for (var i = 0; i < count; i++)
        {
            years = i % leapEvery == 0 ? random.GetItems([2, 5, 20, 75, 300], 1)[0] : years;
            readings[i] = readings[i] with { Time = readings[i].Time?.AddYears(years) };
        }

        return count;
    }

    private static Reading[] WithWildTimes(int count, int[] places)
    {
        var readings = Normal(count).Hourly();
        foreach (var place in places)
        {
            readings[place] = readings[place] with { Time = readings[place].Time?.AddYears(75) };
        }

        return readings;
    }
}
