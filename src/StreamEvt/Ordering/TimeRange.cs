namespace StreamEvt.Ordering;

/// <summary>Two times in ticks, the earlier first.</summary>
internal record struct TimeRange(long From, long To) : ISyncable
{
    public long From = From;
    public long To = To;

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref From);
        codec.Sync(ref To);
    }
}
