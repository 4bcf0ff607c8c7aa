using System.Runtime.CompilerServices;
using StreamEvt.Json;

namespace StreamEvt.Kafka;

/// <summary>
/// A topic as a plain stream of readings. For state that survives a crash, use <see cref="KafkaMonitor"/>.
/// </summary>
public static class KafkaSource
{
    private static readonly TimeSpan RetryAfter = TimeSpan.FromSeconds(1);

    /// <summary>
    /// The readings of a topic, at least once. A message that cannot be read comes as a rejected reading, with a
    /// warning.
    /// </summary>
    /// <remarks>
    /// The group moves past a reading once it is handled: when the caller asks for the next, or behind a stage that
    /// reads ahead, when its <see cref="ReadAhead"/> says so. A buffer of your own needs one too.
    /// </remarks>
    /// <exception cref="KafkaRunException">The topic cannot be read without an operator.</exception>
    /// <param name="connection">The cluster.</param>
    /// <param name="topic">The topic.</param>
    /// <param name="group">The consumer group, which remembers how far it has read.</param>
    /// <param name="fields">The names of the readings' fields; null for the usual ones.</param>
    /// <param name="cancellation">Ends the stream.</param>
    public static IAsyncEnumerable<Reading> ReadAsync(
        this KafkaConnection connection,
        string topic,
        string group,
        ReadingFields? fields = null,
        CancellationToken cancellation = default
    ) => ReadAllAsync(connection, topic, group, () => new(topic, fields ?? new(), null), cancellation);

    /// <summary>As <see cref="ReadAsync"/>, for messages of another format.</summary>
    /// <param name="connection">The cluster.</param>
    /// <param name="topic">The topic.</param>
    /// <param name="group">The consumer group, which remembers how far it has read.</param>
    /// <param name="deserializer">Turns each message into its readings.</param>
    /// <param name="cancellation">Ends the stream.</param>
    public static IAsyncEnumerable<Reading> ReadWithAsync(
        this KafkaConnection connection,
        string topic,
        string group,
        ReadingDeserializer deserializer,
        CancellationToken cancellation = default
    ) => ReadAllAsync(connection, topic, group, () => new(topic, new(), deserializer), cancellation);

    private static async IAsyncEnumerable<Reading> ReadAllAsync(
        KafkaConnection connection,
        string topic,
        string group,
        Func<MessageReader> startReader,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        ArgumentNullException.ThrowIfNull(connection);
        var reader = startReader();
        var access = Access.Joining(group, topic);
        using var consumer = connection.Consumer(group, config => config.EnableAutoOffsetStore = false);
        var handled = new HandledOffsets(consumer, ReadAhead.Current);
        if (ReadAhead.Current == ReadAhead.Untracked)
        {
            connection.Report(
                $"{access.Subject}: a buffer hides which readings are handled, so the group stays where it is. "
                    + "Pass the readings straight to a MonitorPipeline, or use KafkaMonitor."
            );
        }

        ConsumeResult<byte[]?, byte[]?>? Poll(TimeSpan wait)
        {
            try
            {
                handled.Store();
                return consumer.Consume(wait);
            }
            catch (KafkaException error) when (error.Error.IsFatal)
            {
                throw connection.Failure(error.Error, access);
            }
            catch (KafkaException error)
            {
                connection.WarnOrThrow(error, access, "Trying again.");
                return null;
            }
        }

        ConsumeResult<byte[]?, byte[]?> AwaitMessage()
        {
            while (true)
            {
                cancellation.ThrowIfCancellationRequested();
                if (Poll(ClientExtensions.Poll) is { } result)
                {
                    return result;
                }
            }
        }

        Reading[]? TryRead(ConsumeResult<byte[]?, byte[]?> result)
        {
            try
            {
                var readings = reader.Read(result.Message, out var reason).ToArray();
                if (reason is not null)
                {
                    connection.Report(
                        $"The message at {result.TopicPartitionOffset} is rejected: {reason}.",
                        "rejected"
                    );
                }

                return readings;
            }
            catch (KafkaException error)
            {
                connection.WarnOrThrow(error, access, "Trying again.");
                return null;
            }
        }

        consumer.Subscribe(topic);
        try
        {
            while (true)
            {
                var result = Poll(TimeSpan.Zero) ?? await Task.Run(AwaitMessage, cancellation).ConfigureAwait(false);
                Reading[]? readings;
                while ((readings = TryRead(result)) is null)
                {
                    await Task.Delay(RetryAfter, cancellation).ConfigureAwait(false);
                }

                foreach (var reading in readings)
                {
                    yield return reading;
                }

                handled.NotePassedOn(result);
                cancellation.ThrowIfCancellationRequested();
            }
        }
        finally
        {
            handled.Store();
            consumer.Close();
        }
    }
}
