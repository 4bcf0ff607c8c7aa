using System.Runtime.CompilerServices;

namespace StreamEvt.Numerics;

/// <summary>Weighted least squares of a positive quantity on a distance. Variances are per unit of the quantity's own.</summary>
internal struct WeightedLine
{
    private double w,
        wd,
        wdd,
        wy,
        wdy,
        ww,
        wwd,
        wwdd;

    public readonly double Weight => w;

    public readonly (double Value, double Variance) Mean => (wy / w, ww / (w * w));

    /// <summary>The line at distance zero, held within a factor of 3 of the mean, so that it stays positive.</summary>
    public readonly (double Value, double Variance) AtZero
    {
        get
        {
            var determinant = w * wdd - wd * wd;
            if (!(determinant > 1e-6 * w * w))
            {
                return Mean;
            }

            var (a, b) = (wdd / determinant, -wd / determinant);
            return (Math.Clamp(a * wy + b * wdy, wy / w / 3, 3 * wy / w), a * a * ww + 2 * a * b * wwd + b * b * wwdd);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double weight, double distance, double value)
    {
        var lever = weight * distance;
        (w, wd, wdd) = (w + weight, wd + lever, wdd + lever * distance);
        (wy, wdy) = (wy + weight * value, wdy + lever * value);
        (ww, wwd, wwdd) = (ww + weight * weight, wwd + weight * lever, wwdd + lever * lever);
    }
}
