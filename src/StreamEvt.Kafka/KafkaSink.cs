using System.Text;
using StreamEvt.Json;

namespace StreamEvt.Kafka;

/// <summary>
/// Writes readings or records to a topic as JSON, keyed by series. The topic is created if it is missing.
/// </summary>
public static class KafkaSink
{
    /// <summary>Writes readings, and returns how many once all are stored. Rejected ones are left out.</summary>
    /// <exception cref="KafkaRunException">The cluster cannot be reached, or a message could not be stored.</exception>
    public static Task<long> WriteAsync(
        this KafkaConnection connection,
        string topic,
        IAsyncEnumerable<Reading> readings,
        CancellationToken cancellation = default
    ) => WriteAsync(connection, topic, readings, new KafkaSinkOptions(), cancellation);

    /// <summary>As above, with covariates, or keyed by site.</summary>
    /// <exception cref="KafkaRunException">The cluster cannot be reached, or a message could not be stored.</exception>
    public static Task<long> WriteAsync(
        this KafkaConnection connection,
        string topic,
        IAsyncEnumerable<Reading> readings,
        KafkaSinkOptions options,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(options);
        (string Key, byte[] Value) ToMessage(Reading reading) =>
            (options.SiteOf?.Invoke(reading.Key) ?? reading.Key, ReadingJson.ToUtf8(reading, options.Covariates));

        var messages = readings.Where(reading => !reading.IsRejected).Select(ToMessage);
        return WriteAsync(connection, topic, messages, cancellation);
    }

    /// <summary>Writes records, and returns how many once all are stored.</summary>
    /// <exception cref="KafkaRunException">The cluster cannot be reached, or a message could not be stored.</exception>
    public static Task<long> WriteAsync(
        this KafkaConnection connection,
        string topic,
        IAsyncEnumerable<MonitorRecord> records,
        CancellationToken cancellation = default
    ) => WriteAsync(connection, topic, records.Select(record => (record.Key, RecordJson.ToUtf8(record))), cancellation);

    private static async Task<long> WriteAsync(
        KafkaConnection connection,
        string topic,
        IAsyncEnumerable<(string Key, byte[] Value)> messages,
        CancellationToken cancellation
    )
    {
        ArgumentNullException.ThrowIfNull(connection);
        await EnsureTopicAsync(connection, topic, cancellation).ConfigureAwait(false);

        var stored = 0L;
        Error? failure = null;
        void OnDelivery(DeliveryReport<byte[]?, byte[]?> report)
        {
            if (report.Error.IsError)
            {
                failure ??= report.Error;
            }
            else
            {
                stored++;
            }
        }

        using var producer = connection.Producer();
        try
        {
            await foreach (var (key, value) in messages.WithCancellation(cancellation).ConfigureAwait(false))
            {
                var message = new Message<byte[]?, byte[]?> { Key = Encoding.UTF8.GetBytes(key), Value = value };
                while (!producer.TrySend(() => producer.Produce(topic, message, OnDelivery)))
                {
                    cancellation.ThrowIfCancellationRequested();
                }

                if (failure is not null)
                {
                    break;
                }
            }

            await Task.Run(() => producer.Flush(cancellation), cancellation).ConfigureAwait(false);
        }
        catch (ProduceException<byte[]?, byte[]?> error)
        {
            failure ??= error.Error;
        }
        finally
        {
            producer.Flush(ClientExtensions.Query);
        }

        if (failure is not null)
        {
            var cure = KafkaErrors.CureOf(failure.Code, Permission.Write) ?? "Try again.";
            throw connection.Failure(
                $"Topic {topic}: a message could not be stored, after {stored} that were: {failure.Reason}. {cure}"
            );
        }

        return stored;
    }

    private static async Task EnsureTopicAsync(KafkaConnection connection, string topic, CancellationToken cancellation)
    {
        using var topics = await Task.Run(() => new Topics(connection, patient: false, cancellation), cancellation)
            .ConfigureAwait(false);
        await topics.EnsureAsync([topic]).ConfigureAwait(false);
    }
}
