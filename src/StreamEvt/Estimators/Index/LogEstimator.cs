using StreamEvt.Windows;

namespace StreamEvt.Estimators;

/// <summary>
/// An estimator on the logarithms of the largest values. Under censoring it is divided by the uncensored share
/// (Beirlant and others 2007).
/// </summary>
internal abstract class LogEstimator(string name) : TailEstimator(name)
{
    private const string NotRandomlyCensored =
        "The censored values all lie at one limit, and this adaptation is for random censoring. Prefer gpd-ml.";

    /// <summary>The estimate at k, with censoring not yet allowed for.</summary>
    protected abstract double Shape(TailSample sample, int k);

    /// <summary>k times the variance of the shape; null where the sources give none.</summary>
    protected abstract double? Variance(double shape);

    /// <summary>The factor by which other estimated quantities raise that variance.</summary>
    protected virtual double Inflation(TailSample sample, int k) => 1;

    /// <summary>
    /// The scale over the threshold, as in Bateka (2010, section 2.5). For a Pareto tail it is the shape.
    /// </summary>
    protected virtual double RelativeScale(LogSums logs, int k, double shape) =>
        NeedsHeavyTail ? shape : logs.Hill(k) * (1 - Math.Min(0, shape));

    protected override TailFit FitCore(TailSample sample, int k, double threshold)
    {
        if (ValuesUsed(k) > sample.Sums.Logs.Length)
        {
            const string Message = "The method takes logarithms, and the threshold is not positive.";
            return Failure(sample, k, TailStatus.NotPositive, Message);
        }

        var share = sample.UncensoredShare(k);
        if (share == 0)
        {
            return Failure(sample, k, TailStatus.Saturated, "All of the largest values are censored.");
        }

        var shape = Shape(sample, k);
        var scale = threshold * RelativeScale(sample.Sums, k, shape);

        // Einmahl, Fils-Villetard and Guillou (2008): the share is estimated too.
        var fromShare = shape * shape * (1 - share) / share;
        var variance = (Variance(shape) * Inflation(sample, k) + fromShare) / (share * share * k);
        Covariance2? covariance =
            NeedsHeavyTail && variance is { } known
                ? new(known, known * threshold, known * threshold * threshold)
                : null;
        var caution = share < 1 && sample.IsSaturated(k) ? NotRandomlyCensored : null;
        return Success(sample, k, threshold, (shape / share, scale / share), covariance, variance, caution);
    }
}
