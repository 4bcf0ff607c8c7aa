using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace StreamEvt.Numerics;

/// <summary>The likelihood sum Σ log(1 + θy), for eight θ at once.</summary>
internal static class LogProducts
{
    private const int MantissaBits = 52;
    private const long ExponentBias = 1023;

    /// <summary>
    /// Multiplies the factors and takes one logarithm at the end. Exponents are moved aside every eight factors, so
    /// each factor may lie anywhere from 1e-35 to 1e35.
    /// </summary>
    [MethodImpl(HotPath.Options)]
    public static Vector512<double> Sum(ReadOnlySpan<double> values, Vector512<double> ratios)
    {
        var product = Vector512<double>.One;
        var exponents = Vector512<long>.Zero;
        for (; values.Length >= 8; values = values[8..])
        {
            var left = Factors(values[0], values[1], ratios) * Factors(values[2], values[3], ratios);
            var right = Factors(values[4], values[5], ratios) * Factors(values[6], values[7], ratios);
            product = Normalise(product * (left * right), ref exponents);
        }

        foreach (var value in values)
        {
            product *= Lanewise.Line(1, value, ratios);
        }

        return Lanewise.Log(product) + Vector512.ConvertToDouble(exponents) * Math.Log(2);
    }

    /// <summary>
    /// For one θ and values from 0 to 1, eight values at a time. A θ that is too small or too large for products takes
    /// the plain way.
    /// </summary>
    public static double Sum(ReadOnlySpan<double> values, double ratio)
    {
        if (Math.Abs(ratio) is < 1e-3 or > 1e100)
        {
            return SumPlain(values, ratio);
        }

        var product = Vector512<double>.One;
        var exponents = Vector512<long>.Zero;
        for (; values.Length >= 8; values = values[8..])
        {
            product = Normalise(product * (Vector512<double>.One + Vector512.Create(values) * ratio), ref exponents);
        }

        return Vector512.Sum(Vector512.Log(product)) + Vector512.Sum(exponents) * Math.Log(2) + SumPlain(values, ratio);
    }

    /// <summary>The reference for both sums.</summary>
    public static double SumPlain(ReadOnlySpan<double> values, double ratio)
    {
        var sum = 0.0;
        foreach (var value in values)
        {
            sum += Precise.Log1p(ratio * value);
        }

        return sum;
    }

    /// <summary>The largest and the sum of positive values.</summary>
    [MethodImpl(HotPath.Options)]
    public static (double Max, double Sum) MaxAndSum(ReadOnlySpan<double> values)
    {
        var largest = Vector512<double>.Zero;
        var sums = Vector512<double>.Zero;
        for (; values.Length >= 16; values = values[16..])
        {
            var (first, second) = (Vector512.Create(values), Vector512.Create(values[8..]));
            largest = Vector512.MaxNative(largest, Vector512.MaxNative(first, second));
            sums += first + second;
        }

        var max = Lanewise.Largest(largest);
        var sum = Vector512.Sum(sums);
        foreach (var value in values)
        {
            max = double.MaxNative(max, value);
            sum += value;
        }

        return (max, sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> Factors(double first, double second, Vector512<double> ratios) =>
        Lanewise.Line(1, first, ratios) * Lanewise.Line(1, second, ratios);

    /// <summary>Moves the product's binary exponents aside, which leaves each lane from 1 to 2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> Normalise(Vector512<double> product, ref Vector512<long> exponents)
    {
        var bits = product.AsInt64();
        exponents += (bits >>> MantissaBits) - Vector512.Create(ExponentBias);
        var mantissas = bits & Vector512.Create((1L << MantissaBits) - 1);
        return (mantissas | Vector512.Create(ExponentBias << MantissaBits)).AsDouble();
    }
}
