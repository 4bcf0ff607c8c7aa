using StreamEvt.Estimators;
using StreamEvt.Windows;

namespace StreamEvt.Thresholds;

/// <summary>
/// The rules that find the best k on smaller resamples, and scale it up (Bateka 2010, sections 3.3.2 and 3.3.6).
/// </summary>
internal static class BootstrapRules
{
    private const int Candidates = 60;
    private const double LargestResample = 1e8;

    /// <summary>A statistic of a resample at k, whose mean square is least at the best k.</summary>
    private delegate double Error(LogSums resample, int k);

    public static double? Hall(TailSample sample, Resampling resampling) =>
        Subsample(sample, resampling, pilotFactor: 1, power: 0.5);

    public static double? Modified(TailSample sample, Resampling resampling) =>
        Subsample(sample, resampling, pilotFactor: 2, power: 2.0 / 3);

    public static double? Danielsson(TailSample sample, Resampling resampling)
    {
        if (Twice(sample, resampling, (resample, k) => resample.MomentGap(k)) is not var (size, first, second))
        {
            return null;
        }

        var logK = Math.Log(first);
        var logSize = Math.Log(size);
        var correction = Math.Pow(Precise.Square(logK / (2 * logSize - logK)), (logSize - logK) / logSize);
        return first * first / second * correction;
    }

    public static double? KernelBandwidth(TailSample sample, Resampling resampling)
    {
        static double Kernel(double u) => KernelEstimator.Biweight(u);
        static double Difference(double u) => Kernel(u) - KernelEstimator.Triweight(u);
        static double Smoothed(LogSums resample, int k) => KernelEstimator.Smooth(resample.Logs, k, Difference);
        static double Integral(Func<double, double> function) =>
            MathNet.Numerics.Integrate.GaussLegendre(function, 0, 1, 64);

        if (Twice(sample, resampling, Smoothed) is not var (size, first, second))
        {
            return null;
        }

        // The constant turns the best bandwidth of the difference of two kernels into that of the first.
        var rho = Math.Log(first) / (2 * Math.Log(size / first));
        var variances = Integral(u => Precise.Square(Kernel(u))) / Integral(u => Precise.Square(Difference(u)));
        var biases = Integral(u => Math.Pow(u, rho) * Difference(u)) / Integral(u => Math.Pow(u, rho) * Kernel(u));
        return first * first / second * Math.Pow(variances * biases * biases, 1 / (2 * rho + 1));
    }

    /// <summary>The error is the distance from a pilot estimate on the whole sample.</summary>
    private static double? Subsample(TailSample sample, Resampling resampling, double pilotFactor, double power)
    {
        var n = sample.PositiveCount;
        var pilot = sample.Sums.Hill((int)Math.Min(pilotFactor * Math.Sqrt(n), sample.Sums.LargestK));
        var size = (int)Math.Max(10, Math.Sqrt(n));
        var best = Best(sample, resampling, size, stage: 0, leastK: 1, (resample, k) => resample.Hill(k) - pilot);
        return best * Math.Pow((double)n / size, power);
    }

    /// <summary>The double bootstrap: the best k for resamples of a size, and for those of size² / n.</summary>
    private static (double Size, double First, double Second)? Twice(
        TailSample sample,
        Resampling resampling,
        Error error
    )
    {
        var size = (int)Math.Min(Math.Pow(sample.PositiveCount, 0.9), LargestResample);
        var smaller = (int)((double)size * size / sample.PositiveCount);

        // Ties among the first few resampled values make any error vanish there, so those k are not candidates.
        var first = Best(sample, resampling, size, stage: 1, leastK: Math.Sqrt(size) / 2, error);
        var second = Best(sample, resampling, smaller, stage: 2, leastK: Math.Sqrt(smaller) / 2, error);
        return first is null || second is null ? null : (size, first.Value, second.Value);
    }

    /// <summary>The k with the least mean squared error over resamples of a size.</summary>
    private static int? Best(TailSample sample, Resampling resampling, int size, int stage, double leastK, Error error)
    {
        var positive = sample.Descending.AsMemory(0, sample.Sums.Logs.Length);

        // Only the top of a sample may have been kept, and a resample must seldom reach below it.
        var mostK = 0.8 * size * positive.Length / sample.PositiveCount - 1;
        var grid = RankGrid.Between(Math.Max(1, leastK), mostK, Candidates);
        if (grid.Length == 0)
        {
            return null;
        }

        var errors = resampling.Sum(grid.Length, stage, (random, sums) =>
        {
            var resample = new LogSums(Resampling.Top(positive.Span, sample.PositiveCount, size, grid[^1] + 1, random));
            for (var i = 0; i < grid.Length; i++)
            {
                sums[i] += grid[i] <= resample.LargestK ? Precise.Square(error(resample, grid[i])) : double.NaN;
            }
        });
        return RankGrid.IndexOfLeast(errors) is { } best ? grid[best] : null;
    }
}
