namespace StreamEvt.Kafka;

/// <summary>The one producer of an input partition. Opening it fences whoever held the partition before.</summary>
internal sealed class TransactionalWriter(KafkaConnection connection, string id) : IDisposable
{
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(15);

    private readonly IProducer<byte[]?, byte[]?> producer = connection.Producer($"streamevt/{id}");
    private volatile Error? failure;

    public void Fence() => producer.InitTransactions(Timeout);

    public void Begin() => producer.BeginTransaction();

    public void Send(TopicPartition target, Message<byte[]?, byte[]?> message, Action<long>? stored = null)
    {
        void OnDelivery(DeliveryReport<byte[]?, byte[]?> report)
        {
            if (report.Error.IsError)
            {
                failure ??= report.Error;
            }
            else
            {
                stored?.Invoke(report.Offset);
            }
        }

        var sent = false;
        while (!sent)
        {
            sent = producer.TrySend(() => producer.Produce(target, message, OnDelivery));
        }
    }

    /// <summary>Returns when all that was sent is stored.</summary>
    public void Flush()
    {
        if (producer.Flush(Timeout) > 0)
        {
            failure ??= new(ErrorCode.Local_TimedOut);
        }

        if (failure is { } error)
        {
            throw new KafkaException(error);
        }
    }

    public void Commit() => producer.CommitTransaction(Timeout);

    public void Dispose() => producer.Dispose();
}
