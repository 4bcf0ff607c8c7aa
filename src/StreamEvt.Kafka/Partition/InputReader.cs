namespace StreamEvt.Kafka;

/// <summary>Reads an input partition in batches, and holds the monitors' gate while the router takes one.</summary>
internal sealed class InputReader(
    IConsumer<byte[]?, byte[]?> consumer,
    TopicPartition input,
    RecordRouter router,
    Lock gate
)
{
    private const int BatchLength = 4096;

    private ConsumeResult<byte[]?, byte[]?>? lastRead;
    private Landmark restored;

    /// <summary>The first offset that is not yet read.</summary>
    public long Next { get; private set; }

    /// <summary>Messages not yet read; null while unknown.</summary>
    public long? Lag { get; private set; }

    public Landmark LastRead => lastRead is null ? restored : Landmark.Of(lastRead);

    public void StartAt(long offset, Landmark before)
    {
        restored = before;
        Next = offset;
        consumer.Assign(new TopicPartitionOffset(input, offset));
    }

    /// <summary>Passes on the messages at hand, and says whether the partition's end was reached.</summary>
    public bool ReadBatch()
    {
        var result = consumer.Consume(ClientExtensions.Poll);
        lock (gate)
        {
            for (var count = 1; result is { IsPartitionEOF: false }; count++)
            {
                lastRead = result;
                Next = result.Offset + 1;
                router.Take(result.Message, result.Offset);
                result = count < BatchLength ? consumer.Consume(0) : null;
            }
        }

        // Transaction markers take up offsets too, so the end can lie beyond the last message.
        if (result is not null)
        {
            Next = Math.Max(Next, result.Offset);
        }

        var end = consumer.GetWatermarkOffsets(input).High;
        Lag = end.IsSpecial ? null : Math.Max(0, end - Next);
        return result is not null;
    }
}
