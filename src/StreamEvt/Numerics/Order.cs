using System.Runtime.CompilerServices;

namespace StreamEvt.Numerics;

/// <summary>Order statistics of values that are never NaN.</summary>
internal static class Order
{
    // Partitioning gives way to a sort on a short range, and after so many rounds that the pivots must be bad.
    private const int ShortRange = 8;
    private const int MostRounds = 60;

    /// <summary>
    /// The value of the given rank from the largest, which has rank 0. Reorders <paramref name="values"/>, without
    /// allocating.
    /// </summary>
    public static double Largest(Span<double> values, int rank)
    {
        for (var rounds = 0; values.Length > ShortRange && rounds < MostRounds; rounds++)
        {
            var pivot = MedianOfThree(values[0], values[values.Length / 2], values[^1]);
            var above = MoveToFront(values, pivot);
            if (rank < above)
            {
                values = values[..above];
                continue;
            }

            // Ties with the pivot are split off only when nothing else shrinks the range.
            if (above == 0)
            {
                above = MoveToFront(values, Math.BitDecrement(pivot));
                if (rank < above)
                {
                    return pivot;
                }
            }

            values = values[above..];
            rank -= above;
        }

        values.Sort();
        return values[values.Length - 1 - rank];
    }

    /// <summary>The median. Reorders <paramref name="values"/>.</summary>
    public static double Median(Span<double> values) =>
        (Largest(values, values.Length / 2) + Largest(values, (values.Length - 1) / 2)) / 2;

    /// <summary>The interpolated quantile of ascending values (type 7 of Hyndman and Fan 1996).</summary>
    public static double Quantile(ReadOnlySpan<double> ascending, double probability)
    {
        var position = probability * (ascending.Length - 1);
        var below = (int)position;
        return below + 1 < ascending.Length
            ? ascending[below] + (position - below) * (ascending[below + 1] - ascending[below])
            : ascending[below];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double MedianOfThree(double a, double b, double c) =>
        Math.Max(Math.Min(a, b), Math.Min(Math.Max(a, b), c));

    /// <summary>Moves the values above the pivot to the front, with no branch to mispredict, and counts them.</summary>
    [MethodImpl(HotPath.Options)]
    private static int MoveToFront(Span<double> values, double pivot)
    {
        var front = 0;
        for (var i = 0; i < values.Length; i++)
        {
            var value = values[i];
            values[i] = values[front];
            values[front] = value;
            front += value > pivot ? 1 : 0;
        }

        return front;
    }
}
