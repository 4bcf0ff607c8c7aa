using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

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

    public readonly double SquaredWeight => ww;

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

    /// <summary>The twin of <see cref="Add"/> for many points, whose quantities are all zero.</summary>
    [MethodImpl(HotPath.Options)]
    public static WeightedLine OfZeros(ReadOnlySpan<double> weights, ReadOnlySpan<double> distances)
    {
        var manyWeights = MemoryMarshal.Cast<double, Vector<double>>(weights);
        var manyDistances = MemoryMarshal.Cast<double, Vector<double>>(distances);
        Vector<double> w = default,
            wd = default,
            wdd = default,
            ww = default,
            wwd = default,
            wwdd = default;
        for (var i = 0; i < manyWeights.Length; i++)
        {
            var weight = manyWeights[i];
            var lever = weight * manyDistances[i];
            w += weight;
            wd += lever;
            wdd += lever * manyDistances[i];
            ww += weight * weight;
            wwd += weight * lever;
            wwdd += lever * lever;
        }

        var line = new WeightedLine
        {
            w = Vector.Sum(w),
            wd = Vector.Sum(wd),
            wdd = Vector.Sum(wdd),
            ww = Vector.Sum(ww),
            wwd = Vector.Sum(wwd),
            wwdd = Vector.Sum(wwdd),
        };
        for (var i = manyWeights.Length * Vector<double>.Count; i < weights.Length; i++)
        {
            line.Add(weights[i], distances[i], 0);
        }

        return line;
    }

    /// <summary>The line of the same points, where the quantity is 1 at those of a part of them and 0 at the rest.</summary>
    public readonly WeightedLine ShareOf(in WeightedLine part) => this with { wy = part.w, wdy = part.wd };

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
