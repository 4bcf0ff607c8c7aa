using StreamEvt.Windows;

namespace StreamEvt.Estimators;

/// <summary>Csörgő, Deheuvels and Mason (1985), with the biweight.</summary>
internal sealed class KernelEstimator() : LogEstimator("kernel")
{
    public override bool NeedsHeavyTail => true;

    public static double Biweight(double u) => 15.0 / 8 * Precise.Square(1 - u * u);

    public static double Triweight(double u) => 35.0 / 16 * (1 - u * u) * Precise.Square(1 - u * u);

    /// <summary>The kernel-weighted mean of the first k scaled log spacings.</summary>
    public static double Smooth(ReadOnlySpan<double> logs, int k, Func<double, double> kernel)
    {
        var sum = 0.0;
        for (var i = 1; i <= k; i++)
        {
            var u = (double)i / k;
            sum += u * kernel(u) * (logs[i - 1] - logs[i]);
        }

        return sum;
    }

    protected override double Shape(TailSample sample, int k) => Smooth(sample.Sums.Logs, k, Biweight);

    protected override double? Variance(double shape) => 10.0 / 7 * shape * shape;
}

/// <summary>Groeneboom, Lopuhaä and de Wolf (2003): the kernel estimate, plus a term for a negative shape.</summary>
internal sealed class GeneralKernelEstimator() : LogEstimator("kernel-glw")
{
    // The power that the authors use in their own study.
    private const double Power = 0.6;

    protected override double Shape(TailSample sample, int k)
    {
        var logs = sample.Sums.Logs;
        var level = 0.0;
        var slope = 0.0;
        for (var i = 1; i <= k; i++)
        {
            var u = (double)i / k;
            var kernel = KernelEstimator.Biweight(u);
            var spacing = Math.Pow(u, Power) * (logs[i - 1] - logs[i]);
            level += spacing * kernel;
            slope += spacing * ((Power + 1) * kernel - 7.5 * u * u * (1 - u * u));
        }

        var negativePart = slope / level - 1;
        return KernelEstimator.Smooth(logs, k, KernelEstimator.Biweight) + negativePart;
    }

    protected override double? Variance(double shape) => null;
}
