using System.Runtime.CompilerServices;
using StreamEvt.Json;

namespace StreamEvt.Kafka;

/// <summary>
/// A topic as a plain stream of readings. For state that survives a crash, use <see cref="KafkaMonitor"/>.
/// </summary>
public static class KafkaSource
{
    /// <summary>
    /// The readings of a topic, at least once. A message that cannot be read comes as a rejected reading, with a
    /// warning.
    /// </summary>
    /// <param name="connection">The cluster.</param>
    /// <param name="topic">The topic.</param>
    /// <param name="group">The consumer group, which remembers how far it has read.</param>
    /// <param name="fields">The names of the readings' fields; null for the usual ones.</param>
    /// <param name="cancellation">Ends the stream.</param>
    public static async IAsyncEnumerable<Reading> ReadAsync(
        this KafkaConnection connection,
        string topic,
        string group,
        ReadingFields? fields = null,
        [EnumeratorCancellation] CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(connection);
        var reader = new MessageReader(fields ?? new());
        using var consumer = connection.Consumer(group, _ => { });
        consumer.Subscribe(topic);
        try
        {
            while (true)
            {
                var result = consumer.Consume(0)
                    ?? await Task.Run(() => consumer.Consume(cancellation), cancellation).ConfigureAwait(false);
                var readings = reader.Read(result.Message, out var reason).ToArray();
                if (reason is not null)
                {
                    connection.Report(
                        $"The message at {result.TopicPartitionOffset} is rejected: {reason}.",
                        "rejected"
                    );
                }

                foreach (var reading in readings)
                {
                    yield return reading;
                }

                cancellation.ThrowIfCancellationRequested();
            }
        }
        finally
        {
            consumer.Close();
        }
    }
}
