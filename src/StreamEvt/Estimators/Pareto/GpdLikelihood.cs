using System.Runtime.CompilerServices;
using StreamEvt.Distributions;

namespace StreamEvt.Estimators;

/// <summary>
/// The generalized Pareto likelihood, with right censoring, reduced to one equation in the ratio of shape to scale
/// (Chaouche and Bacro 2004). Excesses are divided by the largest, so the ratio lies above -1 whatever the unit, and
/// the search runs over s = log(1 + ratio).
/// </summary>
internal sealed class GpdLikelihood
{
    // Below this product of ratio and excess the closed forms cancel, and their series take over.
    private const double SeriesBelow = 3e-3;

    // The values of s between which maxima are sought.
    private static readonly double[] Grid =
    [
        -24,
        -18,
        -14,
        -11,
        -9,
        -7.5,
        -6,
        -5,
        -4,
        -3,
        -2.25,
        -1.5,
        -0.75,
        0,
        0.75,
        1.5,
        2.5,
        4,
        6,
        9,
        13,
        18,
        25,
        35,
        50,
        80,
    ];

    // Exact excesses first, then censored ones.
    private readonly double[] scaled;
    private readonly int exact;
    private readonly double largest;

    public GpdLikelihood(ReadOnlySpan<double> excesses, ReadOnlySpan<double> censored)
    {
        scaled = [.. excesses, .. censored];
        exact = excesses.Length;
        foreach (var excess in scaled)
        {
            largest = Math.Max(largest, excess);
        }

        for (var i = 0; i < scaled.Length; i++)
        {
            scaled[i] /= largest;
        }
    }

    /// <summary>
    /// The highest local maximum with a shape above -1, or null. A warm start takes the maximum nearest to it.
    /// </summary>
    public GeneralizedPareto? Maximise(GeneralizedPareto? warmStart = null) =>
        warmStart is { } start && MaximumNear(start) is { } near ? near : HighestMaximum();

    public double Value(GeneralizedPareto law)
    {
        var ratio = law.Shape / law.Scale * largest;
        if (ratio <= -1)
        {
            return double.NegativeInfinity;
        }

        var logs = LogProducts.Sum(scaled.AsSpan(0, exact), ratio);
        var hazard = ratio == 0 ? scaled.Sum() : (logs + LogProducts.Sum(scaled.AsSpan(exact), ratio)) / ratio;
        return -exact * Math.Log(law.Scale) - hazard * largest / law.Scale - logs;
    }

    /// <summary>The inverse of the observed information, at a maximum.</summary>
    public Covariance2 Covariance(GeneralizedPareto law)
    {
        var scale = law.Scale / largest;
        var ratio = law.Shape / scale;
        var sums = Sum(ratio);

        // Information in (ratio, log scale), then carried over to shape = ratio × scale.
        var information = sums.HazardCurve / scale + sums.LogCurve;
        var cross = -sums.HazardSlope / scale;
        var determinant = information * exact - cross * cross;
        var inner = new Covariance2(exact / determinant, -cross / determinant, information / determinant);
        return new(
            inner.Of(scale, law.Shape),
            law.Scale * (scale * inner.Cross + law.Shape * inner.Second),
            law.Scale * law.Scale * inner.Second
        );
    }

    /// <summary>
    /// The largest log-likelihood among the laws under which <paramref name="excess"/> is passed with chance
    /// exp(-hazard).
    /// </summary>
    public double Profile(double excess, double hazard, GeneralizedPareto near)
    {
        double At(double shape) => Value(new(shape, excess / Precise.Grow(shape, hazard)));
        var reach = 12 * (1 + Math.Abs(near.Shape)) / Math.Sqrt(exact);
        return At(Solve.Peak(At, Math.Max(-1, near.Shape - reach), near.Shape + reach, steps: 24));
    }

    /// <summary>The derivative of log(1 + x) / x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Slope(double x, double log, double inverse) =>
        Math.Abs(x) < SeriesBelow
            ? -0.5 + x * (2.0 / 3 - x * (0.75 - x * (0.8 - x * 5 / 6)))
            : (x * inverse - log) / (x * x);

    /// <summary>The second derivative of log(1 + x) / x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Curve(double x, double log, double inverse) =>
        Math.Abs(x) < SeriesBelow
            ? 2.0 / 3 - x * (1.5 - x * (2.4 - x * 10 / 3))
            : (2 * log - x * inverse * (2 + x * inverse)) / (x * x * x);

    private GeneralizedPareto? MaximumNear(GeneralizedPareto start)
    {
        var ratio = start.Shape / start.Scale * largest;
        if (!(ratio > -1))
        {
            return null;
        }

        var from = Precise.Log1p(ratio);
        var root = Solve.RootFrom(Score, from, Math.CopySign(0.1, Score(from)), steps: 6);
        return !double.IsNaN(root) && LawAt(root) is { Shape: > -1 } near ? near : null;
    }

    private GeneralizedPareto? HighestMaximum()
    {
        GeneralizedPareto? best = null;
        var score = Score(Grid[0]);
        for (var i = 1; i < Grid.Length; i++)
        {
            var wasRising = score > 0;
            score = Score(Grid[i]);
            if (!wasRising || score > 0)
            {
                continue;
            }

            var law = LawAt(Solve.Root(Score, Grid[i - 1], Grid[i]));
            if (law.Shape > -1 && (best is null || Value(law) > Value(best.Value)))
            {
                best = law;
            }
        }

        return best;
    }

    private GeneralizedPareto LawAt(double s)
    {
        var ratio = Precise.Expm1(s);
        var scale = Sum(ratio).Hazard / exact;
        return new(ratio * scale, scale * largest);
    }

    /// <summary>
    /// The slope of the profile in s, per excess. Unlike the paper's form it has no false root at shape 0.
    /// </summary>
    private double Score(double s)
    {
        var sums = Sum(Precise.Expm1(s));
        return Math.Exp(s) * (-sums.HazardSlope / sums.Hazard - sums.LogSlope / exact);
    }

    private Sums Sum(double ratio)
    {
        var sums = default(Sums);
        for (var i = 0; i < scaled.Length; i++)
        {
            var y = scaled[i];
            var x = ratio * y;
            var log = Precise.Log1p(x);
            var inverse = 1 / (1 + x);
            sums.Hazard += ratio == 0 ? y : log / ratio;
            sums.HazardSlope += y * y * Slope(x, log, inverse);
            sums.HazardCurve += y * y * y * Curve(x, log, inverse);
            if (i < exact)
            {
                sums.LogSlope += y * inverse;
                sums.LogCurve -= Precise.Square(y * inverse);
            }
        }

        return sums;
    }

    /// <summary>
    /// Σ log(1 + ratio·y) / ratio over all excesses, its derivatives in the ratio, and those of Σ log(1 + ratio·y) over
    /// the exact ones.
    /// </summary>
    private struct Sums
    {
        public double Hazard;
        public double HazardSlope;
        public double HazardCurve;
        public double LogSlope;
        public double LogCurve;
    }
}
