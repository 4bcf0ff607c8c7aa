using StreamEvt.Distributions;
using StreamEvt.Windows;

namespace StreamEvt.Estimators;

/// <summary>Fits of the generalized extreme value law to a whole sample of block maxima.</summary>
public static class Gev
{
    private const int LeastMaxima = 5;
    private const int Simulations = 400;
    private const int LargestSimulated = 1000;

    /// <summary>By maximum likelihood, with right-censored maxima allowed for. With <paramref name="gumbel"/> the shape is held at 0.</summary>
    public static GevFit Likelihood(TailSample maxima, bool gumbel = false)
    {
        ArgumentNullException.ThrowIfNull(maxima);
        var method = gumbel ? "gumbel-ml" : "gev-ml";
        double[] ascending = [.. maxima.Descending.Reverse()];
        if (ascending.Length < LeastMaxima || GevMoments.Fit(ascending, gumbel: true) is not { } plain)
        {
            return TooFew(method, ascending.Length);
        }

        var unit = GevMoments.Fit(ascending, gumbel) ?? plain;

        // The search runs on the location and the log scale relative to the moment fit's, which makes both of order 1.
        GeneralizedExtremeValue LawAt(double[] at) =>
            new(unit.Location + unit.Scale * at[0], unit.Scale * Math.Exp(at[1]), gumbel ? 0 : at[2]);
        double Value(GeneralizedExtremeValue law) =>
            law.Shape <= -1
                ? double.NegativeInfinity
                : maxima
                    .Descending.Select(
                        (value, i) =>
                            maxima.Censored?[i] == true ? Math.Log(law.Survival(value)) : law.LogDensity(value)
                    )
                    .Sum();
        (double[] At, double Value, double[,] Covariance)? From(params double[] start) =>
            Newton.Maximise(at => Value(LawAt(at)), gumbel ? start[..2] : start);

        if (
            (From(0, 0, unit.Shape) ?? From(0, 0.5, unit.Shape / 2) ?? From(0, Math.Log(plain.Scale / unit.Scale), 0))
            is not var (best, value, inverse)
        )
        {
            return new()
            {
                Method = method,
                Status = TailStatus.NoMaximum,
                Message = "The likelihood has no maximum with a shape above -1. Try gev-pwm.",
            };
        }

        var fitted = LawAt(best);
        var (covariance, factors) = (new double[3, 3], new[] { unit.Scale, fitted.Scale, 1 });
        for (var i = 0; i < best.Length * best.Length; i++)
        {
            covariance[i / best.Length, i % best.Length] =
                inverse[i / best.Length, i % best.Length] * factors[i / best.Length] * factors[i % best.Length];
        }

        // With the level given, the scale follows from the location and the shape, which the data pin down far better.
        double Profile(double level, double risk)
        {
            var reduced = GeneralizedExtremeValue.GumbelLevel(risk);
            double At(double location, double shape) =>
                (level - location) / Precise.Grow(shape, reduced) is > 0 and < 1e300 and var scale
                    ? Value(new(location, scale, shape))
                    : double.NegativeInfinity;
            double Near(double logScale, double shape) =>
                Value(
                    new(
                        level - fitted.Scale * Math.Exp(logScale) * Precise.Grow(shape, reduced),
                        fitted.Scale * Math.Exp(logScale),
                        shape
                    )
                );
            double Search(double[] at) =>
                reduced > 1
                    ? At(fitted.Location + fitted.Scale * at[0], gumbel ? 0 : at[1])
                    : Near(at[0], gumbel ? 0 : at[1]);
            double[] start =
            [
                0,
                .. gumbel
                    ? []
                    : new[]
                    {
                        Enumerable
                            .Range(-20, 41)
                            .Select(step => fitted.Shape + step / 20.0)
                            .MaxBy(shape => Search([0, shape])),
                    },
            ];
            return Newton.Maximise(Search, start)?.Value ?? Search(start);
        }

        var caution =
            fitted.Shape <= -0.5
                ? "With a shape of -0.5 or less, the usual standard errors are only a rough guide."
                : null;
        return new()
        {
            Method = method,
            Status = TailStatus.Ok,
            Message = caution,
            Law = fitted,
            LogLikelihood = value,
            Covariance = covariance,
            Profile = Profile,
        };
    }

    /// <summary>By probability-weighted moments, with standard errors from a seeded simulation of the fitted law.</summary>
    public static GevFit WeightedMoments(TailSample maxima, bool gumbel = false)
    {
        ArgumentNullException.ThrowIfNull(maxima);
        var (method, count) = (gumbel ? "gumbel-pwm" : "gev-pwm", maxima.Descending.Length);
        if (maxima.Censored is not null)
        {
            return new()
            {
                Method = method,
                Status = TailStatus.NotApplicable,
                Message = "The method has no form for censored values. Use gev-ml.",
            };
        }

        if (count < LeastMaxima || GevMoments.Fit([.. maxima.Descending.Reverse()], gumbel) is not { } law)
        {
            return TooFew(method, count);
        }

        var (random, small) = (new SeededRandom(count), Math.Min(count, LargestSimulated));
        var fits = Enumerable
            .Range(0, Simulations)
            .Select(_ =>
                GevMoments.Fit(
                    [.. Enumerable.Range(0, small).Select(_ => law.InverseSurvival(random.Uniform())).Order()],
                    gumbel
                )
            )
            .OfType<GeneralizedExtremeValue>()
            .Select(again => new[] { again.Location, again.Scale, again.Shape })
            .ToList();
        var caution = law.Shape >= 0.5 ? "It is unreliable for shapes of 0.5 or more." : null;
        return new()
        {
            Method = method,
            Status = TailStatus.Ok,
            Message = caution,
            Law = law,
            Covariance = Sensitivity.Covariance(3, fits, (double)small / count),
        };
    }

    private static GevFit TooFew(string method, int count) =>
        count < LeastMaxima
            ? new()
            {
                Method = method,
                Status = TailStatus.TooFewExcesses,
                Message = $"A fit needs at least {LeastMaxima} maxima, and there are {count}.",
            }
            : new()
            {
                Method = method,
                Status = TailStatus.NotApplicable,
                Message = "The maxima are all equal, or their moments fit no law of this family.",
            };
}
