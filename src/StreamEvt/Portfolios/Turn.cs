namespace StreamEvt.Portfolios;

/// <summary>When one position's prices come, and where it stands in the open round.</summary>
internal struct Turn() : ISyncable
{
    /// <summary>The time of its last price.</summary>
    public long PricedAt;

    /// <summary>The time of its last reading that had no price.</summary>
    public long BlankAt;

    /// <summary>How long after the start of a round its price comes, as New York closes after Tokyo; NaN while unknown.</summary>
    public double Lag = double.NaN;

    /// <summary>How many rounds in a row have ended without its price.</summary>
    public long Missed;

    public bool HasPrice;
    public bool IsAwaited;

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref PricedAt);
        codec.Sync(ref BlankAt);
        codec.Sync(ref Lag);
        codec.Sync(ref Missed);
        codec.Sync(ref HasPrice);
        codec.Sync(ref IsAwaited);
    }
}
