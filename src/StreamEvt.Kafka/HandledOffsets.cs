namespace StreamEvt.Kafka;

/// <summary>Lets a consumer commit a message only when its readings are handled.</summary>
/// <param name="consumer">It must store no offsets by itself.</param>
/// <param name="ahead">Null where a reading is handled as soon as it is passed on.</param>
internal sealed class HandledOffsets(IConsumer<byte[]?, byte[]?> consumer, ReadAhead? ahead)
{
    private readonly Queue<(long Taken, TopicPartitionOffset Next)> waiting = new();

    public void NotePassedOn(ConsumeResult<byte[]?, byte[]?> message)
    {
        if (ahead != ReadAhead.Untracked)
        {
            var next = new TopicPartitionOffset(message.TopicPartition, message.Offset + 1, message.LeaderEpoch);
            waiting.Enqueue((ahead?.Taken ?? 0, next));
        }
    }

    /// <summary>Gives the consumer the offsets that its next commit may hold.</summary>
    public void Store()
    {
        var handled = ahead?.Handled ?? 0;
        while (waiting.TryPeek(out var first) && first.Taken <= handled)
        {
            waiting.Dequeue();
            var isOvertaken =
                waiting.TryPeek(out var second)
                && second.Taken <= handled
                && second.Next.Partition == first.Next.Partition;
            if (!isOvertaken)
            {
                Store(first.Next);
            }
        }
    }

    private void Store(TopicPartitionOffset next)
    {
        try
        {
            consumer.StoreOffset(next);
        }
        catch (KafkaException)
        {
            // The partition has gone to another member, which reads the message again.
        }
    }
}
