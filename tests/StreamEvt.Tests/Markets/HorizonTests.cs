using StreamEvt.Diagnostics;
using StreamEvt.Studies;

namespace StreamEvt.Tests;

public class HorizonTests
{
    private static readonly MonitorOptions TenDays = MonitorOptions.Returns with { Horizon = 10, Emit = Emit.Readings };
    private static readonly double[] History = [.. MarketTrials.Returns(seed: 1, leverage: 0.5).Take(3000)];

    [Fact]
    public void A_value_is_the_loss_over_the_horizon_and_its_levels_stood_at_the_start()
    {
        var monitor = new SeriesMonitor(TenDays);
        var stood = new List<IReadOnlyList<Level>>();
        var records = new List<MonitorRecord>();
        foreach (var reading in History.Hourly())
        {
            stood.Add(monitor.GetLevels());
            monitor.Observe(reading, records.Add);
        }

        Assert.NotEmpty(records.Readings()[400].Levels);
        Assert.All(records.Readings(), (reading, first) =>
        {
            Near(-History[first..(first + 10)].Sum(), reading.Value, 1e-12);
            Assert.Equal(
                stood[first].Select(level => (level.Value, level.ExpectedShortfall)),
                reading.Levels.Select(level => (level.Value, level.ExpectedShortfall))
            );
        });
    }

    [Fact]
    public void Volatility_returns_to_its_mean_within_the_horizon()
    {
        double Growth(double size)
        {
            double[] returns = [.. History, .. Enumerable.Range(0, 12).Select(day => day % 2 == 0 ? size : -size)];
            double? Level(MonitorOptions options) => options.Run(returns).Summary().Exceedances[0].Level;
            return Level(TenDays) / Level(MonitorOptions.Returns) ?? double.NaN;
        }

        Assert.True(Growth(0.001) > 1.15 * Growth(0.04));
    }

    [Theory]
    [InlineData("sp500")]
    [InlineData("wti")]
    public void Real_ten_day_losses_keep_the_rate(string name) =>
        Assert.InRange(
            MarketTrials.Score(MonitorOptions.Prices with { Horizon = 10 }, Paths.Series(name))[0].Monitor.Ratio,
            0.7,
            1.35
        );

    [Fact]
    public void Tests_of_a_true_level_fail_as_seldom_as_they_say_though_losses_overlap()
    {
        LevelScore[] scores = [.. Enumerable.Range(1, 300).Select(seed => MarketTrials.ScoreTruth(10, 5000, seed))];

        // Of 300 runs 15 should fail, with a deviation of 3.8. Taken as independent, a third would.
        Assert.InRange(scores.Count(score => score.Kupiec.PValue < 0.05), 4, 27);
        Assert.InRange(scores.Count(score => score.Independence.PValue < 0.05), 0, 27);
        Near(scores.Average(score => Math.Pow(score.Seen - 50, 2)) / 49.5, scores.Average(score => score.Overlap), 1);
    }

    [Theory]
    [InlineData(4, TrafficLight.Green)]
    [InlineData(5, TrafficLight.Yellow)]
    [InlineData(9, TrafficLight.Yellow)]
    [InlineData(10, TrafficLight.Red)]
    public void The_worst_window_has_the_zone_of_the_Basel_table(int breaches, TrafficLight zone)
    {
        var scorer = new LevelScorer();
        for (var day = 1; day <= 1000; day++)
        {
            var isBreach = day >= 400 && day % 20 == 0 && day < 400 + 20 * breaches;
            scorer.Add(isBreach ? 2 : 0, new(Tail.Upper, 0.01, 1), new(null, day));
        }

        var basel = scorer.Score().Basel;
        var last = 380 + 20 * breaches;
        Assert.Equal(new BaselWindow(new(null, last - 249), new(null, last), breaches, zone), basel?.Worst);
        Assert.Equal(new BaselWindow(new(null, 751), new(null, 1000), 0, TrafficLight.Green), basel?.Latest);
        Near(0.8922, basel?.ExpectedShares[TrafficLight.Green], 1e-4);
    }
}
