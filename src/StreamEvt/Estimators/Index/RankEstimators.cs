using StreamEvt.Windows;

namespace StreamEvt.Estimators;

/// <summary>An estimator from differences of order statistics, which has no form for censored values.</summary>
internal abstract class RankEstimator(string name) : TailEstimator(name)
{
    protected abstract TailFit EstimateExact(TailSample sample, int k);

    private protected override TailFit Estimate(TailSample sample, int k, double threshold) =>
        sample.UncensoredShare((int)ValuesUsed(k)) < 1
            ? Failure(sample, k, TailStatus.NotApplicable, ExcessEstimator.NoCensoredForm)
            : EstimateExact(sample, k);
}

internal sealed class PickandsEstimator(string name, double u, double v) : RankEstimator(name)
{
    internal override int LargestK(int values, TailSample sample) => (int)(values / (u * v));

    protected override TailFit EstimateExact(TailSample sample, int k)
    {
        double At(double factor) => sample.Descending[(int)(factor * k) - 1];
        var shape = Math.Log((At(1) - At(u)) / (At(v) - At(u * v))) / Math.Log(v);

        // The value of rank sk is off by s^(-shape - 1)·W(s)/√k scales, where W is a Brownian motion.
        var (upper, lower) = (
            Precise.Grow(-shape, Math.Log(u)),
            Math.Pow(v, -shape) * Precise.Grow(-shape, Math.Log(u))
        );
        (double Rank, double Weight)[] terms = [(1, 1 / upper), (u, -1 / upper), (v, -1 / lower), (u * v, 1 / lower)];
        var variance =
            terms.Sum(a =>
                terms.Sum(b => a.Weight * b.Weight * Math.Pow(a.Rank * b.Rank, -shape - 1) * Math.Min(a.Rank, b.Rank))
            )
            / Precise.Square(Math.Log(v))
            / k;
        return Success(sample, k, At(1), (shape, (At(1) - At(u)) / upper), variance);
    }

    private protected override long ValuesUsed(int k) => Math.Max(k + 1L, (long)(u * v * k));
}

internal sealed class NegativeHillEstimator() : RankEstimator("negative-hill")
{
    protected override TailFit EstimateExact(TailSample sample, int k)
    {
        var (values, shape) = (sample.Descending, 0.0);
        for (var i = 1; i < k; i++)
        {
            shape += Math.Log((values[0] - values[i]) / (values[0] - values[k])) / k;
        }

        return Success(
            sample,
            k,
            values[k],
            (shape, -shape * (values[0] - values[k])),
            caution: shape > -0.5 ? "It holds only for shapes below -0.5." : null
        );
    }
}
