using StreamEvt.State;

namespace StreamEvt.Kafka;

/// <summary>
/// Where an input partition's outputs to one topic go, and the offset after which a replay might repeat them.
/// </summary>
internal record struct OutputPlace : ISyncable
{
    public string Topic;
    public int Partition;
    public long ScanFrom;

    /// <summary>Whether the message before <see cref="ScanFrom"/> is this input partition's own.</summary>
    public bool FollowsOwn;

    public readonly TopicPartition Target => new(Topic, Partition);

    public void Sync(StateCodec codec)
    {
        Topic ??= "";
        codec.Sync(ref Topic);
        codec.Sync(ref Partition);
        codec.Sync(ref ScanFrom);
        if (codec.Version > 1)
        {
            codec.Sync(ref FollowsOwn);
        }
    }
}
