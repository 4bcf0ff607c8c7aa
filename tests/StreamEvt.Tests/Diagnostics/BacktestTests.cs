using StreamEvt.Diagnostics;

namespace StreamEvt.Tests;

public class BacktestTests
{
    [Theory]
    [InlineData(4, TrafficLight.Green)]
    [InlineData(5, TrafficLight.Yellow)]
    [InlineData(9, TrafficLight.Yellow)]
    [InlineData(10, TrafficLight.Red)]
    public void The_zones_of_250_days_are_the_Basel_ones(int hits, TrafficLight zone) =>
        Assert.Equal(zone, Score(250, day => day % 20 == 0 && day / 20 < hits).TrafficLight);

    [Fact]
    public void Kupiecs_statistic_and_the_loss_have_their_closed_forms()
    {
        var score = Score(1000, day => day % 50 == 7);
        Near(2 * (20 * Math.Log(2) + 980 * Math.Log(0.98 / 0.99)), score.Kupiec.Statistic, 1e-9);
        Near(0.005146, score.Kupiec.PValue, 1e-5);
        Near((20 * 0.99 + 980 * 0.01) / 1000, score.Loss, 1e-12);
    }

    [Fact]
    public void Exceedances_in_a_row_fail_the_test_of_independence()
    {
        var score = Score(1000, day => day is >= 500 and < 510);
        Near(1, score.Kupiec.PValue, 1e-6);
        var afterMiss = 988 * Math.Log(988 / 989.0) - Math.Log(989);
        var afterHit = 9 * Math.Log(0.9) + Math.Log(0.1);
        var pooled = 989 * Math.Log(989 / 999.0) + 10 * Math.Log(10 / 999.0);
        Near(2 * (afterMiss + afterHit - pooled), score.Independence.Statistic, 1e-9);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(100)]
    public void No_exceedance_or_none_in_a_row_gives_finite_statistics(int every)
    {
        var score = Score(500, day => every > 0 && day % every == 0);
        Assert.All([score.Kupiec, score.Independence, score.ConditionalCoverage], test =>
            Assert.True(double.IsFinite(test.Statistic) && test.PValue is >= 0 and <= 1)
        );
    }

    [Fact]
    public void True_levels_and_shortfalls_are_rejected_one_time_in_twenty()
    {
        var scores = Enumerable
            .Range(0, 600)
            .Select(seed =>
            {
                var scorer = new LevelScorer();
                foreach (var value in Draw(SimulationKind.Exponential, 3000, seed))
                {
                    scorer.Add(value, new(Tail.Upper, 0.05, Math.Log(20)) { ExpectedShortfall = Math.Log(20) + 1 });
                }

                return scorer.Score();
            })
            .ToList();
        Func<LevelScore, double?>[] tests =
        [
            score => score.Kupiec.PValue,
            score => score.Independence.PValue,
            score => score.ConditionalCoverage.PValue,
            score => score.Shortfall?.PValue,
        ];
        Assert.All(tests, test => Near(30, scores.Count(score => test(score) < 0.05), 3 * Math.Sqrt(30)));
    }

    [Fact]
    public void The_rolling_quantile_has_its_published_rate_on_methane()
    {
        var backtest = new Backtest(MonitorOptions.Sensor);
        var options = MonitorOptions.Sensor.At(0.01, 0.001) with { Emit = Emit.Readings };
        options.Run(Paths.Series("tacolneston_ch4")).Readings().ForEach(backtest.Add);
        Near(1.46, backtest.GetResults()[0].Rolling.Ratio, 0.006);
        Near(3.0, backtest.GetResults()[1].Rolling.Ratio, 0.06);
    }

    private static LevelScore Score(int days, Func<int, bool> exceeds)
    {
        var scorer = new LevelScorer();
        for (var day = 0; day < days; day++)
        {
            scorer.Add(exceeds(day) ? 2 : 0, new(Tail.Upper, 0.01, 1));
        }

        return scorer.Score();
    }
}
