using System.Runtime.CompilerServices;

namespace StreamEvt.Numerics;

/// <summary>Elementary functions that keep their precision near zero, where the framework's own lose it.</summary>
internal static class Precise
{
    public static double Log1p(double x)
    {
        // Dividing by the rounded increment cancels the rounding of 1 + x (Goldberg 1991).
        var sum = 1 + x;
        return sum == 1 || double.IsPositiveInfinity(x) ? x : Math.Log(sum) * (x / (sum - 1));
    }

    public static double Expm1(double x) =>
        Math.Abs(x) < 1e-3 ? x * (1 + x / 2 * (1 + x / 3 * (1 + x / 4 * (1 + x / 5)))) : Math.Exp(x) - 1;

    /// <summary>(exp(shape·t) - 1) / shape, and its limit t at shape 0.</summary>
    public static double Grow(double shape, double t) => shape == 0 ? t : Expm1(shape * t) / shape;

    /// <summary>The derivative of <see cref="Grow"/> in the shape.</summary>
    public static double GrowSlope(double shape, double t)
    {
        var x = shape * t;
        return Math.Abs(x) < 1e-3 ? t * t * (0.5 + x / 3 + x * x / 8) : (t * Math.Exp(x) - Grow(shape, t)) / shape;
    }

    /// <summary>The inverse of <see cref="Grow"/>; infinite beyond the end of its range.</summary>
    public static double Shrink(double shape, double y)
    {
        if (shape == 0)
        {
            return y;
        }

        return shape * y <= -1 ? Math.CopySign(double.PositiveInfinity, y) : Log1p(shape * y) / shape;
    }

    public static double Logit(double p) => Math.Log(p / (1 - p));

    public static double Logistic(double logOdds) => 1 / (1 + Math.Exp(-logOdds));

    public static double Square(double x) => x * x;

    /// <summary>A clamp for values that are never NaN, and seldom beyond the limit. Unlike a minimum, a branch need not wait for it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Clip(double x, double limit) =>
        Math.Abs(x) < limit ? x : double.MinNative(double.MaxNative(x, -limit), limit);

    public static double? Finite(double x) => double.IsFinite(x) ? x : null;
}
