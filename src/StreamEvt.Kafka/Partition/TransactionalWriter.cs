namespace StreamEvt.Kafka;

/// <summary>The one producer of an input partition. Opening it fences whoever held the partition before.</summary>
internal sealed class TransactionalWriter : IDisposable
{
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan TimeToAbort = TimeSpan.FromSeconds(3);

    private readonly IProducer<byte[]?, byte[]?> producer;
    private readonly Access transacting;
    private volatile Error? failure;
    private string? topicInHand;
    private bool isOpen;

    public TransactionalWriter(KafkaConnection connection, string owner)
    {
        var id = $"streamevt/{owner}";
        transacting = Access.Transacting(id);
        producer = connection.Producer(id);
    }

    public void Fence() => transacting.Run(() => producer.InitTransactions(Timeout));

    public void Begin()
    {
        transacting.Run(producer.BeginTransaction);
        isOpen = true;
    }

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

        // One refusal fails all that is queued, so only with one topic at a time can the error name the right one.
        if (target.Topic != topicInHand)
        {
            Flush();
            topicInHand = target.Topic;
        }

        try
        {
            var sent = false;
            while (!sent)
            {
                sent = producer.TrySend(() => producer.Produce(target, message, OnDelivery));
            }
        }
        catch (KafkaException error)
        {
            throw Explain(error.Error, target.Topic);
        }
    }

    /// <summary>Returns when all that was sent is stored.</summary>
    public void Flush()
    {
        if (topicInHand is null)
        {
            return;
        }

        if (producer.Flush(Timeout) > 0)
        {
            failure ??= new(ErrorCode.Local_TimedOut);
        }

        if (failure is { } error)
        {
            throw Explain(error, topicInHand);
        }

        topicInHand = null;
    }

    public void Commit()
    {
        transacting.Run(() => producer.CommitTransaction(Timeout));
        isOpen = false;
    }

    /// <summary>Aborts an open transaction, which would hold up the topics' readers until it timed out.</summary>
    public void Dispose()
    {
        try
        {
            if (isOpen)
            {
                producer.AbortTransaction(TimeToAbort);
            }
        }
        catch (KafkaException)
        {
            // It is fenced or cut off. The next owner's fencing aborts the transaction, or else its timeout does.
        }
        finally
        {
            producer.Dispose();
        }
    }

    /// <summary>
    /// The messages of a failed transaction are only "purged". librdkafka tells the cause at the next transactional
    /// call, and to begin within a transaction is one that can change nothing.
    /// </summary>
    private AccessException Explain(Error symptom, string topic)
    {
        var cause = symptom;
        try
        {
            producer.BeginTransaction();
        }
        catch (KafkaException error)
        {
            var hasFailed = error.Error.Code != ErrorCode.Local_State;
            cause = hasFailed ? error.Error : symptom;
        }

        return new(Access.Writing(topic), cause);
    }
}
