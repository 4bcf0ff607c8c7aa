using MathNet.Numerics.Distributions;
using StreamEvt.Conditioning;
using StreamEvt.Estimators;

namespace StreamEvt.Diagnostics;

/// <summary>The Gaussian AR(1) forecast of the same detrended maxima: the rival of the AR models in a backtest.</summary>
internal sealed class GaussianAr
{
    private const double UsualSpan = 100;
    private const double StrongestDependence = 0.99;

    // The two models share their moments, so the Gumbel estimator serves to keep them.
    private readonly ArEstimator estimator;
    private readonly Conditioner trend;

    public GaussianAr(MonitorOptions options)
    {
        estimator = ArEstimator.Gumbel(options.WindowOrDefault);
        var interval = options.BlockOrDefault?.Duration?.Ticks ?? double.NaN;
        var span = Precise.Finite(options.BaselineOrDefault.InReadings(interval)) ?? UsualSpan;
        trend = StageCatalogue.CreateConditioner(options);
        trend.Weight = 1 / Math.Max(2, span);
    }

    public void Add(long place, long ticks, double value)
    {
        if (trend.IsReady)
        {
            estimator.Add(new PlacedValue(place, ticks, value - trend.Baseline));
        }

        trend.Learn(value, repeated: false);
    }

    public Level? Level(long place, Tail tail, double risk)
    {
        if (estimator.Parameters.Scale == 0)
        {
            return null;
        }

        var mean = estimator.Moments.Mean;
        var dependence = Math.Clamp(estimator.Parameters.Alpha, -StrongestDependence, StrongestDependence);
        var memory = Math.Pow(dependence, place - estimator.Last.Place);
        var centre = trend.Baseline + mean + memory * (estimator.Last.Value - mean);
        var spread = Math.Sqrt(estimator.Moments.Variance * (1 - memory * memory));
        var deviations = Normal.InvCDF(0, 1, tail == Tail.Lower ? risk : 1 - risk);
        return new(tail, risk, centre + deviations * spread);
    }
}
