using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace StreamEvt.Numerics;

/// <summary>
/// The logarithm and the exponential of eight numbers, to 14 figures. They are quicker than the framework's because
/// they are inlined and have no special cases. A NaN stays one.
/// </summary>
internal static class Lanewise
{
    private const int MantissaBits = 52;
    private const long BitsOfRootHalf = 0x3FE6A09E667F3BCD;

    // The first part of log 2 has so few digits that its product with any exponent is exact.
    private const double LogTwo = 0.6931471803691238;
    private const double RestOfLogTwo = 1.9082149292705877e-10;
    private const double InverseLogTwo = 1.4426950408889634;

    // Adding it rounds a number to a whole one, which then stands in the lowest bits.
    private const double Rounder = 1.5 * (1L << MantissaBits);
    private const double LargestPower = 708;

    /// <summary>For positive, normal numbers. Those that are negative give NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Log(Vector512<double> x)
    {
        // x is m·2ⁿ with m within √2 of 1, and log m is 2·atanh(s).
        var n = (x.AsInt64() - Vector512.Create(BitsOfRootHalf)) >> MantissaBits;
        var m = (x.AsInt64() - (n << MantissaBits)).AsDouble();
        var s = (m - Vector512<double>.One) / (m + Vector512<double>.One);
        var s2 = s * s;
        var s4 = s2 * s2;
        var s8 = s4 * s4;
        var first = MultiplyAdd(Line(2.0 / 5, 2.0 / 7, s2), s4, Line(2, 2.0 / 3, s2));
        var second = MultiplyAdd(Line(2.0 / 13, 2.0 / 15, s2), s4, Line(2.0 / 9, 2.0 / 11, s2));
        var series = MultiplyAdd(MultiplyAdd(Line(2.0 / 17, 2.0 / 19, s2), s8, second), s8, first);
        var log = MultiplyAdd(s, series, Vector512.ConvertToDouble(n) * (LogTwo + RestOfLogTwo));
        return log | ~Vector512.GreaterThanOrEqual(x, Vector512<double>.Zero);
    }

    /// <summary>Powers below -708 give 0, and those above 708 give what it does.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Exp(Vector512<double> power)
    {
        // The power is n·log 2 + r, and exp r is its Taylor series.
        var largest = Vector512.Create(LargestPower);
        var x = Vector512.ConditionalSelect(Vector512.GreaterThan(power, largest), largest, power);
        var rounded = Line(Rounder, InverseLogTwo, x);
        var n = rounded - Vector512.Create(Rounder);
        var r = MultiplyAdd(n, Vector512.Create(-RestOfLogTwo), MultiplyAdd(n, Vector512.Create(-LogTwo), x));
        var r2 = r * r;
        var r4 = r2 * r2;
        var first = MultiplyAdd(Line(1.0 / 2, 1.0 / 6, r), r2, Line(1, 1, r));
        var second = MultiplyAdd(Line(1.0 / 720, 1.0 / 5040, r), r2, Line(1.0 / 24, 1.0 / 120, r));
        var third = MultiplyAdd(Line(1.0 / 3_628_800, 1.0 / 39_916_800, r), r2, Line(1.0 / 40_320, 1.0 / 362_880, r));
        var series = MultiplyAdd(MultiplyAdd(third, r4, second), r4, first);
        var twoToTheN = ((rounded.AsInt64() << MantissaBits) + Vector512<double>.One.AsInt64()).AsDouble();
        return Vector512.AndNot(series * twoToTheN, Vector512.LessThan(power, -largest));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Largest(Vector512<double> lanes)
    {
        var four = Vector256.MaxNative(lanes.GetLower(), lanes.GetUpper());
        var two = Vector128.MaxNative(four.GetLower(), four.GetUpper());
        return double.MaxNative(two[0], two[1]);
    }

    /// <summary>a·b + c, in one step where the processor has one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> MultiplyAdd(Vector512<double> a, Vector512<double> b, Vector512<double> c) =>
        Vector512.MultiplyAddEstimate(a, b, c);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Line(double intercept, double slope, Vector512<double> x) =>
        MultiplyAdd(Vector512.Create(slope), x, Vector512.Create(intercept));
}
