using System.Globalization;
using MathNet.Numerics;
using StreamEvt.Diagnostics;
using StreamEvt.Distributions;
using StreamEvt.Estimators;

namespace StreamEvt.Tests;

public class ArTests
{
    [Fact]
    public void Stable_quantiles_are_the_reference_values()
    {
        foreach (var law in Paths.Expected("log_positive_stable_quantile").EnumerateObject())
        {
            var alpha = double.Parse(law.Name, CultureInfo.InvariantCulture);
            Assert.All(law.Value.EnumerateObject(), quantile =>
            {
                var risk = 1 - double.Parse(quantile.Name, CultureInfo.InvariantCulture);
                Near(quantile.Value.GetDouble(), new LogStable(alpha).InverseSurvival(risk) / alpha, 1e-6);
            });
        }
    }

    [Theory]
    [InlineData(-1.0)]
    [InlineData(0.5)]
    [InlineData(12.0)]
    public void At_a_half_the_stable_law_is_Levys_and_at_zero_Gumbels(double value)
    {
        NearInProportion(SpecialFunctions.Erf(Math.Exp(-value) / 2), new LogStable(0.5).Survival(value), 1e-8);
        NearInProportion(1 - Math.Exp(-Math.Exp(-value)), new LogStable(0).Survival(value), 1e-8);
    }

    [Theory]
    [InlineData(0.2, 0.0)]
    [InlineData(0.5, 0.0)]
    [InlineData(0.8, 0.0)]
    [InlineData(0.2, 0.35)]
    [InlineData(0.5, 0.35)]
    [InlineData(0.8, 0.35)]
    [Trait("Category", "Long")]
    public void Simulation_recovers_the_parameters_and_their_matrix(double alpha, double missing)
    {
        const int Runs = 1000;
        var fits = Enumerable
            .Range(1, Runs)
            .Select(seed => Fit(ArEstimator.Gumbel(), Simulate(alpha, 3000, seed, missing)))
            .ToList();
        Estimate[][] runs =
        [
            .. fits.Select(fit =>
                new[] { fit.Location ?? default, fit.Scale ?? default, default, fit.Alpha ?? default }
            ),
        ];
        double[] truth = [0, 2, 0, alpha];
        var matrix = ArEstimation.GumbelCovariance(ArParameters.Of(truth), fits[0].Count, fits[0].Pairs);
        int[] estimated = [0, 1, 3];
        foreach (var i in estimated)
        {
            Near(truth[i], runs.Average(run => run[i].Value), 0.02);
            Assert.InRange(runs.Count(run => run[i].Covers(truth[i])), 0.92 * Runs, 0.97 * Runs);
            Assert.All(estimated, j =>
            {
                var covariance = runs.Average(run => (run[i].Value - truth[i]) * (run[j].Value - truth[j]));
                Near(matrix[i, j], covariance, 0.17 * Math.Sqrt(matrix[i, i] * matrix[j, j]));
            });
        }

        Near(alpha / (2 - alpha), fits.Average(fit => fit.ChiBar?.Value), 0.01);
    }

    [Fact]
    public void A_window_gives_the_fit_of_its_own_maxima()
    {
        var maxima = Simulate(0.6, 3000, 1, 0.3).ToList();
        var windowed = Fit(ArEstimator.Gumbel(Extent.Of(500)), maxima);
        var direct = Fit(ArEstimator.Gumbel(), maxima.TakeLast(500));
        Assert.Equal((500, direct.Pairs), (windowed.Count, windowed.Pairs));
        Near(direct.Alpha?.Value ?? 0, windowed.Alpha?.Value, 1e-10);
        Near(direct.Level(0.01)?.Value ?? 0, windowed.Level(0.01)?.Value, 1e-9);
    }

    [Theory]
    [InlineData(Model.GumbelAr, SimulationKind.GumbelAr, 0.0)]
    [InlineData(Model.GevAr, SimulationKind.GevAr, 0.25)]
    [InlineData(Model.GevAr, SimulationKind.GevAr, -0.25)]
    [Trait("Category", "Long")]
    public void Forecasts_keep_their_rate_both_next_day_and_across_gaps(Model model, SimulationKind kind, double shape)
    {
        var gaps = new SeededRandom(5);
        var readings = new Simulator(kind) { Alpha = 0.8, Shape = shape }
            .Values(40_000)
            .Select((value, day) => new Reading("k", Start.AddDays(day), value))
            .Where(_ => gaps.Uniform() > 0.35);
        var options = MonitorOptions.Raw.At(0.1) with { Model = model, Block = Extent.Of(1), Emit = Emit.Readings };
        var records = options.Run(readings).Readings();
        var byDaysSinceTheLast = records
            .Zip(records.Skip(1))
            .Skip(500)
            .GroupBy(pair => Math.Min(3, (pair.Second.Time - pair.First.Time)?.Days ?? 0), pair => pair.Second);
        foreach (var group in byDaysSinceTheLast)
        {
            Near(0.1 * group.Count(), group.Hits(), 3.5 * Math.Sqrt(0.1 * group.Count()));
        }
    }

    [Fact]
    [Trait("Category", "Long")]
    public void The_GEV_extension_recovers_its_parameters()
    {
        var fits = Enumerable
            .Range(1, 100)
            .Select(seed =>
            {
                PlacedValue[] maxima =
                [
                    .. new Simulator(SimulationKind.GevAr, seed) { Shape = 0.2 }
                        .Values(1500)
                        .Select((value, place) => new PlacedValue(place, 0, value)),
                ];
                return (Fit: ArEstimation.Gev(maxima), Covariance: ArEstimation.GevCovariance(maxima));
            })
            .ToList();
        Near(0.2, fits.Average(run => run.Fit.Shape), 0.015);
        Near(0.5, fits.Average(run => run.Fit.Alpha), 0.015);
        Assert.InRange(fits.Count(run => Estimate.Normal(run.Fit.Shape, run.Covariance[2, 2]).Covers(0.2)), 87, 100);
    }

    [Fact]
    public void An_alpha_outside_its_range_is_reported_and_forecast_as_independence()
    {
        var noise = Draw(SimulationKind.Gumbel, 2001);
        var fit = Fit(
            ArEstimator.Gumbel(),
            noise.Skip(1).Select((value, i) => new PlacedValue(i, 0, value - 0.7 * noise[i]))
        );
        Assert.Equal(TailStatus.AlphaOutOfRange, fit.Status);
        Assert.True(fit.Alpha?.Value < -0.3);
        var marginal = new GeneralizedExtremeValue(fit.Location?.Value ?? 0, fit.Scale?.Value ?? 0, 0);
        Near(marginal.InverseSurvival(0.01), fit.Level(0.01)?.Value, 1e-8);
    }

    [Theory]
    [InlineData("tacolneston_ch4")]
    [InlineData("tacolneston_co2")]
    public void Real_daily_maxima_keep_their_rate_where_a_Gaussian_model_does_not(string name)
    {
        var options = MonitorOptions.Sensor.At(0.25, 0.01) with { Model = Model.GumbelAr, Emit = Emit.Readings };
        var records = options.Run(Paths.Series(name)).Readings();
        var backtest = new Backtest(options);
        records.ForEach(backtest.Add);
        var results = backtest.GetResults();
        Assert.InRange(records.FindIndex(record => record.Levels.Count > 0), 1, 100);
        Assert.InRange(results[0].Monitor.Ratio, 0.8, 1.2);
        Assert.InRange(results[1].Monitor.Ratio, 0.5, 1.6);
        Assert.True(results[1].GaussianAr?.Ratio > 2);
    }

    [Fact]
    public void Each_finished_day_gives_one_record_with_both_its_extremes()
    {
        var values = Normal(24 * 10 + 5);
        var options = MonitorOptions.Sensor with { Model = Model.GumbelAr, Tail = Tail.Both, Emit = Emit.Readings };
        var records = options.Run(values).Readings();
        Assert.Equal(
            values.Chunk(24).Take(10).Select(day => (day.Max(), (double?)day.Min())),
            records.Select(record => (record.Value, record.Minimum))
        );
        Assert.Equal(Start.AddDays(9), records[^1].Time);
    }

    private static IEnumerable<PlacedValue> Simulate(double alpha, int count, int seed, double missing)
    {
        var gaps = new SeededRandom(seed, 1);
        return new Simulator(SimulationKind.GumbelAr, seed) { Alpha = alpha }
            .Values(count)
            .Select((value, place) => new PlacedValue(place, 0, 2 * value))
            .Where(_ => gaps.Uniform() >= missing);
    }

    private static ArFit Fit(ArEstimator estimator, IEnumerable<PlacedValue> maxima)
    {
        foreach (var maximum in maxima)
        {
            estimator.Add(maximum);
        }

        return estimator.Current;
    }
}
