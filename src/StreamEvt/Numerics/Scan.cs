using System.Numerics;
using System.Runtime.InteropServices;

namespace StreamEvt.Numerics;

/// <summary>Vector scans over values.</summary>
internal static class Scan
{
    /// <summary>The first index, from <paramref name="start"/> on, of a value that is above the bound or not finite; else the length.</summary>
    public static int NextNotable(ReadOnlySpan<double> values, int start, double bound)
    {
        if (Vector.IsHardwareAccelerated)
        {
            var (high, low) = (new Vector<double>(Math.Min(bound, double.MaxValue)), new Vector<double>(double.MinValue));
            var vectors = MemoryMarshal.Cast<double, Vector<double>>(values[start..]);
            var i = 0;
            while (i + 1 < vectors.Length)
            {
                var (a, b) = (vectors[i], vectors[i + 1]);
                var plain = Vector.LessThanOrEqual(a, high) & Vector.LessThanOrEqual(b, high) & Vector.GreaterThanOrEqual(Vector.MinNative(a, b), low);
                if (!Vector.AllWhereAllBitsSet(plain)) break;
                i += 2;
            }

            start += i * Vector<double>.Count;
        }

        return NextNotablePlain(values, start, bound);
    }

    /// <summary>The reference for <see cref="NextNotable"/>.</summary>
    public static int NextNotablePlain(ReadOnlySpan<double> values, int start, double bound)
    {
        while (start < values.Length && values[start] <= bound && double.IsFinite(values[start])) start++;
        return start;
    }

    public static int CountAbove(ReadOnlySpan<double> values, double bound)
    {
        var count = 0;
        foreach (var value in values) count += value > bound ? 1 : 0;
        return count;
    }
}
