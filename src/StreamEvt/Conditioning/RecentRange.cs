namespace StreamEvt.Conditioning;

/// <summary>The lowest and the highest value of each stretch of 30.</summary>
internal struct RecentRange : ISyncable
{
    private const int Stretch = 30;

    private double lowest;
    private double highest;
    private long count;

    public readonly double Middle => (lowest + highest) / 2;

    /// <summary>So many normal values span about five times their mean distance from the centre.</summary>
    public readonly double Spread => (highest - lowest) / 5;

    /// <summary>Takes a value, and says whether it ends a stretch.</summary>
    public bool Add(double value)
    {
        var isFirst = count % Stretch == 0;
        lowest = isFirst ? value : Math.Min(lowest, value);
        highest = isFirst ? value : Math.Max(highest, value);
        count++;
        return count % Stretch == 0;
    }

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref lowest);
        codec.Sync(ref highest);
        codec.Sync(ref count);
    }
}
