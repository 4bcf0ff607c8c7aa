using StreamEvt.Diagnostics;
using StreamEvt.Distributions;

namespace StreamEvt.Tests;

/// <summary>The promise: levels are exceeded as often as asked.</summary>
public class RateTests
{
    public static MatrixTheoryData<SimulationKind, Preset> LawsAndPresets =>
        new(
            [
                SimulationKind.Normal,
                SimulationKind.Uniform,
                SimulationKind.Exponential,
                SimulationKind.Lognormal,
                SimulationKind.Student,
                SimulationKind.Pareto,
            ],
            [Preset.Sensor, Preset.Raw]
        );

    [Theory]
    [InlineData(
        0.60,
        0.62,
        "tacolneston_ch4",
        "tacolneston_co2",
        "hyltemossa_co2",
        "barrow_ch4",
        "mauna_loa_co2",
        "beijing_pm25",
        "tippecanoe_flow"
    )]
    [InlineData(0.80, 0.72, "sp500", "wti", "btc_1min", "bmw")]
    public void Real_series_keep_their_rate_at_a_lower_loss_than_a_rolling_quantile(
        double commonLoss,
        double rareLoss,
        params string[] names
    )
    {
        var results = names
            .Select(name =>
                KeepsItsRate(
                    name,
                    name == "bmw" ? MonitorOptions.Returns
                        : names.Length == 4 ? MonitorOptions.Prices
                        : MonitorOptions.Sensor
                )
            )
            .ToList();
        double Loss(int rank) => Math.Exp(results.Average(result => Math.Log(result[rank].LossRatio ?? double.NaN)));
        Assert.InRange(Loss(0), 0, commonLoss);
        Assert.InRange(Loss(1), 0, rareLoss);
    }

    [Theory]
    [MemberData(nameof(LawsAndPresets))]
    [Trait("Category", "Long")]
    public void Independent_streams_keep_their_rate(SimulationKind kind, Preset preset)
    {
        var monitor = new SeriesMonitor(MonitorOptions.For(preset) with { Emit = Emit.None });
        foreach (var value in new Simulator(kind).Values(3_000_000))
        {
            monitor.Observe(new Reading(value), _ => { });
        }

        var counts = monitor.GetSummary().Exceedances;
        Assert.InRange(counts[0].Seen / counts[0].Expected, 0.9, 1.1);
        Assert.InRange(counts[1].Seen / counts[1].Expected, 0.67, 1.5);
    }

    [Theory]
    [InlineData(-0.3)]
    [InlineData(0.0)]
    [InlineData(0.5)]
    [InlineData(1.0)]
    [Trait("Category", "Long")]
    public void Raw_intervals_cover_the_true_level(double shape)
    {
        const int Runs = 500;
        var (law, covered) = (new GeneralizedPareto(shape, 1), new double[2]);
        for (var seed = 0; seed < Runs; seed++)
        {
            var monitor = new SeriesMonitor(MonitorOptions.Raw);
            foreach (var value in Draw(SimulationKind.Gpd, 6000, seed, shape))
            {
                monitor.Observe(new Reading(value), _ => { });
            }

            foreach (var (rank, level) in monitor.GetEstimates()[0].Levels.Index())
            {
                if (level.Lower <= law.InverseSurvival(level.Risk) && law.InverseSurvival(level.Risk) <= level.Upper)
                {
                    covered[rank]++;
                }
            }
        }

        Assert.All(covered, count => Assert.InRange(count / Runs, 0.90, 0.98));
    }

    [Theory]
    [InlineData(Preset.Sensor)]
    [InlineData(Preset.Raw)]
    public void Probabilities_are_uniform_and_agree_with_the_levels(Preset preset)
    {
        var readings = (MonitorOptions.For(preset).At(0.3, 0.01, 0.001) with { Emit = Emit.Readings })
            .Run(Normal(100_000))
            .Readings()
            .Skip(2000)
            .ToList();
        Assert.All([0.003, 0.03, 0.1, 0.3, 0.6], share =>
            NearInProportion(share, readings.Count(reading => reading.Probability < share) / 98_000.0, 0.15)
        );
        Assert.All(readings, reading =>
            Assert.All(reading.Levels, level =>
                Assert.Equal(level.IsExceededBy(reading.Value), reading.Probability < level.Risk)
            )
        );
    }

    [Fact]
    public void The_expected_shortfall_of_exponential_values_lies_one_above_the_level()
    {
        var estimates = (MonitorOptions.Raw.At(0.2, 0.01) with { Emit = Emit.Estimates })
            .Run(Draw(SimulationKind.Exponential, 100_000))
            .OfType<EstimateRecord>()
            .Skip(100)
            .ToList();
        Assert.All([0, 1], rank =>
            Near(
                1,
                estimates.Average(estimate => estimate.Levels[rank].ExpectedShortfall - estimate.Levels[rank].Value),
                0.08
            )
        );
    }

    [Fact]
    public void Return_periods_follow_the_sampling_rate()
    {
        var readings = Normal(30_000)
            .Select(
                (value, i) =>
                    new Reading("k", Start.AddMinutes(i < 10_000 ? 60.0 * i : 600_000 + 10.0 * (i - 10_000)), value)
            );
        var records = (
            MonitorOptions.Sensor with
            {
                Risks = [Risk.OnceIn(TimeSpan.FromDays(10))],
                Emit = Emit.Readings,
            }
        )
            .Run(readings)
            .Readings();
        NearInProportion(1.0 / 240, records[9000].Levels[0].Risk, 1e-9);
        NearInProportion(1.0 / 1440, records[^1].Levels[0].Risk, 0.01);
    }

    [Fact]
    public void A_rate_that_strays_is_reported()
    {
        var records = MonitorOptions.Raw.Run(Normal(20_000).Select((value, i) => value + i / 500.0));
        Assert.Contains(records, record => record is Notice { Kind: NoticeKind.RateStrayed });
        Assert.False(records.Summary().Exceedances[0].OnTarget);
        Assert.DoesNotContain(MonitorOptions.Sensor.Run(Normal(200_000)), record => record is Notice);
    }

    internal static IReadOnlyList<BacktestResult> KeepsItsRate(string name, MonitorOptions options)
    {
        var backtest = new Backtest(options);
        var readings = (options.At(0.01, 0.001) with { Emit = Emit.Readings }).Run(Paths.Series(name)).Readings();
        readings.ForEach(backtest.Add);
        var (common, rare) = (backtest.GetResults()[0].Monitor, backtest.GetResults()[1].Monitor);
        Assert.Equal(readings.Count - 2000, rare.Scored);
        Assert.True(common.Ratio is >= 0.8 and <= 1.25, $"{name}: {common.Ratio} at 0.01");
        Assert.True(
            rare.Ratio is >= 0.6 and <= 1.67 || Math.Abs(rare.Seen - rare.Expected) <= 2 * Math.Sqrt(rare.Expected),
            $"{name}: {rare.Ratio} at 0.001"
        );
        return backtest.GetResults();
    }
}
