using System.Runtime.CompilerServices;

namespace StreamEvt.Estimators;

/// <summary>
/// The test for a change of index within one bandwidth: section 3.2 of Durrieu, Grama, Pham and Tricot (2014).
/// </summary>
internal static class IndexChange
{
    public const int Stretches = 16;

    /// <summary>The stretch of time, numbered from 1, that holds a distance from -1 to 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int StretchAt(double distance) =>
        1 + Math.Clamp(double.ConvertToIntegerNative<int>((distance + 1) * (Stretches / 2)), 0, Stretches - 1);

    /// <summary>
    /// Does some run of stretches have another index than the rest, and which inner part differs most from the whole?
    /// </summary>
    /// <param name="counts">The number of excesses in each stretch, after a leading zero. It is overwritten.</param>
    /// <param name="sums">The sum of their logarithms, likewise.</param>
    public static (double Statistic, double CalmShare) Find(Span<double> counts, Span<double> sums)
    {
        for (var i = 1; i <= Stretches; i++)
        {
            counts[i] += counts[i - 1];
            sums[i] += sums[i - 1];
        }

        var wholeIndex = sums[Stretches] / counts[Stretches];
        var statistic = 0.0;
        var bestGain = -1.0;
        var calmShare = 0.5;
        for (var from = 0; from < Stretches; from++)
        {
            for (var to = from + 1; to <= Stretches; to++)
            {
                var inside = counts[to] - counts[from];
                var outside = counts[Stretches] - inside;
                if (inside < KernelPareto.LeastExcesses || outside < KernelPareto.LeastExcesses)
                {
                    continue;
                }

                var sumInside = sums[to] - sums[from];
                var logRatioInside = Math.Log(sumInside / inside / wholeIndex);
                var logRatioOutside = Math.Log((sums[Stretches] - sumInside) / outside / wholeIndex);
                statistic = Math.Max(statistic, -inside * logRatioInside - outside * logRatioOutside);

                var isCentred = from + to == Stretches;
                if (!isCentred)
                {
                    continue;
                }

                var gain = inside * SequentialThreshold.Divergence(logRatioInside);
                if (gain > bestGain)
                {
                    bestGain = gain;
                    calmShare = (double)(to - from) / Stretches;
                }
            }
        }

        return (statistic, calmShare);
    }
}
