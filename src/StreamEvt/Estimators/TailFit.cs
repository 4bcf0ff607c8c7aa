using StreamEvt.Distributions;

namespace StreamEvt.Estimators;

/// <summary>A generalized Pareto tail above a threshold, or the reason why there is none.</summary>
public sealed class TailFit
{
    /// <summary>The name of the method, as the command line takes it.</summary>
    public required string Method { get; init; }

    /// <summary><see cref="TailStatus.Ok"/>, or why the fit failed. After a failure the estimates are null.</summary>
    public required TailStatus Status { get; init; }

    /// <summary>The cause of a failure, or a caution, in plain words.</summary>
    public string? Message { get; init; }

    /// <summary>The size of the whole sample.</summary>
    public long Count { get; init; }

    /// <summary>How many of the largest values were used.</summary>
    public int K { get; init; }

    /// <summary>Where the tail starts.</summary>
    public double? Threshold { get; init; }

    /// <summary>The log-likelihood of the excesses, for likelihood methods.</summary>
    public double? LogLikelihood { get; init; }

    /// <summary>The law of the excesses.</summary>
    public GeneralizedPareto? Law { get; init; }

    /// <summary>The shape, or tail index: positive for a heavy tail.</summary>
    public Estimate? Shape => Law is { } law ? Estimate.Normal(law.Shape, ShapeVariance ?? Covariance.First) : null;

    /// <summary>The scale of the excesses, in the unit of the values.</summary>
    public Estimate? Scale => Law is { } law ? Estimate.LogNormal(law.Scale, Covariance.Second) : null;

    /// <summary>The largest possible value; null unless the shape is negative.</summary>
    public Estimate? Endpoint
    {
        get
        {
            if (Law is not { Shape: < 0 } law)
            {
                return null;
            }

            var variance = Covariance.Of(law.Scale / (law.Shape * law.Shape), -1 / law.Shape);
            return AboveThreshold(Estimate.LogNormal(-law.Scale / law.Shape, variance));
        }
    }

    /// <summary>Of the shape and the scale.</summary>
    internal Covariance2 Covariance => Spread.Value;

    internal Lazy<Covariance2> Spread { get; init; } = new(Covariance2.Unknown);

    /// <summary>Where it has a closed form, which spares a simulation.</summary>
    internal double? ShapeVariance { get; init; }

    internal GpdLikelihood? Likelihood { get; init; }

    /// <summary>The chance that a value lies above the threshold.</summary>
    internal double Rate { get; init; }

    private double LogRateVariance => (1 - (double)K / Count) / K;

    /// <summary>
    /// The level that is exceeded with the given chance, with an interval by the delta method on the logarithm of its
    /// excess. Null where the fit failed, or the level would lie below the threshold.
    /// </summary>
    public Estimate? Level(double risk)
    {
        if (Law is not { } law || !(risk > 0 && risk < Rate))
        {
            return null;
        }

        var hazard = Math.Log(Rate / risk);
        var growth = Precise.Grow(law.Shape, hazard);
        var variance =
            Covariance.Of(law.Scale * Precise.GrowSlope(law.Shape, hazard), growth)
            + Precise.Square(law.Scale * Math.Exp(law.Shape * hazard)) * LogRateVariance;

        // Close to the threshold the error is that of an order statistic, and symmetric.
        var excess =
            hazard < 1
                ? Estimate.Normal(law.Scale * growth, variance)
                : Estimate.LogNormal(law.Scale * growth, variance);
        return double.IsFinite(excess.Value) ? AboveThreshold(excess) : null;
    }

    /// <summary>
    /// As <see cref="Level"/>, with a profile-likelihood interval that takes the rate of exceedance as known. Null for
    /// other than likelihood fits.
    /// </summary>
    public Estimate? ProfileLevel(double risk)
    {
        if (Likelihood is not { } likelihood || Law is not { } law || Level(risk) is not { } level)
        {
            return null;
        }

        var threshold = Threshold.GetValueOrDefault();
        var hazard = Math.Log(Rate / risk);
        var cut = likelihood.Value(law) - Estimate.ProfileDrop;
        double Margin(double logExcess) =>
            Math.Max(Estimate.LowestMargin, likelihood.Profile(Math.Exp(logExcess), hazard, law) - cut);
        double? End(double step)
        {
            var logExcess = Solve.RootFrom(Margin, Math.Log(level.Value - threshold), step, steps: 14);
            return threshold + Precise.Finite(Math.Exp(logExcess));
        }

        return level with
        {
            Lower = End(-0.05),
            Upper = End(0.05),
        };
    }

    /// <summary>
    /// The chance of a value above <paramref name="value"/>. Null where the fit failed, or below the threshold.
    /// </summary>
    public Estimate? Probability(double value)
    {
        if (Law is not { } law || !(value >= Threshold))
        {
            return null;
        }

        var hazard = Precise.Shrink(law.Shape, (value - Threshold.Value) / law.Scale);
        if (double.IsInfinity(hazard))
        {
            return new Estimate(0);
        }

        var damping = Math.Exp(-law.Shape * hazard);
        var byShape = damping * Precise.GrowSlope(law.Shape, hazard);
        var byScale = damping * Precise.Grow(law.Shape, hazard) / law.Scale;
        var logVariance = Covariance.Of(byShape, byScale) + LogRateVariance;
        var probability = Rate * Math.Exp(-hazard);
        var estimate = Estimate.LogNormal(probability, probability * probability * logVariance);
        return estimate.Upper > 1 ? estimate with { Upper = 1 } : estimate;
    }

    /// <summary>
    /// The mean of the values above the level of that risk. Null where there is no level, or the shape is 1 or more.
    /// </summary>
    public double? ExpectedShortfall(double risk) =>
        Level(risk) is { } level && Law is { } law
            ? Precise.Finite(level.Value + law.MeanExcess(level.Value - Threshold.GetValueOrDefault()))
            : null;

    /// <summary>The method and its estimates, or why there are none.</summary>
    public override string ToString() =>
        Law is { } law
            ? $"{Method}: shape {Show.Number(law.Shape, 3)} and scale {Show.Number(law.Scale, 4)}, "
                + $"from {Show.Count(K, "value")} above {Show.Number(Threshold)}"
            : $"{Method}: {Message ?? Names.Of(Status)}";

    private Estimate AboveThreshold(Estimate excess) => excess.Affine(Threshold.GetValueOrDefault(), 1);
}
