using StreamEvt.Windows;

namespace StreamEvt.Estimators;

/// <summary>
/// Equation (2.8) and Theorem 3.1 of Toulemonde (2008). With nothing censored, the theorem's matrix is the inverse of
/// Fisher's.
/// </summary>
internal sealed class OneStepEstimator() : ExcessEstimator("gpd-one-step")
{
    private const double HeavyShape = 0.3;

    protected override TailFit FitCore(TailSample sample, int k, double threshold)
    {
        var (exact, censored) = sample.Excesses(threshold);
        if (exact.Length < Gpd.LeastExcesses)
        {
            return TooFewAbove(sample, threshold, exact.Length);
        }

        double[] all = censored.Length == 0 ? exact : [.. exact.Concat(censored).OrderDescending()];
        var share = (double)exact.Length / all.Length;
        var start = Start(sample, threshold, all, share);
        var score = Score(exact, censored, start.Shape, start.Scale);
        var step = Matrix(start.Shape, share).Over(all.Length);
        var shape = start.Shape + step.First * score.OfShape + step.Cross * score.OfLogScale;
        var scale = start.Scale * (1 + step.Cross * score.OfShape + step.Second * score.OfLogScale);

        var spread = Matrix(shape, share).Over(all.Length);
        var covariance = new Covariance2(spread.First, spread.Cross * scale, spread.Second * scale * scale);
        var caution = share * shape <= -0.5 ? "It holds only for shapes above -0.5." : null;
        return Success(sample, all.Length, threshold, (shape, scale), covariance, caution: caution);
    }

    /// <summary>Weighted moments start well on light tails, and the moment estimator on heavy ones.</summary>
    private static (double Shape, double Scale) Start(
        TailSample sample,
        double threshold,
        double[] excesses,
        double share
    )
    {
        var light = WeightedMomentsEstimator.Of(excesses);
        var heavy = light.Shape > HeavyShape ? Moment.FitAbove(sample, threshold).Law : null;
        var shape = heavy?.Shape ?? light.Shape / share;
        var scale = heavy?.Scale ?? light.Scale / share;

        // The tail must end beyond the largest excess, or that has no score.
        var leastShape = -scale / excesses[0] * (1 - 1.0 / Math.Sqrt(excesses.Length));
        return (Math.Max(shape, leastShape), scale);
    }

    /// <summary>The gradient of the log-likelihood.</summary>
    private static (double OfShape, double OfLogScale) Score(
        double[] exact,
        double[] censored,
        double shape,
        double scale
    )
    {
        var ofShape = 0.0;
        var ofLogScale = 0.0;
        void Add(double[] excesses, int isExact)
        {
            foreach (var excess in excesses)
            {
                var y = excess / scale;
                var hazard = Precise.Shrink(shape, y);
                var damping = 1 / (1 + shape * y);
                ofShape += damping * (Precise.GrowSlope(shape, hazard) - isExact * y);
                ofLogScale += (1 + isExact * shape) * y * damping - isExact;
            }
        }

        Add(exact, isExact: 1);
        Add(censored, isExact: 0);
        return (ofShape, ofLogScale);
    }

    /// <summary>Of the shape and the logarithm of the scale, for one excess.</summary>
    private static Covariance2 Matrix(double shape, double share)
    {
        var rise = 1 + Math.Max(-0.5, share * shape);
        return new(rise * rise / (share * share * share), -rise / (share * share), 2 * rise / share);
    }
}
