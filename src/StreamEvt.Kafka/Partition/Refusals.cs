using StreamEvt.State;

namespace StreamEvt.Kafka;

/// <summary>What a partition could not use, counted like the summaries from its first start.</summary>
internal struct Refusals : ISyncable
{
    public long DeadLetters;

    /// <summary>Readings in those messages that have no series, so that no summary counts them.</summary>
    public long OfNoSeries;

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref DeadLetters);
        codec.Sync(ref OfNoSeries);
    }
}
