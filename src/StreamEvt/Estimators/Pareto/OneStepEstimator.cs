using StreamEvt.Windows;

namespace StreamEvt.Estimators;

/// <summary>Equation (2.8) and Theorem 3.1 of Toulemonde (2008). With nothing censored, the theorem's matrix is the inverse of Fisher's.</summary>
internal sealed class OneStepEstimator() : ExcessEstimator("gpd-one-step")
{
    private protected override TailFit Estimate(TailSample sample, int k, double threshold)
    {
        var (exact, censored) = sample.Excesses(threshold);
        if (exact.Length < Gpd.LeastExcesses)
        {
            return Failure(sample, exact.Length, TailStatus.TooFewExcesses, Gpd.TooFew(threshold, exact.Length));
        }

        double[] all = censored.Length == 0 ? exact : [.. exact.Concat(censored).OrderDescending()];
        var share = (double)exact.Length / all.Length;

        // Weighted moments start well on light tails, and the moment estimator on heavy ones.
        var (shape, scale) = WeightedMomentsEstimator.Of(all);
        (shape, scale) =
            shape > 0.3 && Moment.FitAbove(sample, threshold).Law is { } heavy
                ? (heavy.Shape, heavy.Scale)
                : (shape / share, scale / share);
        shape = Math.Max(shape, -scale / all[0] * (1 - 1.0 / Math.Sqrt(all.Length)));

        var (ofShape, ofLogScale) = (0.0, 0.0);
        for (var i = 0; i < all.Length; i++)
        {
            var (y, isExact) = i < exact.Length ? (exact[i] / scale, 1) : (censored[i - exact.Length] / scale, 0);
            var (hazard, damping) = (Precise.Shrink(shape, y), 1 / (1 + shape * y));
            ofShape += damping * (Precise.GrowSlope(shape, hazard) - isExact * y);
            ofLogScale += (1 + isExact * shape) * y * damping - isExact;
        }

        var step = Matrix(shape, share).Over(all.Length);
        (shape, scale) = (
            shape + step.First * ofShape + step.Cross * ofLogScale,
            scale * (1 + step.Cross * ofShape + step.Second * ofLogScale)
        );
        var spread = Matrix(shape, share).Over(all.Length);
        var caution = share * shape <= -0.5 ? "It holds only for shapes above -0.5." : null;
        return Success(
            sample,
            all.Length,
            threshold,
            (shape, scale),
            covariance: new(spread.First, spread.Cross * scale, spread.Second * scale * scale),
            caution: caution
        );
    }

    /// <summary>Of the shape and the logarithm of the scale, for one excess.</summary>
    private static Covariance2 Matrix(double shape, double share)
    {
        var rise = 1 + Math.Max(-0.5, share * shape);
        return new(rise * rise / (share * share * share), -rise / (share * share), 2 * rise / share);
    }
}
