namespace StreamEvt.Distributions;

/// <summary>The generalized Pareto law of excesses over a threshold.</summary>
public readonly record struct GeneralizedPareto
{
    /// <summary>Makes the law.</summary>
    /// <param name="shape">Positive for a heavy tail, 0 for the exponential law, negative for a bounded tail.</param>
    /// <param name="scale">Positive, in the unit of the excesses.</param>
    public GeneralizedPareto(double shape, double scale)
    {
        if (!double.IsFinite(shape))
        {
            throw new ArgumentOutOfRangeException(nameof(shape), "The shape must be finite.");
        }

        if (!(scale > 0))
        {
            throw new ArgumentOutOfRangeException(nameof(scale), "The scale must be positive.");
        }

        Shape = shape;
        Scale = scale;
    }

    /// <summary>Positive for a heavy tail, 0 for the exponential law, negative for a bounded tail.</summary>
    public double Shape { get; }

    /// <summary>The scale, in the unit of the excesses.</summary>
    public double Scale { get; }

    /// <summary>The chance of an excess greater than <paramref name="excess"/>.</summary>
    public double Survival(double excess) => excess <= 0 ? 1 : Math.Exp(-Precise.Shrink(Shape, excess / Scale));

    /// <summary>The excess that is passed with the given chance, from 0 to 1.</summary>
    public double InverseSurvival(double probability) => Scale * Precise.Grow(Shape, -Math.Log(probability));

    /// <summary>The logarithm of the density; minus infinity outside the support.</summary>
    public double LogDensity(double excess)
    {
        var hazard = Precise.Shrink(Shape, excess / Scale);
        return excess < 0 || double.IsInfinity(hazard)
            ? double.NegativeInfinity
            : -Math.Log(Scale) - (1 + Shape) * hazard;
    }

    /// <summary>
    /// The mean amount by which <paramref name="excess"/> is passed, when it is; infinite for a shape of 1 or more.
    /// </summary>
    public double MeanExcess(double excess) =>
        Shape >= 1 ? double.PositiveInfinity : Math.Max(0, Scale + Shape * excess) / (1 - Shape);
}
