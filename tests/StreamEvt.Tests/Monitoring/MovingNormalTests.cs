using static StreamEvt.Studies.EventTrials;

namespace StreamEvt.Tests;

/// <summary>A spike is told as it was, wherever a cycle or a step has taken the normal values.</summary>
public class MovingNormalTests
{
    private static readonly MonitorOptions Sensor = MonitorOptions.Sensor;

    [Theory]
    [InlineData(5)]
    [InlineData(20)]
    public void A_spike_at_the_trough_of_a_cycle_is_one_brief_episode(double amplitude)
    {
        const int At = 200 * 24 + 18;
        var values = Normal(6000).Select((noise, hour) => noise + amplitude * Math.Sin(Math.Tau * hour / 24)).ToArray();
        values[At] = 8 - amplitude;

        var episodes = EpisodesOf(Sensor, values.Hourly());
        var spike = Assert.Single(episodes, episode => episode.StartIndex == At + 1);
        Assert.Equal(values[At], spike.Peak);
        Near(8, spike.Rise, 1);
        Assert.Equal(1, spike.Rarity?.Rank);
        Assert.All(episodes.Where(episode => episode.StartIndex > 1000), episode =>
            Assert.InRange(episode.Readings, 1, 50)
        );
    }

    [Theory]
    [InlineData(10, 150)]
    [InlineData(50, 150)]
    [InlineData(50, 600)]
    public void After_a_step_down_a_spike_is_caught_with_its_rise(double step, int lag)
    {
        var values = Normal(5000).Select((noise, i) => i < 4000 ? noise : noise - step).ToArray();
        values[4000 + lag] = 10 - step;
        var spike = Assert.Single(EpisodesOf(Sensor, values.Hourly()), episode => episode.StartIndex == 4001 + lag);
        Near(10, spike.Rise, 1.5);
    }

    [Fact]
    public void Under_leaks_a_lower_background_is_followed_and_so_is_its_return()
    {
        var values = Normal(4000).Select((noise, i) => i is >= 2000 and < 2600 ? noise - 50 : noise).ToArray();
        values[2300] += 25;
        values[3000] += 25;
        var episodes = EpisodesOf(MonitorOptions.Leaks, values.Select(value => new Reading(value)));
        Assert.Equal([2301, 3001], episodes.Select(episode => episode.StartIndex));
        Assert.All(episodes, episode => Assert.InRange(episode.Readings, 1, 5));
    }

    [Fact]
    public void The_baseline_from_before_a_shift_does_not_come_back_months_later()
    {
        var values = Normal(12_000).Select((noise, i) => i < 3000 ? noise : noise + 20 - Math.Max(0, i - 5000) * 0.002);
        var later = EpisodesOf(Sensor, values.Hourly()).Where(episode => episode.StartIndex > 3500);
        Assert.All(later, episode => Assert.InRange(episode.Rise ?? 0, 0, 5));
    }

    [Fact]
    public void The_baseline_follows_a_warming_that_gives_one_episode_after_another()
    {
        var values = Normal(6000).Select((noise, i) => noise + (i is >= 4000 and < 5000 && i % 70 < 60 ? 8 : 0));
        var closed = (Sensor with { Judges = Judge.Size }).Run(values).Alerts(AlertEvent.Close);
        Assert.Contains(closed, alert => alert.StartIndex == 4001);
        Assert.DoesNotContain(closed, alert => alert is { StartIndex: > 4700 and < 5000, Baseline: < 2 });
    }

    [Fact]
    public void Dry_spells_count_as_time_on_the_record()
    {
        var rain = Normal(8000).Select((value, hour) => hour % 400 < 100 ? Math.Exp(value) : 0).ToArray();
        rain[7650] = 1000;
        var record = EpisodesOf(Sensor, rain.Hourly()).MaxBy(episode => episode.Rise);
        Assert.InRange(record?.Rarity?.RecordSpan?.TotalHours ?? 0, 7000, 7700);
    }
}
