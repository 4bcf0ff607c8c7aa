using StreamEvt.Estimators;
using StreamEvt.Windows;

namespace StreamEvt.Thresholds;

/// <summary>The rules that find the best k on smaller resamples and scale it up (Bateka 2010, sections 3.3.2 and 3.3.6).</summary>
internal static class BootstrapRules
{
    public static double Hall(TailSample sample, Resampling resampling) =>
        Subsample(sample, resampling, pilotFactor: 1, power: 0.5);

    public static double Modified(TailSample sample, Resampling resampling) =>
        Subsample(sample, resampling, pilotFactor: 2, power: 2.0 / 3);

    public static double Danielsson(TailSample sample, Resampling resampling)
    {
        var (size, first, second) = Twice(sample, resampling, (sums, k) =>
            sums.SecondMoment(k) - 2 * Precise.Square(sums.Hill(k))
        );
        var (logK, logSize) = (Math.Log(first), Math.Log(size));
        return first
            * first
            / second
            * Math.Pow(Precise.Square(logK / (2 * logSize - logK)), (logSize - logK) / logSize);
    }

    public static double KernelBandwidth(TailSample sample, Resampling resampling)
    {
        static double Difference(double u) => KernelEstimator.Biweight(u) - KernelEstimator.Triweight(u);
        static double Integral(Func<double, double> function) =>
            MathNet.Numerics.Integrate.GaussLegendre(function, 0, 1, 64);
        var (size, first, second) = Twice(sample, resampling, (sums, k) =>
            KernelEstimator.Smooth(sums.Logs, k, Difference)
        );

        // The constant turns the best bandwidth of the difference of two kernels into that of the first.
        var rho = Math.Log(first) / (2 * Math.Log(size / first));
        var variances =
            Integral(u => Precise.Square(KernelEstimator.Biweight(u))) / Integral(u => Precise.Square(Difference(u)));
        var biases =
            Integral(u => Math.Pow(u, rho) * Difference(u))
            / Integral(u => Math.Pow(u, rho) * KernelEstimator.Biweight(u));
        return first * first / second * Math.Pow(variances * biases * biases, 1 / (2 * rho + 1));
    }

    private static double Subsample(TailSample sample, Resampling resampling, double pilotFactor, double power)
    {
        var n = sample.PositiveCount;
        var pilot = sample.Sums.Hill((int)Math.Min(pilotFactor * Math.Sqrt(n), sample.Sums.Logs.Length - 1));
        var size = (int)Math.Max(10, Math.Sqrt(n));
        return Best(sample, resampling, size, 0, (sums, k) => sums.Hill(k) - pilot) * Math.Pow((double)n / size, power);
    }

    private static (double Size, double First, double Second) Twice(
        TailSample sample,
        Resampling resampling,
        Func<LogSums, int, double> error
    )
    {
        // Ties among the first few resampled values make any error vanish there, so those k are not candidates.
        var size = (int)Math.Min(Math.Pow(sample.PositiveCount, 0.9), 1e8);
        var smaller = (int)((double)size * size / sample.PositiveCount);
        return (
            size,
            Best(sample, resampling, size, 1, error, Math.Sqrt(size) / 2),
            Best(sample, resampling, smaller, 2, error, Math.Sqrt(smaller) / 2)
        );
    }

    /// <summary>The k with the least mean squared error over resamples of a size.</summary>
    private static double Best(
        TailSample sample,
        Resampling resampling,
        int size,
        int stage,
        Func<LogSums, int, double> error,
        double least = 1
    )
    {
        var positive = sample.Descending.AsMemory(0, sample.Sums.Logs.Length);
        var grid = ThresholdRule.Grid(Math.Max(1, least), 0.8 * size * positive.Length / sample.PositiveCount - 1, 60);
        if (grid.Length == 0)
        {
            return double.NaN;
        }

        var errors = resampling.Sum(grid.Length, stage, (random, sums) =>
        {
            var resample = new LogSums(Resampling.Top(positive.Span, sample.PositiveCount, size, grid[^1] + 1, random));
            for (var i = 0; i < grid.Length; i++)
            {
                sums[i] += grid[i] < resample.Logs.Length ? Precise.Square(error(resample, grid[i])) : double.NaN;
            }
        });
        return Resampling.Least(errors) is >= 0 and var best ? grid[best] : double.NaN;
    }
}
