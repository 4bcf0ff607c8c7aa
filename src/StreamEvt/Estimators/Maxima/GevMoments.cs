using MathNet.Numerics;
using StreamEvt.Distributions;

namespace StreamEvt.Estimators;

/// <summary>The probability-weighted moment fit of the generalized extreme value law (Hosking, Wallis and Wood 1985).</summary>
internal static class GevMoments
{
    /// <summary>Null where the sample has no spread, or its moments fit no shape from -3 to 1.</summary>
    public static GeneralizedExtremeValue? Fit(ReadOnlySpan<double> ascending, bool gumbel = false)
    {
        var n = ascending.Length;
        if (n < 3)
        {
            return null;
        }

        var (origin, b0, b1, b2) = (ascending[n / 2], 0.0, 0.0, 0.0);
        for (var i = 0; i < n; i++)
        {
            var share = (ascending[i] - origin) / n;
            (b0, b1, b2) = (b0 + share, b1 + share * i / (n - 1), b2 + share * i * (i - 1) / (n - 1) / (n - 2));
        }

        var spread = 2 * b1 - b0;
        double Gap(double shape) =>
            Precise.Grow(shape, Math.Log(3)) / Precise.Grow(shape, Math.Log(2)) - (3 * b2 - b0) / spread;
        if (!(spread > 0) || (!gumbel && !(Gap(-3) < 0 && Gap(0.999) > 0)))
        {
            return null;
        }

        var fitted = gumbel ? 0 : Solve.Root(Gap, -3, 0.999);
        var gamma = SpecialFunctions.Gamma(1 - fitted);
        var scale = spread / (gamma * Precise.Grow(fitted, Math.Log(2)));
        return new(
            origin + b0 - scale * (Math.Abs(fitted) < 1e-7 ? Constants.EulerMascheroni : (gamma - 1) / fitted),
            scale,
            fitted
        );
    }
}
