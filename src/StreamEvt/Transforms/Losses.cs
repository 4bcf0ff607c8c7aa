namespace StreamEvt.Transforms;

/// <summary>Turns returns, or positive prices, into losses.</summary>
internal struct Losses(Preset preset) : ISyncable
{
    private double lastPrice;

    /// <summary>The loss that a value stands for; null for the first price.</summary>
    public double? Take(double value)
    {
        if (preset == Preset.Returns)
        {
            return 0 - value;
        }

        var before = lastPrice;
        lastPrice = value;
        return before > 0 ? Math.Log(Math.Clamp(before / value, 1e-300, 1e300)) : null;
    }

    public void Sync(StateCodec codec) => codec.Sync(ref lastPrice);
}
