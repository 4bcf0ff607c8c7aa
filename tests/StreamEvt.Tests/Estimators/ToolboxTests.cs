using StreamEvt.Diagnostics;
using StreamEvt.Estimators;
using StreamEvt.Thresholds;
using StreamEvt.Windows;

namespace StreamEvt.Tests;

public class ToolboxTests
{
    public static TheoryData<string> Estimators => [.. TailEstimator.All.Select(estimator => estimator.Name)];

    public static TheoryData<string> Rules => [.. ThresholdRule.All.Select(rule => rule.Name)];

    [Theory]
    [MemberData(nameof(Estimators))]
    [Trait("Category", "Long")]
    public void Every_estimator_finds_its_shape_and_level_with_an_honest_error(string name)
    {
        var estimator = TailEstimator.All.Single(known => known.Name == name);
        var (kind, shape) = estimator switch
        {
            LogEstimator => (SimulationKind.Pareto, 0.5),
            NegativeHillEstimator => (SimulationKind.Gpd, -0.9),
            _ => (SimulationKind.Gpd, 0.1),
        };
        var fits = Enumerable.Range(1, 80).Select(seed => estimator.Fit(Sample(kind, 4000, seed, shape), 500)).ToList();
        var spread = Math.Sqrt(fits.Average(fit => Math.Pow((fit.Shape?.Value ?? double.NaN) - shape, 2)));
        NearInProportion(spread, fits.Take(10).Average(fit => fit.Shape?.StandardError), 0.3);
        Near(shape, fits.Average(fit => fit.Shape?.Value), 0.6 * spread);

        var power = Math.Pow(0.005, -shape);
        var level = kind == SimulationKind.Pareto ? power : (power - 1) / shape;
        NearInProportion(level, fits.Take(20).Average(fit => fit.Level(0.005)?.Value), 0.08);
        Near(0.005, fits[0].Probability(fits[0].Level(0.005)?.Value ?? 0)?.Value, 1e-9);
    }

    [Theory]
    [MemberData(nameof(Estimators))]
    public void No_estimator_invents_a_fit_of_ties_or_of_too_few_values(string name)
    {
        var estimator = TailEstimator.All.Single(known => known.Name == name);
        TailFit[] fits =
        [
            estimator.Fit(TailSample.Of([.. Enumerable.Repeat(2.0, 100)]), 20),
            estimator.Fit(TailSample.Of([1, 2, 3]), 3),
            estimator.FitAbove(TailSample.Of([1, 2, 3]), 2),
        ];
        Assert.All(fits, fit => Assert.True(fit is { Status: not TailStatus.Ok, Shape: null, Message.Length: > 10 }));
    }

    [Fact]
    public void Pickands_has_its_published_variance_and_endpoint_and_Yun_extends_it()
    {
        var sample = Sample(SimulationKind.Gpd, 40_000, 1, -0.4);
        var fit = TailEstimator.Pickands.Fit(sample, 1000);
        var shape = fit.Shape?.Value ?? 0;
        var variance =
            (Math.Pow(2, 2 * shape + 1) + 1) * Math.Pow(shape / (2 * (Math.Pow(2, shape) - 1) * Math.Log(2)), 2);
        Near(Math.Sqrt(variance / 1000), fit.Shape?.StandardError, 1e-10);

        var (near, far) = (sample.Values[999], sample.Values[1999]);
        Near(near + (near - far) / (Math.Pow(2, -shape) - 1), fit.Endpoint?.Value, 1e-10);
        Assert.True(TailEstimator.Yun(3, 5).Fit(sample, 1000).Shape?.Covers(-0.4));
    }

    [Fact]
    public void Reducing_the_bias_helps_where_Hill_is_biased()
    {
        double Bias(TailEstimator estimator) =>
            Enumerable
                .Range(1, 50)
                .Average(seed =>
                    estimator.Fit(Sample(SimulationKind.Burr, 3000, seed, 1), 800).Shape?.Value ?? double.NaN
                ) - 1;
        Assert.InRange(Math.Abs(Bias(TailEstimator.ReducedBiasHill)), 0, Bias(TailEstimator.Hill) / 2);
    }

    [Fact]
    public void Under_random_censoring_levels_are_those_of_the_true_values()
    {
        var values = Draw(SimulationKind.Pareto, 100_000, 1, 0.5);
        var limits = Draw(SimulationKind.Pareto, 100_000, 2, 1);
        var sample = TailSample.Of(
            [.. values.Zip(limits, Math.Min)],
            [.. values.Zip(limits, (value, limit) => value > limit)]
        );
        Assert.All(
            [
                TailEstimator.Hill,
                TailEstimator.Moment,
                TailEstimator.Uh,
                TailEstimator.GpdLikelihood,
                TailEstimator.GpdOneStep,
            ],
            estimator =>
            {
                var fit = estimator.Fit(sample, 5000);
                Near(0.5, fit.Shape?.Value, 3 * fit.Shape?.StandardError ?? 0);
                NearInProportion(10, fit.Level(0.01)?.Value, 0.06);
            }
        );
        NearInProportion(
            TailEstimator.GpdLikelihood.Fit(sample, 5000).Shape?.StandardError ?? 0,
            TailEstimator.GpdOneStep.Fit(sample, 5000).Shape?.StandardError,
            0.1
        );
    }

    [Fact]
    public void The_tests_have_their_size_and_power()
    {
        var samples = Enumerable.Range(1, 1000).Select(seed => Sample(SimulationKind.Exponential, 1000, seed)).ToList();
        Assert.InRange(samples.Count(sample => TailTests.Shape(sample, 0)?.PValue < 0.05), 35, 65);
        Assert.InRange(samples.Count(sample => TailTests.Smooth(sample, 0)?.PValue < 0.05), 35, 65);

        var bounded = Enumerable.Range(1, 1000).Select(seed => Sample(SimulationKind.Gpd, 1000, seed, -0.2));
        Assert.InRange(bounded.Count(sample => TailTests.Shape(sample, 0, -0.2)?.PValue < 0.05), 35, 65);

        Assert.True(TailTests.Shape(Sample(SimulationKind.Gpd, 1000, 1, 0.3), 0)?.PValue < 0.001);
        Assert.True(TailTests.Smooth(Sample(SimulationKind.Lognormal, 1000, 1), 0)?.PValue < 0.001);
    }

    [Theory]
    [MemberData(nameof(Rules))]
    public void Every_rule_gives_a_usable_k_on_any_number_of_threads_or_names_its_failure(string name)
    {
        var rule = ThresholdRule.Named(name);
        var samples = Enumerable.Range(1, 9).Select(seed => Sample(SimulationKind.Burr, 2000, seed, 1)).ToList();
        var choices = samples.ConvertAll(sample => rule.Choose(sample, new() { Count = 20 }));
        var shapes = samples.Zip(choices, TailEstimator.Moment.Fit).Select(fit => fit.Shape?.Value).OfType<double>();
        Near(1, Order.Median([.. shapes]), 0.25);

        static void Backwards(int parts, Action<int> work) => Parallel.For(0, parts, part => work(parts - 1 - part));
        Assert.Equal(choices[0], rule.Choose(samples[0], new() { Count = 20, Run = Backwards }));

        Assert.Equal(TailStatus.TooFewExcesses, rule.Choose(TailSample.Of([1, 2, 3])).Status);
        Assert.All([Enumerable.Repeat(2.0, 200), Normal(200).Select(value => value - 50)], values =>
            Assert.NotEmpty(rule.Choose(TailSample.Of([.. values]), new() { Count = 10 }).Reason)
        );
    }

    [Fact]
    public void The_criteria_of_Reiss_and_Thomas_equal_their_plain_sums()
    {
        var path = Normal(60);
        double Weighted(int k, Func<double, double> distance) =>
            path.Take(k).Select((value, i) => Math.Pow(i + 1, 0.3) * distance(value)).Sum();
        Assert.All(ReissThomasRules.AbsoluteCriterion(path).Index(), at =>
            Near(
                Weighted(at.Index + 1, value => Math.Abs(value - Order.Median([.. path.Take(at.Index + 1)])))
                    / (at.Index + 1),
                at.Item,
                1e-10
            )
        );
        Assert.All(ReissThomasRules.SquaredCriterion(path).Index().Skip(1), at =>
            Near(Weighted(at.Index, value => Math.Pow(value - path[at.Index], 2)) / at.Index, at.Item, 1e-10)
        );
    }

    [Fact]
    public void A_profile_interval_ends_where_the_likelihood_has_fallen_by_its_cut()
    {
        var values = Draw(SimulationKind.Gpd, 200, 1, 0.3);
        var fit = Gpd.Fit(TailSample.Of(values), 0);
        double LogLikelihood(double level, double shape) =>
            values.Sum(
                new Distributions.GeneralizedPareto(shape, level * shape / (Math.Pow(200, shape) - 1)).LogDensity
            );
        double Profile(double level) => Enumerable.Range(1, 1500).Max(step => LogLikelihood(level, step / 1000.0));

        var interval = fit.ProfileLevel(0.005);
        Near(-1.9207, Profile(interval?.Lower ?? 0) - fit.LogLikelihood, 0.002);
        Near(-1.9207, Profile(interval?.Upper ?? 0) - fit.LogLikelihood, 0.002);
    }

    [Fact]
    public void The_monitor_takes_its_threshold_from_a_rule_and_reports_a_poor_fit()
    {
        var options = MonitorOptions.Raw with { Emit = Emit.Estimates };
        double Excesses(MonitorOptions own) =>
            own.Run(Draw(SimulationKind.Student, 20_000))
                .OfType<EstimateRecord>()
                .TakeLast(50)
                .Average(estimate => estimate.Excesses ?? 0);
        Assert.InRange(
            Excesses(options with { ThresholdRule = ThresholdRule.DreesKaufmann }),
            30,
            0.8 * Excesses(options)
        );

        var twoHumps = Normal(8000).Select((value, i) => value + (i % 40 == 0 ? 12 : 0)).ToList();
        var testing = options with { TestsFit = true };
        Assert.Equal(TailStatus.Ok, options.Run(twoHumps).Summary().Status);
        Assert.Equal(TailStatus.PoorFit, testing.Run(twoHumps).Summary().Status);
        Assert.Equal(TailStatus.Ok, testing.Run(Draw(SimulationKind.Pareto, 8000)).Summary().Status);
    }

    private static TailSample Sample(SimulationKind kind, int count, int seed, double? shape = null) =>
        TailSample.Of(Draw(kind, count, seed, shape));
}
