using StreamEvt.Analysis;

namespace StreamEvt.Tests;

/// <summary>
/// Trend, season and covariates against SciPy: its <c>genextreme</c> and <c>genpareto</c> densities, maximised by
/// Nelder-Mead on the same values.
/// </summary>
public class TermTests
{
    private static readonly SeriesOptions WithCovariate = new() { Covariates = [new("c")] };
    private static readonly TermOptions Linear = new() { Trend = Trend.Linear };

    private static readonly Reading[] Maxima = Sample(80, (i, time, chance) =>
        10 + 4 * time + 1.5 * Covariate(i) + 2 * (Math.Pow(-Math.Log(chance), -0.1) - 1) / 0.1
    );

    [Fact]
    public void A_trend_and_a_covariate_in_the_location_reproduce()
    {
        var fit = MaximaAnalysis.Of(PreparedSeries.Of(Maxima, WithCovariate), new() { Terms = Linear });
        Near(-189.47985, fit.LogLikelihood, 1e-4);
        Near(0.09290, fit.Shape?.Value, 1e-4);
        Near(Math.Exp(0.73338), fit.Scale?.Value, 5e-4);
        Near(0.058965, fit.Terms[0].Slope?.Value, 1e-5);
        Near(24.8887, fit.Terms[0].Statistic, 1e-3);
        Near(1.35074, fit.Terms[1].Slope?.Value, 5e-4);
        Near(13.3743, fit.Terms[1].Statistic, 1e-3);
        NearInProportion(2.551e-4, fit.Terms[1].PValue, 0.01);
    }

    [Fact]
    public void The_profile_interval_of_a_moving_level_reproduces()
    {
        var level = MaximaAnalysis.Of(PreparedSeries.Of(Maxima)).Level(0.01).Estimate;
        Near(24.6360, level?.Value, 2e-3);

        // Slices of equal shape are taken for ellipsoids, which is good to 2% of the interval's width.
        Near(22.197, level?.Lower, 0.16);
        Near(30.256, level?.Upper, 0.16);
    }

    [Fact]
    public void A_trend_a_covariate_and_a_season_in_the_scale_reproduce()
    {
        var excesses = Sample(600, (i, time, chance) =>
            Math.Exp(0.8 * time + 0.3 * Covariate(i) + 0.4 * Math.Sin(Math.Tau * i / 5))
            * (Math.Pow(chance, -0.15) - 1)
            / 0.15
        );
        var options = new EventOptions
        {
            Tail = new() { Threshold = 0 },
            Terms = Linear with { Seasons = [Extent.Of(5)] },
        };
        var fit = EventAnalysis.Of(PreparedSeries.Of(excesses, WithCovariate), options);
        var tests = fit.Terms.Where(test => test.Part == ModelPart.Scale).ToDictionary(test => test.Name);
        Near(-863.79483, fit.LogLikelihood, 1e-4);
        Near(0.096746, fit.Shape?.Value, 1e-4);
        Near(0.00124674, tests["trend"].Slope?.Value, 1e-6);
        Near(0.257538, tests["c"].Slope?.Value, 1e-4);
        Near(23.0621, tests["trend"].Statistic, 1e-3);
        Near(16.9696, tests["c"].Statistic, 1e-3);
        Near(52.0232, tests["season 5"].Statistic, 1e-3);
    }

    [Fact]
    public void A_missing_covariate_loses_no_value_and_a_constant_one_is_named()
    {
        var holed = Maxima.Select((maximum, i) => i % 9 == 0 ? maximum with { Covariates = [double.NaN] } : maximum);
        var fit = MaximaAnalysis.Of(PreparedSeries.Of(holed, WithCovariate));
        Assert.Equal(Maxima.Length, fit.Series.Readings.Count);
        Assert.Contains(fit.Terms, test => test is { Name: "c", PValue: < 0.01 });

        var constant = Maxima.Select(maximum => maximum with { Covariates = [3] });
        var warnings = MaximaAnalysis.Of(PreparedSeries.Of(constant, WithCovariate)).Warnings;
        Assert.Contains(warnings, warning => warning.Kind == WarningKind.TermLeftOut);
    }

    private static double Covariate(int i) => Math.Cos(1.7 * i);

    /// <summary>The chances are a quadratic Weyl sequence, which any language can repeat.</summary>
    private static Reading[] Sample(int count, Func<int, double, double, double> value)
    {
        static double Chance(double n) => (n * n * 0.6180339887498949 + 0.5 * n * 0.4142135623730951) % 1;
        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(i => new Reading(value(i, i / (count - 1.0), Chance(i + 1))) { Covariates = [Covariate(i)] }),
        ];
    }
}
