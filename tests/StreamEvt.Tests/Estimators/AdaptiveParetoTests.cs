using StreamEvt.Estimators;

namespace StreamEvt.Tests;

public class AdaptiveParetoTests
{
    private const int Length = 50_000;

    public static TheoryData<Kernel> Kernels => new(Enum.GetValues<Kernel>());

    [Fact]
    public void On_the_papers_model_the_errors_are_within_their_targets()
    {
        var samples = Enumerable
            .Range(1, 20)
            .Select(seed => Untimed(Draw(SimulationKind.MovingPareto, Length, seed)))
            .ToList();
        Assert.InRange(samples.Take(5).Average(sample => Error(AdaptivePareto.Fit(sample, grid: 40))), 0, 0.0039);
        Assert.InRange(
            samples.Take(5).Average(sample => Error(Stream(sample, new()).Where(tail => tail.Index >= Length / 10))),
            0,
            0.016
        );
        Assert.InRange(
            samples.Average(sample =>
                Error(AdaptivePareto.Fit(sample, new() { Variant = ParetoVariant.Paper, Bandwidth = Extent.Of(3800) }))
            ),
            0,
            0.0062
        );
    }

    [Theory]
    [MemberData(nameof(Kernels))]
    public void The_index_is_the_kernel_weighted_mean_log_excess(Kernel kernel)
    {
        var values = Draw(SimulationKind.MovingPareto, 10_001);
        var tail = AdaptivePareto.Fit(
            Untimed(values),
            new()
            {
                Variant = ParetoVariant.Paper,
                Kernel = kernel,
                Bandwidth = Extent.Of(2000),
            },
            grid: 1
        )[0];
        var weighted = Enumerable
            .Range(3000, 4001)
            .Select(i =>
                (
                    Value: values[i],
                    Weight: Math.Abs(i - 5000) / 2000.0 is var u && kernel == Kernel.Rectangular ? 1
                    : kernel == Kernel.Triangular ? 1 - u
                    : kernel == Kernel.Epanechnikov ? 1 - u * u
                    : kernel == Kernel.Biweight ? Math.Pow(1 - u * u, 2)
                    : Math.Exp(-u * u / 2)
                )
            )
            .ToList();
        double Share(double level) =>
            weighted.Where(point => point.Value > level).Sum(point => point.Weight)
            / weighted.Sum(point => point.Weight);
        var threshold = tail.Threshold ?? double.NaN;
        var index =
            weighted.Sum(point => point.Weight * Math.Max(0, Math.Log(point.Value / threshold)))
            / weighted.Sum(point => point.Value > threshold ? point.Weight : 0);
        Near(index, tail.Shape?.Value, 1e-5);
        NearInProportion(threshold * Math.Pow(Share(threshold) / 0.001, index), tail.Level(0.001)?.Value, 1e-4);
        Near(0.001, tail.Probability(tail.Level(0.001)?.Value ?? 0), 1e-12);
        Near(Share(1.01), tail.Probability(1.01), 1e-5);
        Near(0.98, Share(tail.Level(0.98)?.Value ?? 0), 0.005);
    }

    [Fact]
    public void The_sequential_test_finds_where_a_pareto_tail_starts_and_seldom_rejects_an_exact_one()
    {
        LocalFit Fit(IEnumerable<double> values) =>
            KernelPareto.Fit(
                [.. values.Select((value, i) => new TimedLog(i, value, false))],
                2000,
                2000,
                Kernel.Rectangular
            );
        var spliced = Enumerable
            .Range(1, 40)
            .Select(seed =>
                Fit(
                    Draw(SimulationKind.Exponential, 4000, seed)
                        .Select(e => Math.Exp(e < 1.5 ? 0.2 * e : 0.3 + 0.8 * (e - 1.5)))
                )
            )
            .ToList();
        Near(0.8, spliced.Average(fit => fit.Constant.Index), 0.03);
        Assert.InRange(spliced.Average(fit => fit.Constant.LogThreshold), 0.28, 0.6);
        Assert.InRange(
            Enumerable
                .Range(1, 1000)
                .Count(seed =>
                    Fit(Draw(SimulationKind.Pareto, 4000, seed)).ThresholdStatistic
                    > Estimators.Kernels.ThresholdCriticalValue
                ),
            2,
            22
        );
    }

    [Fact]
    public void Intervals_cover_a_steady_index()
    {
        var fits = Enumerable
            .Range(1, 400)
            .Select(seed =>
                AdaptivePareto.Fit(
                    Untimed(Draw(SimulationKind.Pareto, 2000, seed)),
                    new() { Bandwidth = Extent.Of(1000) },
                    grid: 2
                )[1]
            )
            .ToList();
        Assert.InRange(fits.Count(tail => tail.Shape?.Covers(0.5) == true), 364, 394);
        Assert.InRange(fits.Count(tail => tail.Level(0.01)?.Covers(10) == true), 364, 394);
    }

    [Theory]
    [InlineData(BandwidthRule.Predictive)]
    [InlineData(BandwidthRule.Adaptive)]
    public void After_an_abrupt_change_the_bandwidth_shrinks_and_grows_again(BandwidthRule rule)
    {
        var sample = Untimed([
            .. Draw(SimulationKind.Pareto, 25_000, 1, 0.3),
            .. Draw(SimulationKind.Pareto, 25_000, 2, 0.8),
        ]);
        foreach (
            var curve in new[]
            {
                Stream(sample, new() { Rule = rule }),
                AdaptivePareto.Fit(sample, new() { Rule = rule }),
            }
        )
        {
            double Around(int from, int to) =>
                curve
                    .Where(tail => tail.Index > from && tail.Index <= to)
                    .Average(tail => tail.Bandwidth ?? double.NaN);
            Assert.True(
                Around(25_200, 26_500) < Around(10_000, 15_000) / 2
                    && Around(25_200, 26_500) < Around(45_000, 50_000) / 2
            );
            Near(0.8, curve[^1].Shape?.Value, 0.08);
        }
    }

    [Fact]
    public void With_uneven_times_the_kernel_weighs_by_time()
    {
        // Nine tenths of the readings crowd into the first half of the time, where the index is lower.
        var readings = Draw(SimulationKind.Exponential, 20_000)
            .Select(
                (e, i) =>
                    i < 18_000
                        ? new Reading("k", Start.AddHours(i / 18.0), Math.Exp(0.3 * e))
                        : new Reading("k", Start.AddHours(1000 + (i - 18_000) / 2.0), Math.Exp(0.9 * e))
            );
        var curve = AdaptivePareto.Fit(
            readings,
            new() { Variant = ParetoVariant.Paper, Bandwidth = Extent.Parse("900h") },
            grid: 2
        );
        Near(0.3, curve[0].Shape?.Value, 0.02);
        Near(0.9, curve[1].Shape?.Value, 0.08);
    }

    [Fact]
    public void Negative_values_and_light_tails_are_named()
    {
        Assert.All(AdaptivePareto.Fit(Untimed([.. Normal(3000).Select(value => value - 50)]), grid: 3), tail =>
            Assert.Equal((TailStatus.NotPositive, null), (tail.Status, tail.Shape))
        );
        Assert.Equal(
            TailStatus.LightTail,
            AdaptivePareto
                .Fit(Untimed(Draw(SimulationKind.Uniform, 10_000)), new() { Bandwidth = Extent.Of(5000) }, grid: 1)[0]
                .Status
        );
        var options = MonitorOptions.Raw with { Model = Model.AdaptivePareto };
        Assert.Equal(TailStatus.NotPositive, options.Run(Normal(3000).Select(value => value - 50)).Summary().Status);
        Assert.Equal(TailStatus.LightTail, options.Run(Draw(SimulationKind.Uniform, 10_000)).Summary().Status);
    }

    [Theory]
    [InlineData("tacolneston_ch4", Preset.Sensor)]
    [InlineData("sp500", Preset.Prices)]
    public void As_a_monitor_it_keeps_the_rate_on_real_series(string name, Preset preset) =>
        RateTests.KeepsItsRate(name, MonitorOptions.For(preset) with { Model = Model.AdaptivePareto });

    private static Reading[] Untimed(double[] values) => [.. values.Select(value => new Reading(value))];

    private static List<LocalTail> Stream(Reading[] readings, AdaptiveParetoOptions options)
    {
        var tracker = new AdaptiveParetoTracker(options);
        return [.. readings.Where(reading => tracker.Add(reading)).Select(_ => tracker.Current)];
    }

    private static double Error(IEnumerable<LocalTail> curve) =>
        curve.Average(tail =>
            Math.Pow(
                Math.Log(
                    (tail.Level(0.01)?.Value ?? double.NaN) / MovingPareto.Level((double)tail.Index / Length, 0.01)
                ),
                2
            )
        );
}
