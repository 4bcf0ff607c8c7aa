using MathNet.Numerics;
using StreamEvt.Distributions;

namespace StreamEvt.Estimators;

/// <summary>
/// The probability-weighted moment fit of the generalized extreme value law (Hosking, Wallis and Wood 1985).
/// </summary>
internal static class GevMoments
{
    private const double LeastShape = -3;
    private const double MostShape = 0.999;

    /// <summary>Null where the sample has no spread, or its moments fit no shape from -3 to 1.</summary>
    public static GeneralizedExtremeValue? Fit(ReadOnlySpan<double> ascending, bool gumbel = false)
    {
        if (ascending.Length < 3)
        {
            return null;
        }

        // Moments about the median keep their digits when the values lie far from zero.
        var origin = ascending[ascending.Length / 2];
        var (b0, b1, b2) = Moments(ascending, origin);
        var spread = 2 * b1 - b0;
        double Gap(double shape) =>
            Precise.Grow(shape, Math.Log(3)) / Precise.Grow(shape, Math.Log(2)) - (3 * b2 - b0) / spread;
        var hasShape = gumbel || (Gap(LeastShape) < 0 && Gap(MostShape) > 0);
        if (!(spread > 0 && hasShape))
        {
            return null;
        }

        var shape = gumbel ? 0 : Solve.Root(Gap, LeastShape, MostShape);
        var gamma = SpecialFunctions.Gamma(1 - shape);
        var scale = spread / (gamma * Precise.Grow(shape, Math.Log(2)));
        var standardMean = Math.Abs(shape) < 1e-7 ? Constants.EulerMascheroni : (gamma - 1) / shape;
        return new(origin + b0 - scale * standardMean, scale, shape);
    }

    private static (double B0, double B1, double B2) Moments(ReadOnlySpan<double> ascending, double origin)
    {
        var n = ascending.Length;
        var (b0, b1, b2) = (0.0, 0.0, 0.0);
        for (var i = 0; i < n; i++)
        {
            var share = (ascending[i] - origin) / n;
            b0 += share;
            b1 += share * i / (n - 1);
            b2 += share * i * (i - 1) / (n - 1) / (n - 2);
        }

        return (b0, b1, b2);
    }
}
