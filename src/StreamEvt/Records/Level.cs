namespace StreamEvt;

/// <summary>The value that the next reading passes with a given chance.</summary>
/// <param name="Tail">Upper or lower.</param>
/// <param name="Risk">The chance per reading.</param>
/// <param name="Value">The level. Only a value strictly beyond it exceeds it.</param>
public readonly record struct Level(Tail Tail, double Risk, double Value)
{
    private readonly OptionalNumber shortfall;
    private readonly OptionalNumber lower;
    private readonly OptionalNumber upper;

    /// <summary>The mean of the values beyond the level; null where the tail is too heavy to have one.</summary>
    public double? ExpectedShortfall
    {
        get => shortfall.Value;
        init => shortfall = new(value);
    }

    /// <summary>The lower end of the level's 95% interval. Only estimates have it.</summary>
    public double? Lower
    {
        get => lower.Value;
        init => lower = new(value);
    }

    /// <summary>The upper end of the level's 95% interval. Only estimates have it.</summary>
    public double? Upper
    {
        get => upper.Value;
        init => upper = new(value);
    }

    /// <summary>Whether the level is over 50 times rarer than anything that the sample could show.</summary>
    public bool IsExtrapolated { get; init; }

    /// <summary>Whether <paramref name="value"/> lies strictly beyond the level.</summary>
    public bool IsExceededBy(double value) => Tail == Tail.Lower ? value < Value : value > Value;

    internal static bool IsFar(double risk, double sampleSize) => risk * sampleSize < 0.02;
}
