using StreamEvt.Diagnostics;
using StreamEvt.Distributions;
using StreamEvt.Thresholds;
using StreamEvt.Windows;
using static StreamEvt.Studies.Study;

namespace StreamEvt.Studies;

/// <summary>The tests, intervals, censored estimators and rules for k.</summary>
internal static class ToolboxStudy
{
    public static void Run()
    {
        Tests();
        Intervals();
        Censoring();
        Rules();
    }

    private static TailSample Sample(SimulationKind kind, int count, int seed, double? shape = null) =>
        TailSample.Of(Draw(kind, count, seed, shape));

    private static void Tests()
    {
        Heading("1,000 excesses from", "shape test, % rejected", "smooth test, % rejected");
        foreach (var shape in new[] { 0, 0.1, -0.1, 0.5 })
        {
            Rejections($"generalized Pareto, shape {shape}", seed => Draw(SimulationKind.Gpd, 1000, seed, shape));
        }

        Rejections("Weibull, exponent 1.1", seed =>
            Draw(SimulationKind.Exponential, 1000, seed).Select(value => Math.Pow(value, 1 / 1.1))
        );
        Rejections("lognormal", seed => Draw(SimulationKind.Lognormal, 1000, seed));
    }

    private static void Rejections(string law, Func<int, IEnumerable<double>> draw)
    {
        var runs = Repeat(4000, seed =>
        {
            var sample = TailSample.Of([.. draw(seed)]);
            return (Shape: TailTests.Shape(sample, 0), Smooth: TailTests.Smooth(sample, 0));
        });
        Row(law, runs.Percent(run => run.Shape?.PValue < 0.05), runs.Percent(run => run.Smooth?.PValue < 0.05));
    }

    private static void Intervals()
    {
        Heading("method", "true shape", "% of shapes covered", "% of 0.001 levels", "by profile");
        foreach (var estimator in TailEstimator.All)
        {
            var (kind, shape) = ExactModel(estimator);
            var truth =
                kind == SimulationKind.Pareto
                    ? Math.Pow(0.001, -shape)
                    : new GeneralizedPareto(shape, 1).InverseSurvival(0.001);
            var runs = Repeat(1000, seed =>
            {
                var fit = estimator.Fit(Sample(kind, 5000, seed, shape), 500);
                return (fit.Shape, Level: fit.Level(0.001), Profile: fit.ProfileLevel(0.001));
            });
            Coverage(estimator.Name, shape, truth, runs);
        }

        foreach (var method in new Func<TailSample, bool, GevFit>[] { Gev.Likelihood, Gev.WeightedMoments })
        {
            var runs = Repeat(1000, seed =>
            {
                var fit = method(Sample(SimulationKind.Gev, 200, seed, 0.1), false);
                return (fit.Shape, Level: fit.Level(0.001), Profile: fit.ProfileLevel(0.001));
            });
            var name = method(TailSample.Of([]), false).Method;
            Coverage(name, 0.1, new GeneralizedExtremeValue(0, 1, 0.1).InverseSurvival(0.001), runs);
        }
    }

    /// <summary>Pareto for the estimators on logarithms, and else a shape within the estimator's range.</summary>
    private static (SimulationKind Kind, double Shape) ExactModel(TailEstimator estimator)
    {
        if (estimator is LogEstimator or PickandsEstimator)
        {
            return (SimulationKind.Pareto, 0.5);
        }

        return (SimulationKind.Gpd, estimator == TailEstimator.NegativeHill ? -0.9 : 0.1);
    }

    private static void Coverage(
        string name,
        double shape,
        double level,
        (Estimate? Shape, Estimate? Level, Estimate? Profile)[] runs
    ) =>
        Row(
            $"`{name}`",
            $"{shape}",
            runs.Percent(run => run.Shape?.Covers(shape) == true),
            runs.Percent(run => run.Level?.Covers(level) == true),
            runs[0].Profile is null ? "" : runs.Percent(run => run.Profile?.Covers(level) == true)
        );

    /// <summary>The three examples of Toulemonde (2008, section 3.3.2).</summary>
    private static void Censoring()
    {
        static double Burr(SeededRandom random, double beta, double tau, double lambda) =>
            Math.Pow(beta * (Math.Pow(random.Uniform(), -1 / lambda) - 1), 1 / tau);
        static double Logistic(SeededRandom random) => Math.Log(2 / random.Uniform() - 1);
        (string Name, double Shape, Func<SeededRandom, (double Value, double Limit)> Draw)[] examples =
        [
            ("Burr", 0.25, random => (Burr(random, 10, 4, 1), Burr(random, 10, 1, 0.5))),
            ("reverse Burr", -0.25, random => (10 - 1 / Burr(random, 1, 8, 0.5), 10 - 1 / Burr(random, 10, 1, 2.5))),
            ("logistic", 0, random => (Logistic(random), Logistic(random))),
        ];
        TailEstimator[] estimators =
        [
            TailEstimator.GpdLikelihood,
            TailEstimator.GpdOneStep,
            TailEstimator.Moment,
            TailEstimator.Uh,
            TailEstimator.Hill,
        ];
        Heading(["example", "true shape", "n, k", .. estimators.Select(estimator => $"`{estimator}`")]);
        foreach (var (name, shape, draw) in examples)
        {
            foreach (var (count, k) in new[] { (500, 100), (50_000, 1000) })
            {
                var shapes = Repeat(300, seed =>
                {
                    var sample = CensoredSample(draw, count, seed);
                    return Array.ConvertAll(estimators, estimator => estimator.Fit(sample, k).Law?.Shape);
                });
                string Cell(TailEstimator estimator, int i)
                {
                    var applies = estimator != TailEstimator.Hill || shape > 0;
                    return applies ? MedianAndError([.. shapes.Select(run => run[i]).OfType<double>()], shape) : "";
                }

                Row([name, $"{shape}", $"{count}, {k}", .. estimators.Select(Cell)]);
            }
        }
    }

    private static TailSample CensoredSample(Func<SeededRandom, (double Value, double Limit)> draw, int count, int seed)
    {
        var random = new SeededRandom(seed);
        var pairs = Enumerable.Range(0, count).Select(_ => draw(random)).ToList();
        return TailSample.Of(
            [.. pairs.Select(pair => Math.Min(pair.Value, pair.Limit))],
            [.. pairs.Select(pair => pair.Value > pair.Limit)]
        );
    }

    private static string MedianAndError(double[] estimates, double truth) =>
        $"{Order.Median(estimates):F2} ({Error(estimates, truth):F2})";

    /// <summary>The root mean square error.</summary>
    private static double Error(IEnumerable<double> estimates, double truth) =>
        Math.Sqrt(estimates.Average(estimate => Precise.Square(estimate - truth)));

    private static void Rules()
    {
        const int Runs = 300;
        (SimulationKind Kind, double Shape)[] laws =
        [
            (SimulationKind.Frechet, 1),
            (SimulationKind.Burr, 1),
            (SimulationKind.Student, 1.0 / 3),
            (SimulationKind.LogGamma, 1),
        ];
        var samples = Array.ConvertAll(laws, law => Repeat(Runs, seed => Sample(law.Kind, 3000, seed, law.Shape)));
        double LeastError(TailSample[] own, int law) =>
            Enumerable.Range(5, 1300).Min(k => Error(own.Select(sample => sample.Sums.Hill(k)), laws[law].Shape));
        var best = samples.Select(LeastError).ToArray();

        Heading(["rule", .. laws.Select(law => Names.Of(law.Kind))]);
        Row(["best fixed k: its error", .. best.Select(error => $"{error:F3}")]);
        foreach (var rule in ThresholdRule.All)
        {
            var estimator = EstimatorFor(rule);
            var runs = rule == ThresholdRule.Eqd ? Runs / 3 : Runs;
            string Cell(TailSample[] own, int law)
            {
                var shapes = Repeat(runs, seed => estimator.Fit(own[seed - 1], rule.Choose(own[seed - 1])).Law?.Shape);
                var ratio = Error(shapes.OfType<double>(), laws[law].Shape) / best[law];
                var failures = shapes.Contains(null) ? $" ({shapes.Percent(shape => shape is null)}% fail)" : "";
                return $"{ratio:F2}{failures}";
            }

            var name = estimator == TailEstimator.Hill ? $"`{rule}`" : $"`{rule}` with `{estimator}`";
            Row([name, .. samples.Select(Cell)]);
        }
    }

    private static TailEstimator EstimatorFor(ThresholdRule rule)
    {
        if (rule == ThresholdRule.KernelBootstrap)
        {
            return TailEstimator.Kernel;
        }

        var fitsExcesses = rule == ThresholdRule.Eqd || rule == ThresholdRule.GoodnessOfFit;
        return fitsExcesses ? TailEstimator.GpdLikelihood : TailEstimator.Hill;
    }
}
