using System.Runtime.CompilerServices;

namespace StreamEvt.Numerics;

/// <summary>
/// Weighted least squares of a positive quantity on a distance. Variances are per unit of the quantity's own.
/// </summary>
internal struct WeightedLine
{
    // Each is the sum of the product that its name spells: w is the weight, d the distance and y the quantity.
    private double w;
    private double wd;
    private double wdd;
    private double wy;
    private double wdy;
    private double ww;
    private double wwd;
    private double wwdd;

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

            var a = wdd / determinant;
            var b = -wd / determinant;
            var value = Math.Clamp(a * wy + b * wdy, wy / w / 3, 3 * wy / w);
            var variance = a * a * ww + 2 * a * b * wwd + b * b * wwdd;
            return (value, variance);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double weight, double distance, double value)
    {
        var lever = weight * distance;
        w += weight;
        wd += lever;
        wdd += lever * distance;
        wy += weight * value;
        wdy += lever * value;
        ww += weight * weight;
        wwd += weight * lever;
        wwdd += lever * lever;
    }
}
