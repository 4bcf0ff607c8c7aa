using System.Buffers;
using StreamEvt.Estimators;

namespace StreamEvt.TailModels;

/// <summary>
/// A second mode above the threshold is fitted as a very heavy tail, with levels far beyond any value. It shows at the
/// top of the sample, which ends sooner and more sharply than such a tail would, or has a few like values beyond a
/// wide gap.
/// </summary>
internal static class SecondMode
{
    private const double HeavyShape = 0.3;
    private const double Chance = 0.001;

    // A law that expects this many values beyond the largest is right once in 150 samples.
    private const double MostUnseen = 5;

    // A few values are a mode of their own if they lie within this factor, and the gap below them has less than this chance.
    private const int MostApart = 9;
    private const double WidestMode = 1.5;
    private const double ChanceOfAGap = 0.01;

    private const double FarBeyond = 8;
    private const double EverydayRisk = 1e-4;

    private static readonly int[] Crowds = [3, 5, 9];

    public static bool Shows(GpdPredictive tail, in ExcessSample excesses)
    {
        if (tail.Law.Shape <= HeavyShape)
        {
            return false;
        }

        // Values censored at the top do lie beyond the largest, and their number varies as a Poisson count.
        var censoredAtTop = Scan.CountAbove(excesses.Censored, 0.9 * tail.Largest);
        var unseen = excesses.Count * tail.Survival(tail.Largest);
        var endsTooSoon = unseen > MostUnseen + 2 * censoredAtTop;
        return endsTooSoon
            || (censoredAtTop == 0 && IsCrowded(tail, excesses.Exact))
            || HasFewApart(tail, excesses.Exact);
    }

    /// <summary>
    /// One or two values of a second mode cannot be told from a heavy tail. They show only in its levels, which lie far
    /// beyond all values at an everyday risk.
    /// </summary>
    public static bool MayHide(GpdPredictive tail, double rate) =>
        tail.Law.Shape > HeavyShape && rate * tail.Survival(FarBeyond * tail.Largest) > EverydayRisk;

    /// <summary>How many values lie above the widest gap.</summary>
    public static int Count(ReadOnlySpan<double> exact)
    {
        var scratch = ArrayPool<double>.Shared.Rent(exact.Length);
        var sorted = scratch.AsSpan(0, exact.Length);
        exact.CopyTo(sorted);
        sorted.Sort();
        var above = 1;
        for (var i = 2; i < sorted.Length; i++)
        {
            above = sorted[i] - sorted[i - 1] > sorted[above] - sorted[above - 1] ? i : above;
        }

        ArrayPool<double>.Shared.Return(scratch);
        return exact.Length - above;
    }

    /// <summary>Given the next value, each of the m largest lies beyond a gap with the same chance.</summary>
    private static bool HasFewApart(GpdPredictive tail, ReadOnlySpan<double> exact)
    {
        var alike = Scan.CountAbove(exact, tail.Largest / WidestMode);
        if (alike is < 2 or > MostApart)
        {
            return false;
        }

        var (above, below) = (tail.Largest, 0.0);
        foreach (var excess in exact)
        {
            var isAlike = excess > tail.Largest / WidestMode;
            above = isAlike ? Math.Min(above, excess) : above;
            below = isAlike ? below : Math.Max(below, excess);
        }

        return Math.Pow(tail.Survival(above) / tail.Survival(below), alike) < ChanceOfAGap;
    }

    /// <summary>Given the next value, each of the m largest stays at or below the largest with the same chance.</summary>
    private static bool IsCrowded(GpdPredictive tail, ReadOnlySpan<double> exact)
    {
        var scratch = ArrayPool<double>.Shared.Rent(exact.Length);
        exact.CopyTo(scratch);
        var beyondLargest = tail.Survival(tail.Largest);
        var isCrowded = false;
        foreach (var crowd in Crowds)
        {
            var share = 1 - beyondLargest / tail.Survival(Order.Largest(scratch.AsSpan(0, exact.Length), crowd));
            isCrowded |= Math.Pow(share, crowd) < Chance;
        }

        ArrayPool<double>.Shared.Return(scratch);
        return isCrowded;
    }
}
