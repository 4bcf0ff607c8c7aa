namespace StreamEvt;

/// <summary>The values that a quantity can physically have, both ends included.</summary>
public readonly record struct ValueRange
{
    /// <summary>Makes a range. Either end may be infinite.</summary>
    /// <exception cref="ArgumentException">The low end is not below the high one.</exception>
    public ValueRange(double low, double high)
    {
        Low = low < high ? low : throw new ArgumentException("A range's low end is below its high end.");
        High = high;
    }

    /// <summary>The least possible value.</summary>
    public double Low { get; }

    /// <summary>The largest possible value.</summary>
    public double High { get; }
}
