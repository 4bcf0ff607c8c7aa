using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using StreamEvt.Distributions;
using StreamEvt.Estimators;
using StreamEvt.Windows;

namespace StreamEvt.Diagnostics;

/// <summary>
/// Tests on the excesses over a threshold. Each is null with fewer than 10 excesses, or if any is censored.
/// </summary>
public static class TailTests
{
    private const int LeastExcesses = 10;

    /// <summary>
    /// The two-sided test of Chaouche and Bacro (2004) that the shape has a given value, below 1/4. The statistic is
    /// their S.
    /// </summary>
    public static TestResult? Shape(TailSample sample, double threshold, double shape = 0)
    {
        ArgumentNullException.ThrowIfNull(sample);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(shape, 0.25);
        var (excesses, censored) = sample.Excesses(threshold);
        if (excesses.Length < LeastExcesses || censored.Length > 0)
        {
            return null;
        }

        var mean = excesses.Average();
        var statistic = excesses.Average(excess => Precise.Square(excess / mean)) / 2 - 1;
        var variance =
            Precise.Square(1 - shape)
            * (1 - shape + 6 * shape * shape)
            / (Math.Pow(1 - 2 * shape, 3) * (1 - 3 * shape) * (1 - 4 * shape));
        var distance = Math.Abs(statistic - shape / (1 - 2 * shape));
        return new(statistic, SpecialFunctions.Erfc(distance * Math.Sqrt(excesses.Length / variance / 2)));
    }

    /// <summary>
    /// Neyman's smooth test that the excesses are generalized Pareto (Toulemonde 2008, Proposition 2.2), of order 1 to
    /// 4. Also null where the likelihood has no maximum. For shapes of -1/2 or less it rejects less often than its
    /// level says.
    /// </summary>
    public static TestResult? Smooth(TailSample sample, double threshold, int order = 3)
    {
        ArgumentNullException.ThrowIfNull(sample);
        if (order is < 1 or > 4)
        {
            throw new ArgumentOutOfRangeException(nameof(order), "The order is from 1 to 4.");
        }

        return Smooth(sample, Gpd.Fit(sample, threshold), order);
    }

    /// <summary>As above, with the likelihood fit at hand.</summary>
    internal static TestResult? Smooth(TailSample sample, TailFit fit, int order = 3)
    {
        if (fit is not { Law: { } law, Threshold: { } threshold })
        {
            return null;
        }

        var (excesses, censored) = sample.Excesses(threshold);
        return censored.Length == 0 ? Smooth(excesses, law, order) : null;
    }

    internal static TestResult? Smooth(ReadOnlySpan<double> excesses, GeneralizedPareto law, int order = 3)
    {
        if (excesses.Length < LeastExcesses)
        {
            return null;
        }

        // Under the law the survivals are uniform, and each score sets one of their moments against its mean.
        var scores = Vector<double>.Build.Dense(order);
        foreach (var excess in excesses)
        {
            var survival = law.Survival(excess);
            var power = 1.0;
            for (var i = 0; i < order; i++)
            {
                power *= survival;
                scores[i] += power - 1.0 / (i + 2);
            }
        }

        var covariance = Matrix<double>.Build.Dense(order, order, (i, j) => ScoreCovariance(i + 1, j + 1, law.Shape));
        var statistic = scores * covariance.Solve(scores) / excesses.Length;
        return statistic is >= 0 and < double.PositiveInfinity ? LevelScorer.ChiSquare(statistic, order) : null;
    }

    /// <summary>Of the scores of the powers u and v.</summary>
    private static double ScoreCovariance(double u, double v, double shape)
    {
        var ofKnownLaw = u * v / ((u + v + 1) * (u + 1) * (v + 1));

        // The allowance for the estimated parameters holds only where the likelihood is regular.
        if (shape <= -0.5)
        {
            return ofKnownLaw;
        }

        var numerator = u * v * (1 + shape) * (u * v + shape + (u + 1) * (v + 1));
        var denominator = (v + shape + 1) * (u + shape + 1) * Precise.Square((u + 1) * (v + 1));
        return ofKnownLaw - numerator / denominator;
    }
}
