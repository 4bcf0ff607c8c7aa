using StreamEvt.Studies;

namespace StreamEvt.Tests;

public class MarketTests
{
    private static readonly MonitorOptions Returns = MonitorOptions.Returns with { Emit = Emit.Readings };

    public static TheoryData<string> Exchanges => [.. Exchange.All.Select(exchange => exchange.Name)];

    [Theory]
    [MemberData(nameof(Exchanges))]
    [Trait("Category", "Long")]
    public void Each_part_of_a_day_keeps_the_rate_with_no_calendar(string name)
    {
        var exchange = Exchange.All.Single(one => one.Name == name);
        long[] seeds = [1, 3];
        var parts = seeds.SelectMany(seed => MarketTrials.ByPart(exchange, Returns, 200_000, seed));
        Assert.All(parts.GroupBy(part => part.Key, part => part.Value), part =>
        {
            // The six markets have 26 parts, so a small count is allowed three Poisson deviations.
            var expected = part.Sum(count => count.Expected);
            Near(expected, part.Sum(count => count.Seen), Math.Max(0.25 * expected, 3 * Math.Sqrt(expected)));
        });
    }

    [Fact]
    public void The_factors_do_not_drift_together()
    {
        var pattern = new Markets.TradingPattern();
        var minute = TimeSpan.TicksPerMinute;
        foreach (var (i, shock) in Draw(SimulationKind.Student, 300_000, shape: 0.25).Index())
        {
            pattern.Expect(Start.UtcTicks + i * minute, minute);
            pattern.Learn(shock);
        }

        Near(1, pattern.HalfHours().Average(half => half.Factor), 0.05);
    }

    [Fact]
    public void The_first_bar_of_real_days_and_each_hour_keep_the_rate()
    {
        var bars = EventTrials.Read(Paths.Shared("wide/spy_5min.csv"));
        var plain = MonitorOptions.Prices with { Seasons = [] };
        Assert.All(SeasonTrials.ByGroup(MonitorOptions.Prices, bars, MarketTrials.HourInNewYork), hour =>
            Assert.True(hour.KeepsRate, $"{hour}")
        );
        Assert.InRange(
            MarketTrials.Score(MonitorOptions.Prices, bars)[0].Monitor.Loss
                / MarketTrials.Score(plain, bars)[0].Monitor.Loss,
            0,
            0.65
        );
    }

    [Fact]
    public void The_summary_foresees_each_closure_and_has_the_level_of_the_bar_after_it()
    {
        Reading[] bars = [.. Exchange.All[1].Bars(6000, seed: 3).Select(bar => bar.Reading)];
        var monitor = new SeriesMonitor(Returns);
        var foreseen = new List<TimeSpan?>();
        foreach (var (i, bar) in bars.Index())
        {
            var before = i > 4000 ? monitor.GetSummary() : null;
            monitor.Observe(bar, record =>
            {
                if (before?.Until == bar.Time && record is ReadingRecord reading)
                {
                    foreseen.Add(bar.Time - bars[i - 1].Time);
                    NearInProportion(reading.Levels[0].Value, before?.Exceedances[0].Level, 1e-12);
                }
            });
        }

        // Only holidays cannot be foreseen.
        Assert.InRange(foreseen.Count, 1990, 1999);
        Assert.Equal([5, 65, 18 * 60 + 5, 66 * 60 + 5], foreseen.Select(step => step?.TotalMinutes).Distinct().Order());
    }

    [Theory]
    [InlineData(1, 1.3, 3)]
    [InlineData(0, 0.85, 1.18)]
    [InlineData(-1, 0.3, 0.77)]
    public void Volatility_answers_more_to_losses_only_where_the_data_say_so(double leverage, double least, double most)
    {
        double LevelAfter(double change)
        {
            var calm = Enumerable.Range(0, 60).Select(day => day % 2 == 0 ? 0.008 : -0.008);
            var returns = MarketTrials.Returns(seed: 5, leverage).Take(10_000).Concat(calm).Append(change);
            return MonitorOptions.Returns.Run(returns).Summary().Exceedances[0].Level ?? double.NaN;
        }

        Assert.InRange(LevelAfter(-0.04) / LevelAfter(0.04), least, most);
    }

    [Theory]
    [InlineData(Preset.Returns, 1)]
    [InlineData(Preset.Returns, 10)]
    [InlineData(Preset.Sensor, 1)]
    public void Another_risk_moves_no_level(Preset preset, int horizon)
    {
        var options = MonitorOptions.For(preset) with { Emit = Emit.Readings, Horizon = horizon };
        double[] returns = [.. MarketTrials.Returns(seed: 2, leverage: 0.5).Take(8000)];
        double[] Levels(params double[] risks) =>
            [
                .. options
                    .At(risks)
                    .Run(returns)
                    .Readings()
                    .Skip(1000)
                    .Select(reading => reading.Levels.Single(level => level.Risk == 0.01).Value),
            ];
        Assert.Equal(Levels(0.01), Levels(0.1, 0.01, 0.0001));
    }

    [Fact]
    public void Without_seasons_the_volatility_is_the_fixed_blend_of_two_means()
    {
        double[] losses = [.. MarketTrials.Returns(seed: 4, leverage: 1).Take(500)];
        var conditioner = StageCatalogue.CreateConditioner(Returns with { Seasons = [] });
        Array.ForEach(losses[..40], loss => conditioner.Learn(loss, repeated: false));
        var fast = conditioner.Scale * conditioner.Scale;
        var slow = fast;
        foreach (var (i, loss) in losses[40..].Index())
        {
            var square = Math.Min(loss * loss, 64 * (0.8 * fast + 0.2 * slow));
            fast += 0.08 * (square - fast);
            slow += (square - slow) / (40 + i);
            conditioner.Learn(loss, repeated: false);
            NearInProportion(Math.Sqrt(0.8 * fast + 0.2 * slow), conditioner.Scale, 1e-9);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(12)]
    public void A_restored_market_goes_on_as_if_unbroken(int horizon)
    {
        var options = Returns with { Horizon = horizon, Tail = Tail.Both };
        Reading[] bars = [.. Exchange.All[2].Bars(1500, seed: 7).Select(bar => bar.Reading)];
        var records = new List<MonitorRecord>();
        var monitors = new MonitorSet(options);
        foreach (var some in bars.Chunk(97))
        {
            var saved = monitors.Save();
            monitors = new(options);
            monitors.Restore(saved);
            monitors.Observe(some, records.Add);
        }

        monitors.Complete(records.Add);
        Assert.Equal(options.Run(bars).Json(), records.Json());
    }
}
