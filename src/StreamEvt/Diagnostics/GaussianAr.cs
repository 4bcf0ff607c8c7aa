using MathNet.Numerics.Distributions;
using StreamEvt.Conditioning;
using StreamEvt.Estimators;
using StreamEvt.Models;

namespace StreamEvt.Diagnostics;

/// <summary>The Gaussian AR(1) forecast of the same detrended maxima: the rival of the AR models in a backtest.</summary>
internal sealed class GaussianAr(MonitorOptions options)
{
    // The two models share their moments, so the Gumbel estimator serves to keep them.
    private readonly ArEstimator estimator = ArEstimator.Gumbel(options.WindowOrDefault);
    private Conditioner trend = new(ModelCatalogue.Conditioning(options))
    {
        Weight =
            1
            / Math.Max(
                2,
                Precise.Finite(
                    options.BaselineOrDefault.InReadings(options.BlockOrDefault?.Duration?.Ticks ?? double.NaN)
                ) ?? 100
            ),
    };

    public void Add(long place, long ticks, double value)
    {
        if (!trend.IsReady)
        {
            trend.WarmUp(value, repeated: false);
            return;
        }

        estimator.Add(new PlacedValue(place, ticks, value - trend.Baseline));
        trend.Learn(value, repeated: false, 0);
    }

    public Level? Level(long place, Tail tail, double risk)
    {
        if (estimator.Parameters.Scale == 0)
        {
            return null;
        }

        var (mean, memory) = (
            estimator.Moments.Mean,
            Math.Pow(Math.Clamp(estimator.Parameters.Alpha, -0.99, 0.99), place - estimator.Last.Place)
        );
        var deviations = Normal.InvCDF(0, 1, tail == Tail.Lower ? risk : 1 - risk);
        return new(
            tail,
            risk,
            trend.Baseline
                + mean
                + memory * (estimator.Last.Value - mean)
                + deviations * Math.Sqrt(estimator.Moments.Variance * (1 - memory * memory))
        );
    }
}
