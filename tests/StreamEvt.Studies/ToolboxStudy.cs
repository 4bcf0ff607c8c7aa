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
        (string, Func<int, IEnumerable<double>>)[] laws =
        [
            .. new[] { 0, 0.1, -0.1, 0.5 }.Select(shape =>
                (
                    $"generalized Pareto, shape {shape}",
                    new Func<int, IEnumerable<double>>(seed => Draw(SimulationKind.Gpd, 1000, seed, shape))
                )
            ),
            ("Weibull, exponent 1.1", seed =>
                Draw(SimulationKind.Exponential, 1000, seed).Select(value => Math.Pow(value, 1 / 1.1))
            ),
            ("lognormal", seed => Draw(SimulationKind.Lognormal, 1000, seed)),
        ];
        foreach (var (name, draw) in laws)
        {
            var runs = Repeat(4000, seed =>
                TailSample.Of([.. draw(seed)]) is var sample
                    ? (Shape: TailTests.Shape(sample, 0), Smooth: TailTests.Smooth(sample, 0))
                    : default
            );
            Row(name, runs.Percent(run => run.Shape?.PValue < 0.05), runs.Percent(run => run.Smooth?.PValue < 0.05));
        }
    }

    private static void Intervals()
    {
        Heading("method", "true shape", "% of shapes covered", "% of 0.001 levels", "by profile");
        foreach (var estimator in TailEstimator.All)
        {
            // Each has its exact model: Pareto for those on logarithms, and else a shape within its range.
            var (kind, shape) = estimator is LogEstimator or PickandsEstimator
                ? (SimulationKind.Pareto, 0.5)
                : (SimulationKind.Gpd, estimator == TailEstimator.NegativeHill ? -0.9 : 0.1);
            var truth =
                kind == SimulationKind.Pareto
                    ? Math.Pow(0.001, -shape)
                    : new GeneralizedPareto(shape, 1).InverseSurvival(0.001);
            var runs = Repeat(1000, seed =>
                estimator.Fit(Sample(kind, 5000, seed, shape), 500) is var fit
                    ? (fit.Shape, Level: fit.Level(0.001), Profile: fit.ProfileLevel(0.001))
                    : default
            );
            Coverage(estimator.Name, shape, truth, runs);
        }

        foreach (var method in new Func<TailSample, bool, GevFit>[] { Gev.Likelihood, Gev.WeightedMoments })
        {
            var runs = Repeat(1000, seed =>
                method(Sample(SimulationKind.Gev, 200, seed, 0.1), false) is var fit
                    ? (fit.Shape, Level: fit.Level(0.001), Profile: fit.ProfileLevel(0.001))
                    : default
            );
            Coverage(
                method(TailSample.Of([]), false).Method,
                0.1,
                new GeneralizedExtremeValue(0, 1, 0.1).InverseSurvival(0.001),
                runs
            );
        }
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
        foreach (
            var ((name, shape, draw), (count, k)) in examples.SelectMany(example =>
                new[] { (example, (500, 100)), (example, (50_000, 1000)) }
            )
        )
        {
            var shapes = Repeat(300, seed =>
            {
                var random = new SeededRandom(seed);
                var pairs = Enumerable.Range(0, count).Select(_ => draw(random)).ToList();
                var sample = TailSample.Of(
                    [.. pairs.Select(pair => Math.Min(pair.Value, pair.Limit))],
                    [.. pairs.Select(pair => pair.Value > pair.Limit)]
                );
                return Array.ConvertAll(estimators, estimator => estimator.Fit(sample, k).Law?.Shape);
            });
            string Cell(int i) =>
                estimators[i] == TailEstimator.Hill && shape <= 0 ? ""
                : shapes.Select(run => run[i]).OfType<double>().ToArray() is var found
                    ? $"{Order.Median(found):F2} ({Math.Sqrt(found.Average(value => Precise.Square(value - shape))):F2})"
                : "";
            Row([name, $"{shape}", $"{count}, {k}", .. Enumerable.Range(0, estimators.Length).Select(Cell)]);
        }
    }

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
        double Error(int law, IEnumerable<double> estimates) =>
            Math.Sqrt(estimates.Average(estimate => Precise.Square(estimate - laws[law].Shape)));
        var best = samples
            .Select(
                (own, law) => Enumerable.Range(5, 1300).Min(k => Error(law, own.Select(sample => sample.Sums.Hill(k))))
            )
            .ToArray();

        Heading(["rule", .. laws.Select(law => Names.Of(law.Kind))]);
        Row(["best fixed k: its error", .. best.Select(error => $"{error:F3}")]);
        foreach (var rule in ThresholdRule.All)
        {
            var estimator =
                rule == ThresholdRule.KernelBootstrap ? TailEstimator.Kernel
                : rule == ThresholdRule.Eqd || rule == ThresholdRule.GoodnessOfFit ? TailEstimator.GpdLikelihood
                : TailEstimator.Hill;
            Row([
                $"`{rule}`{(estimator == TailEstimator.Hill ? "" : $" with `{estimator}`")}",
                .. samples.Select(
                    (own, law) =>
                    {
                        var shapes = Repeat(rule == ThresholdRule.Eqd ? Runs / 3 : Runs, seed =>
                            estimator.Fit(own[seed - 1], rule.Choose(own[seed - 1])).Law?.Shape
                        );
                        return $"{Error(law, shapes.OfType<double>()) / best[law]:F2}{(shapes.Contains(null) ? $" ({shapes.Percent(shape => shape is null)}% fail)" : "")}";
                    }
                ),
            ]);
        }
    }
}
