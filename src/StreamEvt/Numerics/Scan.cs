using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace StreamEvt.Numerics;

/// <summary>Vector scans over values.</summary>
internal static class Scan
{
    /// <summary>
    /// The first index, from <paramref name="start"/> on, of a value that is above the bound or not finite; else the
    /// length.
    /// </summary>
    [MethodImpl(HotPath.Options)]
    public static int NextNotable(ReadOnlySpan<double> values, int start, double bound)
    {
        if (Vector.IsHardwareAccelerated)
        {
            var high = new Vector<double>(Math.Min(bound, double.MaxValue));
            var low = new Vector<double>(double.MinValue);
            var vectors = MemoryMarshal.Cast<double, Vector<double>>(values[start..]);
            var i = 0;
            while (i + 1 < vectors.Length)
            {
                var a = vectors[i];
                var b = vectors[i + 1];
                var plain =
                    Vector.LessThanOrEqual(a, high)
                    & Vector.LessThanOrEqual(b, high)
                    & Vector.GreaterThanOrEqual(Vector.MinNative(a, b), low);
                if (!Vector.AllWhereAllBitsSet(plain))
                {
                    break;
                }

                i += 2;
            }

            start += i * Vector<double>.Count;
        }

        return NextNotablePlain(values, start, bound);
    }

    /// <summary>The reference for <see cref="NextNotable"/>.</summary>
    public static int NextNotablePlain(ReadOnlySpan<double> values, int start, double bound)
    {
        while (start < values.Length && values[start] <= bound && double.IsFinite(values[start]))
        {
            start++;
        }

        return start;
    }

    [MethodImpl(HotPath.Options)]
    public static int CountAbove(ReadOnlySpan<double> values, double bound)
    {
        var vectors = MemoryMarshal.Cast<double, Vector<double>>(values);
        var counts = Vector<long>.Zero;
        foreach (var some in vectors)
        {
            // A lane that compares true is -1.
            counts -= Vector.GreaterThan(some, new Vector<double>(bound));
        }

        var count = (int)Vector.Sum(counts);
        foreach (var value in values[(vectors.Length * Vector<double>.Count)..])
        {
            count += value > bound ? 1 : 0;
        }

        return count;
    }

    /// <summary>
    /// Writes the excess of each value above the bound, in order, and counts them. <paramref name="excesses"/> is at
    /// least as long as the values.
    /// </summary>
    [MethodImpl(HotPath.Options)]
    public static int Excesses(ReadOnlySpan<double> values, double bound, Span<double> excesses)
    {
        var count = 0;
        for (; Avx512F.IsSupported && values.Length >= 8; values = values[8..])
        {
            var some = Vector512.Create(values) - Vector512.Create(bound);
            var above = Vector512.GreaterThan(some, Vector512<double>.Zero);
            Avx512F.Compress(some, above, some).CopyTo(excesses[count..]);
            count += BitOperations.PopCount(above.ExtractMostSignificantBits());
        }

        return count + ExcessesPlain(values, bound, excesses[count..]);
    }

    /// <summary>The reference for <see cref="Excesses"/>.</summary>
    public static int ExcessesPlain(ReadOnlySpan<double> values, double bound, Span<double> excesses)
    {
        var count = 0;
        foreach (var value in values)
        {
            excesses[count] = value - bound;
            count += value > bound ? 1 : 0;
        }

        return count;
    }
}
