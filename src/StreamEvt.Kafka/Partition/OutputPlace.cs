using StreamEvt.State;

namespace StreamEvt.Kafka;

/// <summary>
/// Where an input partition's outputs to one topic go, and the offset after which a replay might repeat them.
/// </summary>
internal struct OutputPlace : ISyncable
{
    public string Topic;
    public int Partition;
    public long ScanFrom;

    public readonly TopicPartition Target => new(Topic, Partition);

    public void Sync(StateCodec codec)
    {
        Topic ??= "";
        codec.Sync(ref Topic);
        codec.Sync(ref Partition);
        codec.Sync(ref ScanFrom);
    }
}
