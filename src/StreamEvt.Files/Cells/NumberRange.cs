namespace StreamEvt.Files.Cells;

/// <summary>The least and the most of some numbers. Where there are none, nothing is near it or far from it.</summary>
internal readonly record struct NumberRange(double Least, double Most)
{
    /// <summary>Negative where there are no numbers.</summary>
    public double Span => Most - Least;

    public static NumberRange Of(double[] numbers) => numbers is [] ? new(1, 0) : new(numbers.Min(), numbers.Max());

    /// <summary>Whether a value stands no further from the numbers than they span.</summary>
    public bool IsNear(double value) => Least - Span <= value && value <= Most + Span;

    public bool IsFarFrom(double value) => Span >= 0 && !IsNear(value);
}
