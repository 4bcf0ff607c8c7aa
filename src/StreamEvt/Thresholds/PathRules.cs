using StreamEvt.Estimators;
using StreamEvt.Windows;

namespace StreamEvt.Thresholds;

/// <summary>
/// The rules that read k off the path of Hill's estimates (Bateka 2010, chapter 3). n counts the positive values.
/// </summary>
internal static class PathRules
{
    private const int FirstSteadyK = 10;

    public static double? DreesKaufmann(TailSample sample)
    {
        const double Power = 0.7;
        var sums = sample.Sums;
        var n = sample.PositiveCount;
        var pilot = sums.Hill(Math.Min((int)(2 * Math.Sqrt(n)), sums.LargestK));
        for (var bound = 2.5 * Math.Pow(n, 0.25); bound > 0.1 && pilot > 0; bound *= 0.9)
        {
            if (FirstDeparture(sums, pilot, bound) is { } far)
            {
                var near = FirstDeparture(sums, pilot, Math.Pow(bound, Power)) ?? far;
                var k = Math.Cbrt(2) / 3 * Math.Pow(near / Math.Pow(far, Power), 1 / (1 - Power));
                return Math.Min(k, far);
            }
        }

        return null;
    }

    public static double? Stability(TailSample sample)
    {
        var sums = sample.Sums;
        var grid = RankGrid.Between(Math.Max(FirstSteadyK, Math.Sqrt(sample.PositiveCount)), sums.LargestK, 80);
        bool Agree(int earlier, int k) =>
            Math.Abs(sums.Hill(earlier) - sums.Hill(k)) <= 2 * sums.Hill(k) / Math.Sqrt(earlier);
        return grid.TakeWhile((k, place) => grid.Take(place).All(earlier => Agree(earlier, k))).LastOrDefault();
    }

    /// <summary>The plot's slope over each next stretch is tested against its slope so far, at the 1% level.</summary>
    public static double? SumPlot(TailSample sample)
    {
        const double Z99 = 2.576;
        var sums = sample.Sums;
        var k = (int)Math.Min(Math.Max(FirstSteadyK, Math.Sqrt(sample.PositiveCount)), sums.LargestK);
        for (var next = k + k / 2; next <= sums.LargestK; next += next / 2)
        {
            var slope = (next * sums.Hill(next) - k * sums.Hill(k)) / (next - k);
            var bend = Math.Abs(Math.Log(slope / sums.Hill(k)));
            if (bend > Z99 * Math.Sqrt(1.0 / k + 1.0 / (next - k)))
            {
                break;
            }

            k = next;
        }

        return k;
    }

    public static double? HallWelsh(TailSample sample)
    {
        var sums = sample.Sums;
        var n = sample.PositiveCount;
        var near = (int)Math.Pow(n, 0.9);
        var far = (int)Math.Pow(n, 0.95);
        if (far > sums.LargestK)
        {
            return null;
        }

        var pilot = sums.Hill((int)Math.Sqrt(n));
        double Gap(int k) => pilot / sums.Hill(k) - 1;
        var rho = Math.Abs(Math.Log(Math.Abs(Gap(near) / Gap(far))) / Math.Log((double)near / far));
        var bias = Math.Sqrt(2 * rho) * Math.Pow((double)n / near, rho) * Math.Abs(Gap(near));
        return Math.Pow(bias, -2 / (2 * rho + 1)) * Math.Pow(n, 2 * rho / (2 * rho + 1));
    }

    public static double? ChengPeng(TailSample sample)
    {
        const double OneSidedZ95 = 1.6448536269514722;
        var sums = sample.Sums;
        var n = sample.PositiveCount;
        var k = (int)(n / Math.Sqrt(Math.Log(n)));
        if (k > sums.LargestK)
        {
            return null;
        }

        var gap = sums.MomentGap(k);
        var rho = -Math.Log2(Math.Abs(sums.MomentGap(k / 2) / gap));
        var delta = (1 + rho) * Math.Pow(Math.Log(n), rho / 2) * gap / (2 * rho * Precise.Square(sums.Hill(k)));
        var bias = delta > 0 ? delta * (1 + 2 * rho) : -delta;
        var factor = Math.Pow((1 + 2 * OneSidedZ95 * OneSidedZ95) / (3 * bias), 1 / (1 + rho));
        return rho > 0 ? factor * Math.Pow(n, rho / (1 + rho)) : null;
    }

    public static double? Sequential(TailSample sample)
    {
        var grid = RankGrid.Between(FirstSteadyK, sample.Sums.LargestK, 200);
        var (chosen, _) = SequentialThreshold.Choose(
            [.. grid.Select(k => (double)k)],
            [.. grid.Select(k => k * sample.Sums.Hill(k))],
            sample.Descending.Length,
            Kernels.ThresholdCriticalValue
        );
        return grid[chosen];
    }

    /// <summary>
    /// The first k whose estimate leaves the band of some earlier one. The path is taken in units of the pilot
    /// estimate, so that k does not change when the values are raised to a power.
    /// </summary>
    private static int? FirstDeparture(LogSums sums, double pilot, double bound)
    {
        var (low, high) = (double.NegativeInfinity, double.PositiveInfinity);
        for (var k = 2; k <= sums.LargestK; k++)
        {
            var hill = sums.Hill(k) / pilot;
            if (hill < low || hill > high)
            {
                return k;
            }

            var reach = bound / Math.Sqrt(k);
            low = Math.Max(low, hill - reach);
            high = Math.Min(high, hill + reach);
        }

        return null;
    }
}
