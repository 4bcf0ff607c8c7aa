using StreamEvt.Distributions;
using StreamEvt.Windows;

namespace StreamEvt.Estimators;

/// <summary>The likelihood fit of the generalized Pareto law.</summary>
public static class Gpd
{
    internal const int LeastExcesses = 3;
    internal const string Method = "gpd-ml";
    private const int ManyExcesses = 2000;

    /// <summary>Fits the values strictly above a threshold, of which some may be right-censored.</summary>
    /// <param name="sample">A sample that holds every value above the threshold.</param>
    /// <param name="threshold">Where the tail starts.</param>
    /// <param name="warmStart">An earlier fit of much the same values, which shortens the search.</param>
    public static TailFit Fit(TailSample sample, double threshold, GeneralizedPareto? warmStart = null)
    {
        ArgumentNullException.ThrowIfNull(sample);
        var (exact, censored) = sample.Excesses(threshold);
        var rate = sample.Rate(exact.Length + censored.Length);
        return Fit(exact, censored, threshold, sample.Count, warmStart ?? MomentStart(exact), rate);
    }

    internal static TailFit Fit(
        ReadOnlySpan<double> exact,
        ReadOnlySpan<double> censored,
        double threshold,
        long count,
        GeneralizedPareto? warmStart,
        double? rate = null
    )
    {
        var k = exact.Length + censored.Length;
        TailFit Failure(TailStatus status, string message) =>
            new()
            {
                Method = Method,
                Status = status,
                Message = message,
                Count = count,
                K = k,
                Threshold = threshold,
            };

        if (exact.Length < LeastExcesses)
        {
            return Failure(TailStatus.TooFewExcesses, TooFew(threshold, exact.Length));
        }

        var likelihood = new GpdLikelihood(exact, censored);
        if (likelihood.Maximise(warmStart) is not { } law)
        {
            return Failure(
                TailStatus.NoMaximum,
                "The likelihood has no maximum: it grows without bound as the end of the tail nears the largest value."
            );
        }

        return new()
        {
            Method = Method,
            Status = TailStatus.Ok,
            Message = Caution(law.Shape),
            Count = count,
            K = k,
            Threshold = threshold,
            Rate = rate ?? (double)k / count,
            Law = law,
            LogLikelihood = likelihood.Value(law),
            Spread = new(() => likelihood.Covariance(law)),
            Likelihood = likelihood,
        };
    }

    /// <summary>At -1/2 and below the likelihood is not regular (Smith 1985), for excesses and maxima alike.</summary>
    internal static string? Caution(double shape) =>
        shape <= -0.5 ? "With a shape of -0.5 or less, the usual standard errors are only a rough guide." : null;

    internal static string TooFew(double threshold, int excesses)
    {
        var noun = excesses == 1 ? "excess" : "excesses";
        var fault = FormattableString.Invariant($"The threshold {threshold:G7} leaves {excesses} {noun}");
        return $"{fault}, and a fit needs at least {LeastExcesses}. Lower it.";
    }

    /// <summary>
    /// Many excesses have one maximum, close to the moment fit, which spares the search over all shapes.
    /// </summary>
    private static GeneralizedPareto? MomentStart(double[] excesses)
    {
        if (excesses.Length <= ManyExcesses)
        {
            return null;
        }

        var (shape, scale) = WeightedMomentsEstimator.Of(excesses);
        return shape > -1 && scale > 0 ? new(shape, scale) : null;
    }
}
