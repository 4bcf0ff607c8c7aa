using StreamEvt.Windows;

namespace StreamEvt.Estimators;

/// <summary>An estimator on the logarithms of the largest values. Under censoring it is divided by the uncensored share (Beirlant and others 2007).</summary>
internal abstract class LogEstimator(string name) : TailEstimator(name)
{
    /// <summary>Whether it takes the tail to be Pareto, whose scale is its shape times the threshold.</summary>
    public virtual bool IsPareto => false;

    /// <summary>The estimate at k, with censoring not yet allowed for.</summary>
    public abstract double Shape(TailSample sample, int k);

    /// <summary>k times the variance of the shape; null where the sources give none.</summary>
    protected abstract double? Variance(double shape);

    /// <summary>The factor by which other estimated quantities raise that variance.</summary>
    protected virtual double Inflation(TailSample sample, int k) => 1;

    /// <summary>The scale over the threshold, as in Bateka (2010, section 2.5).</summary>
    protected virtual double RelativeScale(LogSums logs, int k, double shape) =>
        IsPareto ? shape : logs.Hill(k) * (1 - Math.Min(0, shape));

    private protected override TailFit Estimate(TailSample sample, int k, double threshold)
    {
        if (ValuesUsed(k) > sample.Sums.Logs.Length)
        {
            return Failure(
                sample,
                k,
                TailStatus.NotPositive,
                "The method takes logarithms, and the threshold is not positive."
            );
        }

        var (share, shape) = (sample.UncensoredShare(k), Shape(sample, k));
        if (share == 0)
        {
            return Failure(sample, k, TailStatus.Saturated, "All of the largest values are censored.");
        }

        // Einmahl, Fils-Villetard and Guillou (2008): the share is estimated too.
        var variance =
            (Variance(shape) * Inflation(sample, k) + shape * shape * (1 - share) / share) / (share * share * k);
        var covariance =
            IsPareto && variance is { } known
                ? new Covariance2(known, known * threshold, known * threshold * threshold)
                : (Covariance2?)null;
        var caution =
            share < 1 && sample.IsSaturated(k)
                ? "The censored values all lie at one limit, and this adaptation is for random censoring. Prefer gpd-ml."
                : null;
        return Success(
            sample,
            k,
            threshold,
            (shape / share, threshold * RelativeScale(sample.Sums, k, shape) / share),
            variance,
            covariance,
            caution
        );
    }
}

internal sealed class HillEstimator() : LogEstimator("hill")
{
    public override bool IsPareto => true;

    public override double Shape(TailSample sample, int k) => sample.Sums.Hill(k);

    protected override double? Variance(double shape) => shape * shape;
}

internal sealed class ReducedBiasHillEstimator() : LogEstimator("hill-reduced-bias")
{
    public override bool IsPareto => true;

    public override double Shape(TailSample sample, int k)
    {
        var (rho, beta) = sample.SecondOrder;
        return sample.Sums.Hill(k)
            * (1 - Math.Clamp(beta * Math.Pow((double)sample.PositiveCount / k, rho) / (1 - rho), -0.5, 0.5));
    }

    /// <summary>β is the slope of a regression of the log spacings, and its error, which the asymptotic theory drops, is added.</summary>
    protected override double Inflation(TailSample sample, int k)
    {
        var (rho, used) = (sample.SecondOrder.Rho, SecondOrder.ValuesUsed(sample));
        var lever = Math.Pow(Math.Min(1, (double)k / used), -rho);
        return 1 + (double)k / used * lever * (2 - lever) * (1 - 2 * rho) / (rho * rho);
    }

    protected override double? Variance(double shape) => shape * shape;
}

internal sealed class MomentEstimator() : LogEstimator("moment")
{
    public override double Shape(TailSample sample, int k) =>
        sample.Sums.Hill(k) + 1 - 0.5 / (1 - Precise.Square(sample.Sums.Hill(k)) / sample.Sums.SecondMoment(k));

    protected override double? Variance(double shape) =>
        shape >= 0
            ? 1 + shape * shape
            : Precise.Square(1 - shape)
                * (1 - 2 * shape)
                * (1 - shape + 6 * shape * shape)
                / ((1 - 3 * shape) * (1 - 4 * shape));
}

internal sealed class UhEstimator() : LogEstimator("uh")
{
    public override double Shape(TailSample sample, int k) => sample.Sums.Uh(k);

    internal override int LargestK(int values, TailSample sample) => Math.Min(values - 1, sample.Descending.Length - 2);

    protected override double? Variance(double shape) =>
        shape >= 0 ? 1 + shape * shape : (1 - shape) * (1 + shape + 2 * shape * shape) / (1 - 2 * shape);

    /// <summary>The scale from an index estimate, by de Haan and Rootzén (1993), where its root is real.</summary>
    protected override double RelativeScale(LogSums logs, int k, double shape)
    {
        var negative = Math.Min(0, shape);
        var square =
            (3 * Precise.Square(logs.Hill(k)) - logs.SecondMoment(k))
            / (3 / Precise.Square(1 - negative) - 2 / ((1 - negative) * (1 - 2 * negative)));
        return square > 0 ? Math.Sqrt(square) : base.RelativeScale(logs, k, shape);
    }

    private protected override long ValuesUsed(int k) => k + 2L;
}

internal sealed class KernelEstimator(bool general) : LogEstimator(general ? "kernel-glw" : "kernel")
{
    // The power that Groeneboom, Lopuhaä and de Wolf use in their own study.
    private const double Power = 0.6;

    public override bool IsPareto => !general;

    public static double Biweight(double u) => 15.0 / 8 * Precise.Square(1 - u * u);

    public static double Triweight(double u) => 35.0 / 16 * (1 - u * u) * Precise.Square(1 - u * u);

    /// <summary>The kernel-weighted mean of the first k scaled log spacings.</summary>
    public static double Smooth(ReadOnlySpan<double> logs, int k, Func<double, double> kernel)
    {
        var sum = 0.0;
        for (var i = 1; i <= k; i++)
        {
            sum += (double)i / k * kernel((double)i / k) * (logs[i - 1] - logs[i]);
        }

        return sum;
    }

    public override double Shape(TailSample sample, int k)
    {
        var (logs, level, slope) = (sample.Sums.Logs, 0.0, 0.0);
        for (var i = 1; general && i <= k; i++)
        {
            var u = (double)i / k;
            var weighted = Math.Pow(u, Power) * (logs[i - 1] - logs[i]);
            (level, slope) = (
                level + weighted * Biweight(u),
                slope + weighted * ((Power + 1) * Biweight(u) - 7.5 * u * u * (1 - u * u))
            );
        }

        return Smooth(logs, k, Biweight) + (general ? slope / level - 1 : 0);
    }

    protected override double? Variance(double shape) => general ? null : 10.0 / 7 * shape * shape;
}
