using StreamEvt.Distributions;

namespace StreamEvt.Estimators;

/// <summary>A generalized extreme value law fitted to block maxima, or the reason why there is none.</summary>
public sealed class GevFit
{
    /// <summary>The name of the method, as the command line takes it.</summary>
    public required string Method { get; init; }

    /// <summary><see cref="TailStatus.Ok"/>, or why the fit failed. After a failure the estimates are null.</summary>
    public required TailStatus Status { get; init; }

    /// <summary>The cause of a failure, or a caution, in plain words.</summary>
    public string? Message { get; init; }

    /// <summary>The log-likelihood, for likelihood methods.</summary>
    public double? LogLikelihood { get; init; }

    /// <summary>The law of the maxima.</summary>
    public GeneralizedExtremeValue? Law { get; init; }

    /// <summary>The location, in the unit of the values.</summary>
    public Estimate? Location => Of(law => law.Location);

    /// <summary>The scale, in the unit of the values.</summary>
    public Estimate? Scale => Of(law => law.Scale);

    /// <summary>The shape; null for a Gumbel fit, where it is 0.</summary>
    public Estimate? Shape => Covariance[2, 2] == 0 ? null : Of(law => law.Shape);

    /// <summary>The largest possible value; null unless the shape is negative.</summary>
    public Estimate? Endpoint => Law?.Shape < 0 ? Of(law => law.Location - law.Scale / law.Shape) : null;

    /// <summary>Of the location, the scale and the shape.</summary>
    internal double[,] Covariance { get; init; } = new double[3, 3];

    /// <summary>The largest log-likelihood among the laws that have a given level at a given risk.</summary>
    internal Func<double, double, double>? Profile { get; init; }

    /// <summary>
    /// The return level that a block's maximum exceeds with the given chance, with an interval by the delta method.
    /// </summary>
    public Estimate? Level(double risk) => risk is > 0 and < 1 ? Of(law => law.InverseSurvival(risk)) : null;

    /// <summary>
    /// As <see cref="Level"/>, with a profile-likelihood interval. Null for other than likelihood fits.
    /// </summary>
    public Estimate? ProfileLevel(double risk)
    {
        if (Profile is not { } profile || Level(risk) is not { StandardError: { } se } level)
        {
            return null;
        }

        var cut = LogLikelihood.GetValueOrDefault() - Estimate.ProfileDrop;
        double Margin(double errors) => Math.Max(Estimate.LowestMargin, profile(level.Value + se * errors, risk) - cut);
        double? End(double step) => level.Value + se * Precise.Finite(Solve.RootFrom(Margin, 0, step, steps: 10));
        return level with { Lower = End(-0.4), Upper = End(0.4) };
    }

    /// <summary>The chance that a block's maximum exceeds <paramref name="value"/>.</summary>
    public Estimate? Probability(double value)
    {
        // The interval is made on the Gumbel scale, which keeps it between 0 and 1.
        if (Of(law => law.ToGumbel(value)) is not { } gumbel)
        {
            return null;
        }

        var standard = new GeneralizedExtremeValue(0, 1, 0);
        return new(
            standard.Survival(gumbel.Value),
            Of(law => law.Survival(value))?.StandardError,
            gumbel.Upper is { } upper ? standard.Survival(upper) : null,
            gumbel.Lower is { } lower ? standard.Survival(lower) : null
        );
    }

    /// <summary>A quantity of the fitted law, with its interval by the delta method.</summary>
    private Estimate? Of(Func<GeneralizedExtremeValue, double> quantity)
    {
        if (Law is not { } law)
        {
            return null;
        }

        double At(double[] at) =>
            at[1] > 0 && at.All(double.IsFinite) ? quantity(new(at[0], at[1], at[2])) : double.NaN;
        var variance = Sensitivity.Variance(At, [law.Location, law.Scale, law.Shape], Covariance);
        return Estimate.Normal(quantity(law), variance);
    }
}
