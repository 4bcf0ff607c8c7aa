using System.Reactive.Linq;
using StreamEvt.Analysis;
using StreamEvt.Estimators;
using StreamEvt.Reactive;
using StreamEvt.Thresholds;
using StreamEvt.Windows;

namespace StreamEvt.Tests;

/// <summary>An estimator and a rule as a user would write them, from public members only.</summary>
public class OwnEstimatorTests
{
    private const double Shape = 0.5;

    private static readonly double[] Values = Draw(SimulationKind.Pareto, 10_000, 1, Shape);
    private static readonly TailEstimator Estimator = new MedianEstimator();
    private static readonly ThresholdRule Rule = new("two-percent", "it is the house rule", sample =>
        sample.Count / 50
    );

    [Fact]
    public void An_own_estimator_gains_levels_and_honest_intervals()
    {
        const int K = 400;
        var fit = Estimator.Fit(TailSample.Of(Values), K);

        // The median of k standard exponential values has a variance of 1/k.
        var error = Shape / Math.Log(2) / Math.Sqrt(K);
        Near(Shape, fit.Shape?.Value, 3 * error);
        NearInProportion(error, fit.Shape?.StandardError, 0.25);
        Assert.InRange(Math.Pow(0.001, -Shape), fit.Level(0.001)?.Lower ?? 0, fit.Level(0.001)?.Upper ?? 0);
    }

    [Fact]
    public void An_own_estimator_fails_in_words()
    {
        Assert.Equal(TailStatus.TooFewExcesses, Estimator.Fit(TailSample.Of([1, 2, 3]), 3).Status);
        Assert.Equal(TailStatus.NotApplicable, Estimator.Fit(TailSample.Of([2, 2, 2, 2, 2]), 4).Status);
        var censored = TailSample.Of([1, 2, 3, 4, 5], [false, false, false, false, true]);
        Assert.Equal("It needs exact values.", Estimator.Fit(censored, 4).Message);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(double.NaN)]
    [InlineData(4.0)]
    [InlineData(10_000.0)]
    public void An_own_rule_that_gives_no_usable_k_fails_in_words(double? k)
    {
        var choice = new ThresholdRule("mine", "it is fixed", _ => k).Choose(TailSample.Of(Values));
        Assert.Equal(TailStatus.NotApplicable, choice.Status);
        Assert.StartsWith("The rule mine fails", choice.Reason, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Both_serve_in_the_operators()
    {
        var fit = await Values.ToObservable().TopK(300).Estimate(Estimator, Rule).LastAsync();
        Assert.Equal("median", fit.Method);
        Assert.Equal(fit.Count / 50, fit.K);
        Near(Shape, fit.Shape?.Value, 3 * fit.Shape?.StandardError ?? 0);
    }

    [Fact]
    public void Both_serve_in_an_analysis()
    {
        var analysis = TailAnalysis.Of(PreparedSeries.Of(Values), new() { Estimator = Estimator, Rule = Rule });
        Assert.Equal(new("two-percent", TailStatus.Ok, 200, "it is the house rule"), analysis.Choice);
        Assert.Equal(Estimator.Fit(TailSample.Of(Values), 200).Level(0.001), analysis.Level(0.001).Estimate);

        var bounded = PreparedSeries.Of(Draw(SimulationKind.Uniform, 10_000));
        var warnings = TailAnalysis.Of(bounded, new() { Estimator = Estimator, Rule = Rule }).Warnings;
        Assert.Contains(warnings, warning => warning.Kind == WarningKind.LightTail);
    }

    [Fact]
    public void An_own_rule_sets_the_threshold_of_a_monitor()
    {
        var options = MonitorOptions.Raw with { ThresholdRule = Rule, Emit = Emit.Estimates };
        var estimate = options.Run(Values).OfType<EstimateRecord>().Last();

        // A threshold stays while it is within 15% of its target, which is 2% of the window of 5,000.
        Assert.InRange(estimate.Excesses ?? 0, 85, 115);
    }

    /// <summary>Hill's estimator with the median of the log ratios for their mean.</summary>
    private sealed class MedianEstimator() : TailEstimator("median")
    {
        public override bool NeedsHeavyTail => true;

        protected override TailFit FitCore(TailSample sample, int k, double threshold)
        {
            if (Enumerable.Range(0, k).Any(sample.IsCensored))
            {
                return Failure(sample, k, TailStatus.NotApplicable, "It needs exact values.");
            }

            var shape = Math.Log(sample.Values[k / 2] / threshold) / Math.Log(2);
            return Success(sample, k, threshold, shape, scale: shape * threshold);
        }
    }
}
