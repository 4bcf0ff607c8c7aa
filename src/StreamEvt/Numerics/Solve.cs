using MathNet.Numerics.RootFinding;

namespace StreamEvt.Numerics;

/// <summary>Roots and maxima of functions of one variable.</summary>
internal static class Solve
{
    /// <summary>A root between two points at which the function has opposite signs.</summary>
    public static double Root(Func<double, double> function, double from, double to)
    {
        Brent.TryFindRoot(function, Math.Min(from, to), Math.Max(from, to), 1e-11, 100, out var root);
        return root;
    }

    /// <summary>The first root met when walking from a point in growing steps; NaN if the sign never changes.</summary>
    public static double RootFrom(Func<double, double> function, double start, double step, int steps = 40)
    {
        var startsPositive = function(start) > 0;
        for (var i = 0; i < steps; i++)
        {
            var end = start + step;
            var endsPositive = function(end) > 0;
            if (endsPositive != startsPositive)
            {
                return Root(function, start, end);
            }

            start = end;
            step *= 1.6;
        }

        return double.NaN;
    }

    /// <summary>
    /// Where a function with one peak in the range is largest, by golden sections. It may return minus infinity in
    /// places.
    /// </summary>
    public static double Peak(Func<double, double> function, double low, double high, int steps = 45)
    {
        const double Golden = 0.6180339887498949;
        var (left, right) = (high - Golden * (high - low), low + Golden * (high - low));
        var atLeft = function(left);
        var atRight = function(right);
        for (var i = 0; i < steps; i++)
        {
            if (atLeft > atRight)
            {
                high = right;
                right = left;
                atRight = atLeft;
                left = high - Golden * (high - low);
                atLeft = function(left);
            }
            else
            {
                low = left;
                left = right;
                atLeft = atRight;
                right = low + Golden * (high - low);
                atRight = function(right);
            }
        }

        return (low + high) / 2;
    }
}
