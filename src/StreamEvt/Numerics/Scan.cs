using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace StreamEvt.Numerics;

/// <summary>Vector scans over values.</summary>
internal static class Scan
{
    // For each choice among four values, the halves that bring those to the front.
    private static readonly Vector256<int>[] Packings = [.. Enumerable.Range(0, 16).Select(PackingOf)];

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

    /// <summary>The same for values in single precision.</summary>
    [MethodImpl(HotPath.Options)]
    public static int CountAbove(ReadOnlySpan<float> values, double bound)
    {
        var nearest = (float)bound;
        var narrowBound = nearest > bound ? MathF.BitDecrement(nearest) : nearest;
        var vectors = MemoryMarshal.Cast<float, Vector<float>>(values);
        var counts = Vector<int>.Zero;
        foreach (var some in vectors)
        {
            counts -= Vector.GreaterThan(some, new Vector<float>(narrowBound));
        }

        var count = Vector.Sum(counts);
        foreach (var value in values[(vectors.Length * Vector<float>.Count)..])
        {
            count += value > narrowBound ? 1 : 0;
        }

        return count;
    }

    /// <summary>Minus infinity if there is none.</summary>
    [MethodImpl(HotPath.Options)]
    public static double LargestBelow(ReadOnlySpan<double> values, double bound)
    {
        var vectors = MemoryMarshal.Cast<double, Vector<double>>(values);
        var none = new Vector<double>(double.NegativeInfinity);
        var lanes = none;
        foreach (var some in vectors)
        {
            var isBelow = Vector.LessThan(some, new Vector<double>(bound));
            lanes = Vector.MaxNative(lanes, Vector.ConditionalSelect(isBelow, some, none));
        }

        var largest = double.NegativeInfinity;
        for (var lane = 0; lane < Vector<double>.Count; lane++)
        {
            largest = double.MaxNative(largest, lanes[lane]);
        }

        foreach (var value in values[(vectors.Length * Vector<double>.Count)..])
        {
            largest = value < bound ? double.MaxNative(largest, value) : largest;
        }

        return largest;
    }

    /// <summary>
    /// Writes each value above the bound, less an origin, in order, and counts them. <paramref name="kept"/> is at
    /// least as long as the values. It may overlap them, if it starts no later.
    /// </summary>
    [MethodImpl(HotPath.Options)]
    public static int KeepAbove(ReadOnlySpan<double> values, double bound, double origin, Span<double> kept)
    {
        var count = 0;
        var bounds = Vector512.Create(bound);
        var origins = Vector512.Create(origin);
        for (; Avx512F.IsSupported && values.Length >= 8; values = values[8..])
        {
            var some = Vector512.Create(values);
            var above = Vector512.GreaterThan(some, bounds);
            Avx512F.Compress(some, above, some - origins).CopyTo(kept.Slice(count, 8));
            count += BitOperations.PopCount(above.ExtractMostSignificantBits());
        }

        for (; !Avx512F.IsSupported && Avx2.IsSupported && values.Length >= 4; values = values[4..])
        {
            var some = Vector256.Create(values);
            var above = (int)Vector256.GreaterThan(some, bounds.GetLower()).ExtractMostSignificantBits();
            var packed = Avx2.PermuteVar8x32((some - origins.GetLower()).AsInt32(), Packings[above]);
            packed.AsDouble().CopyTo(kept.Slice(count, 4));
            count += BitOperations.PopCount((uint)above);
        }

        return count + KeepAbovePlain(values, bound, origin, kept[count..]);
    }

    /// <summary>The reference for <see cref="KeepAbove"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int KeepAbovePlain(ReadOnlySpan<double> values, double bound, double origin, Span<double> kept)
    {
        var count = 0;
        foreach (var value in values)
        {
            kept[count] = value - origin;
            count += value > bound ? 1 : 0;
        }

        return count;
    }

    [MethodImpl(HotPath.Options)]
    public static void Widen(ReadOnlySpan<float> narrow, Span<double> wide)
    {
        var vectors = MemoryMarshal.Cast<float, Vector<float>>(narrow);
        var halves = MemoryMarshal.Cast<double, Vector<double>>(wide);
        for (var i = 0; i < vectors.Length; i++)
        {
            Vector.Widen(vectors[i], out halves[2 * i], out halves[2 * i + 1]);
        }

        for (var i = vectors.Length * Vector<float>.Count; i < narrow.Length; i++)
        {
            wide[i] = narrow[i];
        }
    }

    private static Vector256<int> PackingOf(int chosen)
    {
        int[] halves = [.. Enumerable.Range(0, 8).OrderBy(half => (chosen & (1 << (half / 2))) == 0)];
        return Vector256.Create(halves);
    }
}
