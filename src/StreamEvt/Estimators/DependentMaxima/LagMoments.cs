namespace StreamEvt.Estimators;

/// <summary>
/// The sums behind a mean, a variance and a regression on the true neighbour. Values can be taken out again.
/// </summary>
internal struct LagMoments : ISyncable
{
    // Sums are taken about the first value, so that a large offset costs no precision.
    private double origin;
    private double sum;
    private double squares;
    private double cubes;

    // Sums over the pairs of true neighbours.
    private double earlier;
    private double later;
    private double earlierSquares;
    private double products;

    public long Count;
    public long Pairs;

    public readonly double Mean => origin + sum / Count;

    public readonly double Variance => squares / Count - Precise.Square(sum / Count);

    public readonly double Skewness =>
        (cubes / Count - sum / Count * (3 * Variance + Precise.Square(sum / Count))) / Math.Pow(Variance, 1.5);

    /// <summary>The least-squares slope on the earlier neighbour; NaN with too few pairs.</summary>
    public readonly double Slope =>
        Pairs < 3 ? double.NaN : (products - earlier * later / Pairs) / (earlierSquares - earlier * earlier / Pairs);

    public static LagMoments Of(IEnumerable<PlacedValue> values)
    {
        var moments = default(LagMoments);
        var previous = (PlacedValue?)null;
        foreach (var value in values)
        {
            moments.Add(value, previous);
            previous = value;
        }

        return moments;
    }

    public void Add(PlacedValue value, PlacedValue? previous)
    {
        if (Count == 0)
        {
            this = new() { origin = value.Value };
        }

        Book(value.Value, 1);
        if (previous is { } before)
        {
            Book(before, value, 1);
        }
    }

    public void Remove(PlacedValue value, PlacedValue? next)
    {
        Book(value.Value, -1);
        if (next is { } after)
        {
            Book(value, after, -1);
        }
    }

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref origin);
        codec.Sync(ref sum);
        codec.Sync(ref squares);
        codec.Sync(ref cubes);
        codec.Sync(ref earlier);
        codec.Sync(ref later);
        codec.Sync(ref earlierSquares);
        codec.Sync(ref products);
        codec.Sync(ref Count);
        codec.Sync(ref Pairs);
    }

    private void Book(double value, int sign)
    {
        var x = value - origin;
        Count += sign;
        sum += sign * x;
        squares += sign * x * x;
        cubes += sign * x * x * x;
    }

    private void Book(PlacedValue before, PlacedValue after, int sign)
    {
        if (after.Place != before.Place + 1)
        {
            return;
        }

        var x = before.Value - origin;
        var y = after.Value - origin;
        Pairs += sign;
        earlier += sign * x;
        later += sign * y;
        earlierSquares += sign * x * x;
        products += sign * x * y;
    }
}
