using StreamEvt.Distributions;
using StreamEvt.Windows;

namespace StreamEvt.Estimators;

/// <summary>Fits of the generalized extreme value law to a whole sample of block maxima.</summary>
public static class Gev
{
    internal const string NoSpread = "The maxima are all equal, or their moments fit no law of this family.";

    private const int LeastMaxima = 5;
    private const int Simulations = 400;
    private const int LargestSimulated = 1000;

    /// <summary>
    /// By maximum likelihood, with right-censored maxima allowed for. With <paramref name="gumbel"/> the shape is held
    /// at 0.
    /// </summary>
    public static GevFit Likelihood(TailSample maxima, bool gumbel = false)
    {
        ArgumentNullException.ThrowIfNull(maxima);
        var method = gumbel ? "gumbel-ml" : "gev-ml";
        double[] ascending = [.. maxima.Descending.Reverse()];
        if (ascending.Length < LeastMaxima || GevMoments.Fit(ascending, gumbel: true) is not { } gumbelStart)
        {
            return NoMoments(method, ascending.Length);
        }

        var likelihood = new GevLikelihood(maxima, gumbel);
        var start = GevMoments.Fit(ascending, gumbel) ?? gumbelStart;
        if (likelihood.Maximise(start, gumbelStart.Scale) is not var (law, value, covariance))
        {
            const string Message = "The likelihood has no maximum with a shape above -1. Try gev-pwm.";
            return Failure(method, TailStatus.NoMaximum, Message);
        }

        return new()
        {
            Method = method,
            Status = TailStatus.Ok,
            Message = Gpd.Caution(law.Shape),
            Law = law,
            LogLikelihood = value,
            Covariance = covariance,
            Profile = (level, risk) => likelihood.Profile(level, risk, law),
        };
    }

    /// <summary>
    /// By probability-weighted moments, with standard errors from a seeded simulation of the fitted law.
    /// </summary>
    public static GevFit WeightedMoments(TailSample maxima, bool gumbel = false)
    {
        ArgumentNullException.ThrowIfNull(maxima);
        var method = gumbel ? "gumbel-pwm" : "gev-pwm";
        if (maxima.Censored is not null)
        {
            return Failure(method, TailStatus.NotApplicable, "The method has no form for censored values. Use gev-ml.");
        }

        double[] ascending = [.. maxima.Descending.Reverse()];
        if (ascending.Length < LeastMaxima || GevMoments.Fit(ascending, gumbel) is not { } law)
        {
            return NoMoments(method, ascending.Length);
        }

        return new()
        {
            Method = method,
            Status = TailStatus.Ok,
            Message = law.Shape >= 0.5 ? "It is unreliable for shapes of 0.5 or more." : null,
            Law = law,
            Covariance = Simulate(law, ascending.Length, gumbel),
        };
    }

    /// <summary>
    /// The covariance of moment fits to draws from a law. A large sample is simulated smaller, and scaled.
    /// </summary>
    private static double[,] Simulate(GeneralizedExtremeValue law, int count, bool gumbel)
    {
        var random = new SeededRandom(count);
        var simulated = Math.Min(count, LargestSimulated);
        var fits = new List<double[]>();
        for (var run = 0; run < Simulations; run++)
        {
            var draws = Enumerable.Range(0, simulated).Select(_ => law.InverseSurvival(random.Uniform()));
            if (GevMoments.Fit([.. draws.Order()], gumbel) is { } again)
            {
                fits.Add([again.Location, again.Scale, again.Shape]);
            }
        }

        return Sensitivity.Covariance(3, fits, (double)simulated / count);
    }

    private static GevFit NoMoments(string method, int count) =>
        count < LeastMaxima
            ? Failure(
                method,
                TailStatus.TooFewExcesses,
                $"A fit needs at least {LeastMaxima} maxima, and there are {count}."
            )
            : Failure(method, TailStatus.NotApplicable, NoSpread);

    private static GevFit Failure(string method, TailStatus status, string message) =>
        new()
        {
            Method = method,
            Status = status,
            Message = message,
        };
}
