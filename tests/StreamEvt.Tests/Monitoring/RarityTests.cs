using StreamEvt.Episodes;
using StreamEvt.Studies;
using static StreamEvt.Studies.EventTrials;

namespace StreamEvt.Tests;

/// <summary>An episode's rise, rank and recurrence mean what a scientist takes them to.</summary>
public class RarityTests
{
    [Fact]
    public void Rises_said_to_recur_yearly_come_about_once_a_year()
    {
        var series = Array.ConvertAll(EventTrials.Hourly, Paths.Series);
        var years = series.Sum(readings => (readings.Length - Skipped) / 8766.0);
        Assert.InRange(series.Sum(readings => Yearly(EpisodesOf(MonitorOptions.Sensor, readings))) / years, 0.6, 1.6);
    }

    [Fact]
    public void The_recurrence_of_a_normal_rise_is_one_over_its_chance()
    {
        var record = MonitorOptions.Sensor.Run(Normal(200_000)).Summary().Rises[Tail.Upper];
        Assert.All([3.0, 3.6, 4.0], rise =>
        {
            var truth = 1 / MathNet.Numerics.Distributions.Normal.CDF(0, 1, -rise);
            Assert.InRange(record.RarityOf(rise).Recurrence?.TotalHours / truth ?? 0, 0.5, 2);
        });
    }

    [Fact]
    public void Episodes_are_ranked_by_their_rise_and_a_far_record_is_beyond_the_record()
    {
        double[] sizes = [20, 40, 30, 10, 400];
        var values = Normal(8000)
            .Select((value, i) => i >= 3000 && i % 1000 == 0 ? 100 + sizes[i / 1000 - 3] : 100 + value);
        var episodes = EpisodesOf(MonitorOptions.Sensor, values.Hourly()).FindAll(episode => episode.Peak > 109);
        Assert.Equal([1, 1, 2, 4, 1], episodes.Select(episode => episode.Rarity?.Rank));
        Assert.All(episodes.Zip(sizes), pair => Near(pair.Second, pair.First.Rise, 0.3));
        Assert.All(episodes, episode => Assert.Equal(episode.Peak - episode.Baseline, episode.Rise));
        Assert.Equal([true, true, false, false, true], episodes.Select(episode => episode.Rarity?.IsBeyondRecord));
    }

    [Fact]
    public void A_larger_rise_never_recurs_sooner_or_ranks_lower()
    {
        var record = new RiseRecord();
        foreach (var peak in Draw(SimulationKind.Pareto, 3000))
        {
            record.Add(100, TimeSpan.TicksPerHour, peak);
        }

        var rarities = Enumerable.Range(0, 400).Select(step => record.RarityOf(Math.Exp(step / 50.0))).ToList();
        Assert.All(rarities.Zip(rarities.Skip(1)), pair =>
        {
            Assert.True(pair.Second.Rank <= pair.First.Rank);
            Assert.True(pair.Second.Recurrence >= pair.First.Recurrence, $"{pair}");
        });

        // A quarter of this Pareto law lies above 2, and 32 sampled peaks place that within three standard errors.
        Near(750, record.RarityOf(2).Rank, 690);
    }
}
