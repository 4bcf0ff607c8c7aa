using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace StreamEvt.Numerics;

/// <summary>Order statistics of values that are never NaN.</summary>
internal static class Order
{
    // Partitioning gives way to a sort on a short range, and after so many rounds that the pivots must be bad.
    private const int ShortRange = 8;
    private const int MostRounds = 60;

    // Vectors need room for two copies, which is not borrowed for a whole sample.
    private const int LongestForVectors = 8192;
    private const int Lanes = 8;

    /// <summary>
    /// The value of the given rank from the largest, which has rank 0. It may reorder <paramref name="values"/>, and
    /// allocates nothing.
    /// </summary>
    public static double Largest(Span<double> values, int rank) =>
        Avx512F.IsSupported && values.Length <= LongestForVectors ? Ranked(values, rank) : LargestPlain(values, rank);

    /// <summary>As <see cref="Largest"/>, for values that must stay in order.</summary>
    public static double Ranked(ReadOnlySpan<double> values, int rank)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)rank, (uint)values.Length);
        var room = values.Length + Lanes;
        var scratch = ArrayPool<double>.Shared.Rent(2 * room);
        values.CopyTo(scratch);
        var value = Avx512F.IsSupported
            ? LargestByVectors(scratch.AsSpan(0, room), scratch.AsSpan(room, room), values.Length, rank)
            : LargestPlain(scratch.AsSpan(0, values.Length), rank);
        ArrayPool<double>.Shared.Return(scratch);
        return value;
    }

    /// <summary>The value of the next rank, given that of <paramref name="rank"/>.</summary>
    public static double After(ReadOnlySpan<double> values, int rank, double value)
    {
        var isTied = Scan.CountAbove(values, Math.BitDecrement(value)) > rank + 1;
        return isTied ? value : Scan.LargestBelow(values, value);
    }

    /// <summary>The reference for <see cref="Largest"/>.</summary>
    public static double LargestPlain(Span<double> values, int rank)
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

    /// <summary>The median. It may reorder <paramref name="values"/>.</summary>
    public static double Median(Span<double> values)
    {
        var rank = (values.Length - 1) / 2;
        var upper = Largest(values, rank);
        var lower = values.Length % 2 == 0 ? After(values, rank, upper) : upper;
        return (lower + upper) / 2;
    }

    /// <summary>The interpolated quantile of ascending values (type 7 of Hyndman and Fan 1996).</summary>
    public static double Quantile(ReadOnlySpan<double> ascending, double probability)
    {
        var position = probability * (ascending.Length - 1);
        var below = (int)position;
        return below + 1 < ascending.Length
            ? ascending[below] + (position - below) * (ascending[below + 1] - ascending[below])
            : ascending[below];
    }

    /// <summary>
    /// Each round leaves the values above the pivot in place and moves those below it to the spare room. Both have a
    /// vector's length to spare, for NaNs, which go to neither side.
    /// </summary>
    [MethodImpl(HotPath.Options)]
    private static double LargestByVectors(Span<double> values, Span<double> spare, int length, int rank)
    {
        for (var rounds = 0; rounds < MostRounds; rounds++)
        {
            var pivot = Vector512.Create(MedianOfThree(values[0], values[length / 2], values[length - 1]));
            Vector512.Create(double.NaN).CopyTo(values[length..]);
            var above = 0;
            var below = 0;
            for (var i = 0; i < length; i += Lanes)
            {
                var some = Vector512.Create<double>(values.Slice(i, Lanes));
                var isAbove = Vector512.GreaterThan(some, pivot);
                var isBelow = Vector512.LessThan(some, pivot);
                Avx512F.Compress(some, isAbove, some).CopyTo(values.Slice(above, Lanes));
                Avx512F.Compress(some, isBelow, some).CopyTo(spare.Slice(below, Lanes));
                above += BitOperations.PopCount(isAbove.ExtractMostSignificantBits());
                below += BitOperations.PopCount(isBelow.ExtractMostSignificantBits());
            }

            if (rank < above)
            {
                length = above;
                continue;
            }

            rank -= length - below;
            if (rank < 0)
            {
                return pivot[0];
            }

            var emptied = values;
            values = spare;
            spare = emptied;
            length = below;
        }

        return LargestPlain(values[..length], rank);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double MedianOfThree(double a, double b, double c) =>
        double.MaxNative(double.MinNative(a, b), double.MinNative(double.MaxNative(a, b), c));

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
