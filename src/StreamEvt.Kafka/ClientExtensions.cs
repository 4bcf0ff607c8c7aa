namespace StreamEvt.Kafka;

/// <summary>Steps that several clients take alike.</summary>
internal static class ClientExtensions
{
    public static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(50);
    public static readonly TimeSpan Query = TimeSpan.FromSeconds(5);

    /// <summary>Sends, or with a full queue waits a little and says to try again.</summary>
    public static bool TrySend(this IProducer<byte[]?, byte[]?> producer, Action send)
    {
        try
        {
            send();
            return true;
        }
        catch (KafkaException error) when (error.Error.Code == ErrorCode.Local_QueueFull)
        {
            producer.Flush(Poll);
            return false;
        }
    }

    /// <summary>The first offset of a partition, and the one after its last.</summary>
    public static WatermarkOffsets EndsOf(this IConsumer<byte[]?, byte[]?> consumer, TopicPartition partition) =>
        Access.Describing(partition.Topic).Run(() => consumer.QueryWatermarkOffsets(partition, Query));

    /// <summary>
    /// The committed messages from an offset up to <paramref name="end"/>. It waits out the open transactions below the
    /// end.
    /// </summary>
    public static IEnumerable<ConsumeResult<byte[]?, byte[]?>> ReadRange(
        this IConsumer<byte[]?, byte[]?> consumer,
        TopicPartition partition,
        long from,
        long end,
        CancellationToken cancellation
    )
    {
        if (from >= end)
        {
            yield break;
        }

        var access = Access.Reading(partition.Topic);
        consumer.Assign(new TopicPartitionOffset(partition, from));
        while (from < end)
        {
            cancellation.ThrowIfCancellationRequested();
            var result = access.Run(() => consumer.Consume(Poll));
            if (result is null || result.TopicPartition != partition)
            {
                continue;
            }

            from = result.IsPartitionEOF ? result.Offset : result.Offset + 1;
            if (!result.IsPartitionEOF)
            {
                yield return result;
            }
        }
    }
}
