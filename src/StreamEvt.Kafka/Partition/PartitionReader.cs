namespace StreamEvt.Kafka;

/// <summary>Looks into any partition, for a restore.</summary>
internal sealed class PartitionReader(
    RunContext run,
    IConsumer<byte[]?, byte[]?> committed,
    CancellationToken cancellation
) : IDisposable
{
    // Ends are asked for uncommitted, or another writer's open transaction could hide messages of ours behind it.
    private readonly IConsumer<byte[]?, byte[]?> uncommitted = run.Reader(IsolationLevel.ReadUncommitted);

    public WatermarkOffsets EndsOf(TopicPartition partition) => uncommitted.EndsOf(partition);

    /// <summary>The committed messages from an offset, or from the oldest that is left, to the end.</summary>
    public IEnumerable<ConsumeResult<byte[]?, byte[]?>> ReadFrom(TopicPartition partition, long from)
    {
        var ends = EndsOf(partition);
        return committed.ReadRange(partition, Math.Max(from, ends.Low), ends.High, cancellation);
    }

    /// <summary>Messages whether committed or not, so that it waits for no transaction.</summary>
    public IEnumerable<ConsumeResult<byte[]?, byte[]?>> Glance(TopicPartition partition, long from, long end) =>
        uncommitted.ReadRange(partition, from, end, cancellation);

    /// <summary>How far the group says that it has read; negative if it does not say.</summary>
    public long GroupOffsetOf(TopicPartition partition) =>
        run.Joining.Run(() => uncommitted.Committed([partition], ClientExtensions.Query)[0].Offset);

    public void Dispose() => uncommitted.Dispose();
}
