using StreamEvt.Estimators;

namespace StreamEvt.Tests;

public class AdaptiveParetoTests
{
    private const int Length = 50_000;

    public static TheoryData<Kernel> Kernels => new(Enum.GetValues<Kernel>());

    [Fact]
    public void Points_weighed_together_give_the_sums_of_each_in_turn()
    {
        TimedLog[] points = [.. Normal(203).Select((value, i) => new TimedLog(i, value, false))];
        var positive = points.Where(point => point.Value > 0).ToArray();
        foreach (var kernel in Enum.GetValues<Kernel>())
        {
            static double Distance(TimedLog point) => (point.At - 120) / 128;
            double Weight(TimedLog point) => point.At is >= 50 and < 61 ? 0 : kernel.Weight(Distance(point));
            var (whole, part) = (default(WeightedLine), default(WeightedLine));
            Array.ForEach(points, point => whole.Add(Weight(point), Distance(point), point.Value > 0 ? 1 : 0));
            Array.ForEach(positive, point => part.Add(Weight(point), Distance(point), 0));

            using var sample = new WeightedLogs(points, at: 120, bandwidth: 128, kernel, leftOut: 50..61);
            Assert.Equal(positive.Select(Weight), sample.Weights.ToArray());
            Near(whole.AtZero.Value, sample.Whole.ShareOf(part).AtZero.Value, 1e-12);
            Near(whole.AtZero.Variance, sample.Whole.AtZero.Variance, 1e-12);
            Near(positive.Average(point => point.Log), sample.SummariseLogs().Mean, 1e-12);
            Assert.Equal(positive.Min(point => point.Log), sample.SummariseLogs().Lowest);
            Near(ScoredValues.Of(points, -0.5).LogExcesses, sample.SumAbove(-0.5), 1e-10);
        }
    }

    [Fact]
    [Trait("Category", "Long")]
    public void On_the_papers_model_the_errors_are_within_their_targets()
    {
        var samples = Enumerable
            .Range(1, 20)
            .Select(seed => Untimed(Draw(SimulationKind.MovingPareto, Length, seed)))
            .ToList();
        var paper = new AdaptiveParetoOptions { Variant = ParetoVariant.Paper, Bandwidth = Extent.Of(3800) };

        var twoSided = samples.Take(5).Average(sample => Error(AdaptivePareto.Fit(sample, grid: 40)));
        var streamed = samples
            .Take(5)
            .Average(sample => Error(Stream(sample, new()).Where(tail => tail.Index >= Length / 10)));
        var asInThePaper = samples.Average(sample => Error(AdaptivePareto.Fit(sample, paper)));

        Assert.InRange(twoSided, 0, 0.0039);
        Assert.InRange(streamed, 0, 0.016);
        Assert.InRange(asInThePaper, 0, 0.0062);
    }

    [Theory]
    [MemberData(nameof(Kernels))]
    public void The_index_is_the_kernel_weighted_mean_log_excess(Kernel kernel)
    {
        var values = Draw(SimulationKind.MovingPareto, 10_001);
        var options = new AdaptiveParetoOptions
        {
            Variant = ParetoVariant.Paper,
            Kernel = kernel,
            Bandwidth = Extent.Of(2000),
        };
        var tail = AdaptivePareto.Fit(Untimed(values), options, grid: 1)[0];
        var weighted = Enumerable
            .Range(3000, 4001)
            .Select(i => (Value: values[i], Weight: PlainWeight(kernel, Math.Abs(i - 5000) / 2000.0)))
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
        static LocalFit Fit(IEnumerable<double> values)
        {
            TimedLog[] points = [.. values.Select((value, i) => new TimedLog(i, value, false))];
            return KernelPareto.Fit(points, at: 2000, bandwidth: 2000, Kernel.Rectangular);
        }

        // The index is 0.2 up to exp(0.3), and 0.8 above it.
        static double Splice(double e) => Math.Exp(e < 1.5 ? 0.2 * e : 0.3 + 0.8 * (e - 1.5));
        var spliced = Enumerable
            .Range(1, 40)
            .Select(seed => Fit(Draw(SimulationKind.Exponential, 4000, seed).Select(Splice)))
            .ToList();
        Near(0.8, spliced.Average(fit => fit.Constant.Index), 0.03);
        Assert.InRange(spliced.Average(fit => fit.Constant.LogThreshold), 0.28, 0.6);

        var exact = Enumerable.Range(1, 1000).Select(seed => Fit(Draw(SimulationKind.Pareto, 4000, seed)));
        Assert.InRange(exact.Count(fit => fit.ThresholdStatistic > Estimators.Kernels.ThresholdCriticalValue), 2, 22);
    }

    [Fact]
    public void Intervals_cover_a_steady_index()
    {
        var options = new AdaptiveParetoOptions { Bandwidth = Extent.Of(1000) };
        var fits = Enumerable
            .Range(1, 400)
            .Select(seed => AdaptivePareto.Fit(Untimed(Draw(SimulationKind.Pareto, 2000, seed)), options, grid: 2)[1])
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
        var options = new AdaptiveParetoOptions { Rule = rule };
        foreach (var curve in new[] { Stream(sample, options), AdaptivePareto.Fit(sample, options) })
        {
            double Around(int from, int to) =>
                curve
                    .Where(tail => tail.Index > from && tail.Index <= to)
                    .Average(tail => tail.Bandwidth ?? double.NaN);
            var justAfter = Around(25_200, 26_500);
            Assert.True(justAfter < Around(10_000, 15_000) / 2);
            Assert.True(justAfter < Around(45_000, 50_000) / 2);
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
        double[] negative = [.. Normal(3000).Select(value => value - 50)];
        var light = Draw(SimulationKind.Uniform, 10_000);

        Assert.All(AdaptivePareto.Fit(Untimed(negative), grid: 3), tail =>
            Assert.Equal((TailStatus.NotPositive, null), (tail.Status, tail.Shape))
        );
        var lightTail = AdaptivePareto.Fit(Untimed(light), new() { Bandwidth = Extent.Of(5000) }, grid: 1)[0];
        Assert.Equal(TailStatus.LightTail, lightTail.Status);

        var options = MonitorOptions.Raw with { Model = Model.AdaptivePareto };
        Assert.Equal(TailStatus.NotPositive, options.Run(negative).Summary().Status);
        Assert.Equal(TailStatus.LightTail, options.Run(light).Summary().Status);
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

    private static double PlainWeight(Kernel kernel, double u) =>
        kernel switch
        {
            Kernel.Rectangular => 1,
            Kernel.Triangular => 1 - u,
            Kernel.Epanechnikov => 1 - u * u,
            Kernel.Biweight => Math.Pow(1 - u * u, 2),
            _ => Math.Exp(-u * u / 2),
        };

    /// <summary>The mean squared error of the logarithm of the 0.01 level.</summary>
    private static double Error(IEnumerable<LocalTail> curve) =>
        curve.Average(tail =>
        {
            var level = tail.Level(0.01)?.Value ?? double.NaN;
            var truth = MovingPareto.Level((double)tail.Index / Length, 0.01);
            return Math.Pow(Math.Log(level / truth), 2);
        });
}
