using StreamEvt.Windows;

namespace StreamEvt.Estimators;

/// <summary>A fit of the generalized Pareto law to the excesses over any threshold.</summary>
internal abstract class ExcessEstimator(string name) : TailEstimator(name)
{
    public const string NoCensoredForm =
        "The method has no form for censored values. Use gpd-ml, gpd-one-step, hill, moment or uh.";

    protected override bool TakesAnyThreshold => true;
}

/// <summary>A fit by a formula in the excesses, none of which may be censored.</summary>
internal abstract class FormulaEstimator(string name) : ExcessEstimator(name)
{
    /// <summary>The shape above which the estimate has no finite variance.</summary>
    protected virtual double LargestShape => double.PositiveInfinity;

    /// <summary>From excesses that run from the largest down.</summary>
    protected abstract (double Shape, double Scale) Solve(double[] excesses);

    protected override TailFit FitCore(TailSample sample, int k, double threshold)
    {
        var (exact, censored) = sample.Excesses(threshold);
        if (censored.Length > 0)
        {
            return Failure(sample, k, TailStatus.NotApplicable, NoCensoredForm);
        }

        if (exact.Length < Gpd.LeastExcesses)
        {
            return TooFewAbove(sample, threshold, exact.Length);
        }

        var (shape, scale) = Solve(exact);
        return Success(sample, exact.Length, threshold, shape, scale, caution: Caution(shape, scale, exact[0]));
    }

    private string? Caution(double shape, double scale, double largestExcess)
    {
        if (shape >= LargestShape)
        {
            return FormattableString.Invariant($"It is unreliable for shapes of {LargestShape} or more.");
        }

        return shape * largestExcess < -scale ? "The fitted tail ends below the largest value." : null;
    }
}

internal sealed class LikelihoodEstimator() : ExcessEstimator(Gpd.Method)
{
    protected override TailFit FitCore(TailSample sample, int k, double threshold) => Gpd.Fit(sample, threshold);
}

/// <summary>
/// Einmahl, Fils-Villetard and Guillou (2008): the plain likelihood fit of the observed values, with its shape over the
/// uncensored share.
/// </summary>
internal sealed class AdaptedLikelihoodEstimator() : ExcessEstimator("gpd-ml-adapted")
{
    private const string LevelsTooLow =
        "Its scale is that of the observed values, not of the true ones, so its levels are too low. Prefer gpd-ml.";

    protected override TailFit FitCore(TailSample sample, int k, double threshold)
    {
        var (exact, censored) = sample.Excesses(threshold);
        var plain = Gpd.Fit([.. exact, .. censored], [], threshold, sample.Count, warmStart: null);
        if (plain.Law is not { } law)
        {
            return Failure(sample, plain.K, plain.Status, plain.Message ?? "");
        }

        var share = (double)exact.Length / plain.K;
        var spread = plain.Covariance;
        var variance = (spread.First + law.Shape * law.Shape * (1 - share) / share / plain.K) / (share * share);
        var covariance = new Covariance2(variance, spread.Cross / share, spread.Second);
        var caution = share < 1 ? LevelsTooLow : null;
        return Success(sample, plain.K, threshold, (law.Shape / share, law.Scale), covariance, caution: caution);
    }
}

/// <summary>Hosking and Wallis (1987), with the unbiased weights.</summary>
internal sealed class WeightedMomentsEstimator() : FormulaEstimator("gpd-pwm")
{
    protected override double LargestShape => 0.5;

    public static (double Shape, double Scale) Of(double[] excesses)
    {
        var mean = excesses.Average();
        var weighted = 0.0;
        for (var i = 0; i < excesses.Length; i++)
        {
            weighted += excesses[i] * i / (excesses.Length - 1.0) / excesses.Length;
        }

        return (2 - mean / (mean - 2 * weighted), 2 * mean * weighted / (mean - 2 * weighted));
    }

    protected override (double Shape, double Scale) Solve(double[] excesses) => Of(excesses);
}

internal sealed class MomentsEstimator() : FormulaEstimator("gpd-mom")
{
    protected override double LargestShape => 0.25;

    protected override (double Shape, double Scale) Solve(double[] excesses)
    {
        var mean = excesses.Average();
        var ratio = mean * mean / excesses.Average(excess => Precise.Square(excess - mean));
        return ((1 - ratio) / 2, mean * (ratio + 1) / 2);
    }
}

internal sealed class QuartileEstimator() : FormulaEstimator("gpd-pickands")
{
    protected override (double Shape, double Scale) Solve(double[] excesses)
    {
        var median = excesses[^(excesses.Length / 2 + 1)];
        var quartile = excesses[^(int)(3L * excesses.Length / 4 + 1)];
        var shape = Math.Log2((quartile - median) / median);
        return (shape, median / Precise.Grow(shape, Math.Log(2)));
    }
}
