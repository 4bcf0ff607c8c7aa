using StreamEvt.Windows;

namespace StreamEvt.Estimators;

/// <summary>An estimator from differences of order statistics, which has no form for censored values.</summary>
internal abstract class RankEstimator(string name) : TailEstimator(name)
{
    protected abstract TailFit FitExact(TailSample sample, int k);

    protected override TailFit FitCore(TailSample sample, int k, double threshold) =>
        sample.UncensoredShare((int)ValuesUsed(k)) < 1
            ? Failure(sample, k, TailStatus.NotApplicable, ExcessEstimator.NoCensoredForm)
            : FitExact(sample, k);
}

/// <summary>Yun's (2002) form, from the values of rank k, uk, vk and uvk. Pickands's own has u = v = 2.</summary>
internal sealed class PickandsEstimator(string name, double u, double v) : RankEstimator(name)
{
    protected internal override int LargestK(TailSample sample, int values) => (int)(values / (u * v));

    protected override long ValuesUsed(int k) => Math.Max(k + 1L, (long)(u * v * k));

    protected override TailFit FitExact(TailSample sample, int k)
    {
        double At(double factor) => sample.Descending[(int)(factor * k) - 1];
        var upperGap = At(1) - At(u);
        var lowerGap = At(v) - At(u * v);
        var shape = Math.Log(upperGap / lowerGap) / Math.Log(v);
        return Success(sample, k, threshold: At(1), shape, scale: upperGap / UnitGap(shape), Variance(shape) / k);
    }

    /// <summary>The gap from rank k to rank uk, in scales.</summary>
    private double UnitGap(double shape) => Precise.Grow(-shape, Math.Log(u));

    /// <summary>
    /// k times the variance. The value of rank sk is off by s^(-shape - 1)·W(s)/√k scales, where W is a Brownian
    /// motion.
    /// </summary>
    private double Variance(double shape)
    {
        var upper = UnitGap(shape);
        var lower = Math.Pow(v, -shape) * upper;
        (double Rank, double Weight)[] terms = [(1, 1 / upper), (u, -1 / upper), (v, -1 / lower), (u * v, 1 / lower)];
        var ofLogRatio = terms.Sum(a =>
            terms.Sum(b => a.Weight * b.Weight * Math.Pow(a.Rank * b.Rank, -shape - 1) * Math.Min(a.Rank, b.Rank))
        );
        return ofLogRatio / Precise.Square(Math.Log(v));
    }
}

internal sealed class NegativeHillEstimator() : RankEstimator("negative-hill")
{
    protected override TailFit FitExact(TailSample sample, int k)
    {
        var values = sample.Descending;
        var range = values[0] - values[k];
        var shape = 0.0;
        for (var i = 1; i < k; i++)
        {
            shape += Math.Log((values[0] - values[i]) / range) / k;
        }

        var caution = shape > -0.5 ? "It holds only for shapes below -0.5." : null;
        return Success(sample, k, threshold: values[k], shape, scale: -shape * range, caution: caution);
    }
}
