using StreamEvt.Estimators;
using StreamEvt.Windows;

namespace StreamEvt.Thresholds;

/// <summary>The rules that read k off the path of Hill's estimates, as in Bateka (2010, chapter 3). n counts the positive values, and NaN is a failure.</summary>
internal static class PathRules
{
    public static double DreesKaufmann(TailSample sample)
    {
        const double Power = 0.7;
        var (sums, n) = (sample.Sums, sample.PositiveCount);
        var pilot = sums.Hill(Math.Min((int)(2 * Math.Sqrt(n)), sums.Logs.Length - 1));

        // The first k whose estimate leaves the band of some earlier one, in one pass.
        int? Stop(double bound)
        {
            var (low, high) = (double.NegativeInfinity, double.PositiveInfinity);
            for (var k = 2; k < sums.Logs.Length; k++)
            {
                var (hill, reach) = (sums.Hill(k) / pilot, bound / Math.Sqrt(k));
                if (hill < low || hill > high)
                {
                    return k;
                }

                (low, high) = (Math.Max(low, hill - reach), Math.Min(high, hill + reach));
            }

            return null;
        }

        // The path is taken in units of the pilot estimate, so that k does not change when the values are raised to a power.
        for (var bound = 2.5 * Math.Pow(n, 0.25); bound > 0.1 && pilot > 0; bound *= 0.9)
        {
            if (Stop(bound) is not { } far)
            {
                continue;
            }

            var k =
                Math.Cbrt(2)
                / 3
                * Math.Pow((Stop(Math.Pow(bound, Power)) ?? far) / Math.Pow(far, Power), 1 / (1 - Power));
            return Math.Min(k, far);
        }

        return double.NaN;
    }

    public static double Stability(TailSample sample)
    {
        var grid = ThresholdRule.Grid(Math.Max(10, Math.Sqrt(sample.PositiveCount)), sample.Sums.Logs.Length - 1, 80);
        bool Agree(int i, int k) =>
            Math.Abs(sample.Sums.Hill(i) - sample.Sums.Hill(k)) <= 2 * sample.Sums.Hill(k) / Math.Sqrt(i);
        return grid.TakeWhile((k, place) => grid.Take(place).All(i => Agree(i, k))).LastOrDefault();
    }

    /// <summary>The plot's slope over each next stretch is tested against its slope so far, at the 1% level.</summary>
    public static double SumPlot(TailSample sample)
    {
        var (sums, k) = (
            sample.Sums,
            (int)Math.Min(Math.Max(10, Math.Sqrt(sample.PositiveCount)), sample.Sums.Logs.Length - 1)
        );
        for (var next = k + k / 2; next < sums.Logs.Length; (k, next) = (next, next + next / 2))
        {
            var slope = (next * sums.Hill(next) - k * sums.Hill(k)) / (next - k);
            if (Math.Abs(Math.Log(slope / sums.Hill(k))) > 2.576 * Math.Sqrt(1.0 / k + 1.0 / (next - k)))
            {
                break;
            }
        }

        return k;
    }

    public static double HallWelsh(TailSample sample)
    {
        var n = sample.PositiveCount;
        var (s, near, far) = ((int)Math.Sqrt(n), (int)Math.Pow(n, 0.9), (int)Math.Pow(n, 0.95));
        if (far >= sample.Sums.Logs.Length)
        {
            return double.NaN;
        }

        double Gap(int k) => sample.Sums.Hill(s) / sample.Sums.Hill(k) - 1;
        var rho = Math.Abs(Math.Log(Math.Abs(Gap(near) / Gap(far))) / Math.Log((double)near / far));
        return Math.Pow(Math.Sqrt(2 * rho) * Math.Pow((double)n / near, rho) * Math.Abs(Gap(near)), -2 / (2 * rho + 1))
            * Math.Pow(n, 2 * rho / (2 * rho + 1));
    }

    public static double ChengPeng(TailSample sample)
    {
        const double Z = 1.6448536269514722;
        var (sums, n) = (sample.Sums, sample.PositiveCount);
        var k = (int)(n / Math.Sqrt(Math.Log(n)));
        if (k >= sums.Logs.Length)
        {
            return double.NaN;
        }

        double Gap(int at) => sums.SecondMoment(at) - 2 * Precise.Square(sums.Hill(at));
        var rho = -Math.Log2(Math.Abs(Gap(k / 2) / Gap(k)));
        var delta = (1 + rho) * Math.Pow(Math.Log(n), rho / 2) * Gap(k) / (2 * rho * Precise.Square(sums.Hill(k)));
        return rho > 0
            ? Math.Pow((1 + 2 * Z * Z) / (3 * (delta > 0 ? delta * (1 + 2 * rho) : -delta)), 1 / (1 + rho))
                * Math.Pow(n, rho / (1 + rho))
            : double.NaN;
    }

    public static double Sequential(TailSample sample)
    {
        var grid = ThresholdRule.Grid(10, sample.Sums.Logs.Length - 1, 200);
        var (chosen, _) = SequentialThreshold.Choose(
            [.. grid.Select(k => (double)k)],
            [.. grid.Select(k => k * sample.Sums.Hill(k))],
            sample.Descending.Length,
            Kernels.ThresholdCriticalValue
        );
        return grid[chosen];
    }
}
