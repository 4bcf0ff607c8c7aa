namespace StreamEvt.Distributions;

/// <summary>The generalized extreme value law of block maxima.</summary>
public readonly record struct GeneralizedExtremeValue
{
    /// <summary>Makes the law.</summary>
    /// <param name="location">In the unit of the values.</param>
    /// <param name="scale">Positive, in the unit of the values.</param>
    /// <param name="shape">Positive for a heavy tail, 0 for the Gumbel law, negative for a bounded tail.</param>
    public GeneralizedExtremeValue(double location, double scale, double shape)
    {
        if (!double.IsFinite(shape) || !double.IsFinite(location))
        {
            throw new ArgumentOutOfRangeException(nameof(shape), "The location and the shape must be finite.");
        }

        if (!(scale > 0))
        {
            throw new ArgumentOutOfRangeException(nameof(scale), "The scale must be positive.");
        }

        Location = location;
        Scale = scale;
        Shape = shape;
    }

    /// <summary>The location, in the unit of the values.</summary>
    public double Location { get; }

    /// <summary>The scale, in the unit of the values.</summary>
    public double Scale { get; }

    /// <summary>Positive for a heavy tail, 0 for the Gumbel law, negative for a bounded tail.</summary>
    public double Shape { get; }

    /// <summary>The chance of a maximum greater than <paramref name="value"/>.</summary>
    public double Survival(double value) => -Precise.Expm1(-Math.Exp(-ToGumbel(value)));

    /// <summary>The value that a maximum passes with the given chance, from 0 to 1.</summary>
    public double InverseSurvival(double probability) => FromGumbel(GumbelLevel(probability));

    /// <summary>The logarithm of the density; minus infinity outside the support.</summary>
    public double LogDensity(double value)
    {
        var gumbel = ToGumbel(value);
        return double.IsInfinity(gumbel)
            ? double.NegativeInfinity
            : -Math.Log(Scale) - (1 + Shape) * gumbel - Math.Exp(-gumbel);
    }

    internal static double GumbelLevel(double probability) => -Math.Log(-Precise.Log1p(-probability));

    /// <summary>The standard Gumbel value of the same rank; infinite outside the support.</summary>
    internal double ToGumbel(double value) => Precise.Shrink(Shape, (value - Location) / Scale);

    internal double FromGumbel(double gumbel) => Location + Scale * Precise.Grow(Shape, gumbel);
}
