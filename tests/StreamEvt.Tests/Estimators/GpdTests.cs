using System.Runtime.Intrinsics;
using StreamEvt.Distributions;
using StreamEvt.Estimators;
using StreamEvt.Windows;

namespace StreamEvt.Tests;

public class GpdTests
{
    [Theory]
    [InlineData("danish_4.4")]
    [InlineData("danish_10")]
    [InlineData("bmw_loss_percent_2")]
    public void The_likelihood_fit_gives_the_reference_values(string name)
    {
        var expected = Paths.Expected("gpd_ml", name);
        var values = name.StartsWith("danish", StringComparison.Ordinal) ? Paths.Danish() : Paths.BmwLossPercent();
        var fit = Gpd.Fit(TailSample.Of(values), expected.Number("threshold"));
        Assert.Equal(expected.Number("excesses"), fit.K);
        Near(expected.Number("shape"), fit.Shape?.Value, 1e-4);
        NearInProportion(expected.Number("scale"), fit.Scale?.Value, 1e-4);
        Near(expected.Number("se_shape"), fit.Shape?.StandardError, 1e-4);
        NearInProportion(expected.Number("se_scale"), fit.Scale?.StandardError, 2e-4);
        Near(expected.Number("loglik"), fit.LogLikelihood, 1e-5);
    }

    [Theory]
    [InlineData(0.0)]
    [InlineData(1e-14)]
    [InlineData(-1e-11)]
    public void Near_shape_zero_the_law_is_the_exponential(double shape)
    {
        var law = new GeneralizedPareto(shape, 2);
        Near(Math.Exp(-1.5), law.Survival(3), 1e-10);
        Near(2 * Math.Log(100), law.InverseSurvival(0.01), 1e-9);
        Near(-Math.Log(2) - 1.5, law.LogDensity(3), 1e-10);
    }

    [Fact]
    public void The_lanewise_functions_equal_the_plain_ones()
    {
        var random = new SeededRandom(1);
        for (var i = 0; i < 5000; i++)
        {
            var power = 700 * (2 * random.Uniform() - 1) * Math.Pow(10, -random.Below(12));
            var number = Math.Exp(power);
            NearInProportion(number, Lanewise.Exp(Vector512.Create(power))[i % 8], 2e-14);
            Near(Math.Log(number), Lanewise.Log(Vector512.Create(number))[i % 8], 2e-14 * Math.Abs(power));
        }

        Assert.Equal(0, Lanewise.Exp(Vector512.Create(double.NegativeInfinity))[0]);
        Assert.Equal(double.NaN, Lanewise.Exp(Vector512.Create(double.NaN))[0]);
        Assert.Equal(double.NaN, Lanewise.Log(Vector512.Create(double.NaN))[0]);
        Assert.Equal(double.NaN, Lanewise.Log(Vector512.Create(-1.0))[0]);
    }

    [Fact]
    public void A_sample_with_the_exponential_moments_has_its_maximum_at_shape_zero()
    {
        // The score vanishes at shape 0 when the mean square is twice the squared mean.
        var values = Draw(SimulationKind.Exponential, 200);
        double Gap(double power) =>
            values.Average(value => Math.Pow(value, 2 * power))
            - 2 * Math.Pow(values.Average(value => Math.Pow(value, power)), 2);
        var power = Solve.Root(Gap, 0.5, 2);
        double[] tuned = [.. values.Select(value => Math.Pow(value, power))];
        var fit = Gpd.Fit(TailSample.Of(tuned), 0);
        Near(0, fit.Shape?.Value, 1e-8);
        Near(tuned.Average(), fit.Scale?.Value, 1e-8);
        Assert.InRange(fit.Shape?.StandardError ?? 0, 0.04, 0.12);
    }

    [Theory]
    [InlineData(-0.4)]
    [InlineData(0.0)]
    [InlineData(0.5)]
    [InlineData(2.0)]
    public void The_fit_is_a_maximum_whatever_the_start_and_the_unit(double shape)
    {
        var values = Draw(SimulationKind.Gpd, 2000, shape: shape);
        var fit = Gpd.Fit(TailSample.Of(values), 0);
        var law = fit.Law.GetValueOrDefault();
        Near(shape, law.Shape, 3 * (1 + shape) / Math.Sqrt(2000));
        Near(values.Sum(law.LogDensity), fit.LogLikelihood, 1e-7);
        foreach (var (a, b) in new[] { (1e-3, 0.0), (-1e-3, 0), (0, 1e-3), (0, -1e-3) })
        {
            Assert.True(values.Sum(new GeneralizedPareto(law.Shape + a, law.Scale + b).LogDensity) < fit.LogLikelihood);
        }

        Near(law.Shape, Gpd.Fit(TailSample.Of(values), 0, new GeneralizedPareto(0.3, 5)).Shape?.Value, 1e-8);
        Near(law.Shape, Gpd.Fit(TailSample.Of([.. values.Select(value => value * 1e-10)]), 0).Shape?.Value, 1e-8);
    }

    [Fact]
    public void Censoring_at_a_limit_does_not_bend_the_fit()
    {
        var values = Draw(SimulationKind.Gpd, 20_000, shape: 0.3);
        double[] clipped = [.. values.Select(value => Math.Min(value, 4))];
        bool[] censored = [.. values.Select(value => value >= 4)];
        var fit = Gpd.Fit(TailSample.Of(clipped, censored), 0);
        Near(0.3, fit.Shape?.Value, 3 * fit.Shape?.StandardError ?? 0);
        Near(1, fit.Scale?.Value, 3 * fit.Scale?.StandardError ?? 0);
        Assert.InRange(fit.Shape?.StandardError ?? 0, 0.01, 0.02);
    }

    [Fact]
    public void Fifteen_even_excesses_have_no_maximum()
    {
        var fit = Gpd.Fit(TailSample.Of([.. Enumerable.Range(1, 15).Select(i => i / 15.0)]), 0);
        Assert.Equal((TailStatus.NoMaximum, null, null), (fit.Status, fit.Shape, fit.Level(0.01)));
    }

    [Theory]
    [InlineData(10, "0 excesses")]
    [InlineData(9, "1 excess,")]
    [InlineData(8, "2 excesses")]
    public void A_threshold_that_leaves_too_few_excesses_says_so(double threshold, string words)
    {
        var fit = Gpd.Fit(TailSample.Of([1, 2, 3, 4, 5, 6, 7, 8, 9, 10]), threshold);
        Assert.Equal(TailStatus.TooFewExcesses, fit.Status);
        Assert.Contains(words, fit.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void The_vector_likelihood_sum_equals_the_plain_one()
    {
        var values = Draw(SimulationKind.Uniform, 1003);
        var ratios = Vector512.Create(-0.999999, -0.5, -1e-4, 1e-4, 0.3, 50, 1e9, 1e26);
        var sums = LogProducts.Sum(values, ratios);
        for (var lane = 0; lane < 8; lane++)
        {
            NearInProportion(LogProducts.SumPlain(values, ratios[lane]), sums[lane], 1e-10);
        }
    }

    [Theory]
    [InlineData(-0.8, 1)]
    [InlineData(-0.2, 1e-200)]
    [InlineData(0, 1e140)]
    [InlineData(0.9, 1)]
    public void The_predictive_level_has_the_chance_asked_for_from_any_guess(double shape, double unit)
    {
        var predictive = new GpdPredictive();
        Assert.True(predictive.Update([.. Draw(SimulationKind.Gpd, 250, shape: shape).Select(y => unit * y)], []));
        foreach (var chance in new[] { 0.5, 0.02, 2e-3, 2e-4, 1e-7 })
        {
            var level = predictive.InverseSurvival(chance, double.NaN);
            for (var factor = 0.5; factor < 2; factor *= 1.01)
            {
                NearInProportion(chance, predictive.Survival(predictive.InverseSurvival(chance, factor * level)), 2e-3);
            }
        }
    }

    [Theory]
    [InlineData(-0.2)]
    [InlineData(0.4)]
    public void The_predictive_law_equals_a_plain_sum_over_the_posterior(double shape)
    {
        var values = Draw(SimulationKind.Gpd, 100, shape: shape);
        var predictive = new GpdPredictive();
        Assert.True(predictive.Update(values, []));
        var level = predictive.InverseSurvival(0.005, double.NaN);

        var mass = 0.0;
        var tail = 0.0;
        for (var xi = -0.8; xi < 1.5; xi += 0.01)
        {
            for (var logScale = -1.0; logScale < 1; logScale += 0.01)
            {
                var law = new GeneralizedPareto(xi, Math.Exp(logScale));
                var likelihood = Math.Exp(values.Sum(law.LogDensity));
                if (likelihood == 0)
                {
                    continue;
                }

                var bestShape = values.Average(value => Math.Log(1 + xi / law.Scale * value));
                var weight = likelihood / Math.Pow(1 + Math.Pow((bestShape - 0.1) / 0.4, 2) / 3, 2);
                mass += weight;
                tail += weight * law.Survival(level);
            }
        }

        NearInProportion(0.005, tail / mass, 0.02);
    }
}
