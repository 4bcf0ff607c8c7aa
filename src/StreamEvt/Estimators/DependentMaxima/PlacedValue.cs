namespace StreamEvt.Estimators;

/// <summary>A block maximum and its place along the stream.</summary>
internal struct PlacedValue(long place, long ticks, double value) : ISyncable
{
    public long Place = place;
    public long Ticks = ticks;
    public double Value = value;

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref Place);
        codec.Sync(ref Ticks);
        codec.Sync(ref Value);
    }
}
