using Confluent.Kafka.Admin;

namespace StreamEvt.Kafka;

/// <summary>Finds topics, and creates the missing ones.</summary>
internal sealed class Topics : IDisposable
{
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(4);

    private readonly KafkaConnection connection;
    private readonly IAdminClient admin;
    private readonly Dictionary<string, int> partitions;
    private volatile string? refusal;

    /// <summary>Waits for the cluster: for ever if <paramref name="patient"/>, and else for a few tries.</summary>
    public Topics(KafkaConnection connection, bool patient, CancellationToken cancellation)
    {
        this.connection = connection;
        admin = connection.Admin(error =>
            refusal = error.Code is ErrorCode.Local_Authentication or ErrorCode.SaslAuthenticationFailed
                ? error.Reason
                : refusal
        );
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                partitions = admin
                    .GetMetadata(Timeout)
                    .Topics.Where(topic => topic.Partitions.Count > 0)
                    .ToDictionary(topic => topic.Topic, topic => topic.Partitions.Count);
                return;
            }
            catch (KafkaException error)
                when (refusal is not null || cancellation.IsCancellationRequested || (!patient && attempt == 3))
            {
                admin.Dispose();
                cancellation.ThrowIfCancellationRequested();
                throw connection.Failure(
                    $"Kafka at {connection.Servers} cannot be reached: {refusal ?? error.Message}"
                );
            }
            catch (KafkaException)
            {
                connection.Report($"Waiting for Kafka at {connection.Servers}.");
            }
        }
    }

    public int this[string topic] => partitions[topic];

    /// <summary>Creates those of the topics that are missing. A count of -1 is the cluster's default.</summary>
    public async Task EnsureAsync(IEnumerable<string> topics, int count = -1, string? compacted = null)
    {
        var missing = topics.Distinct().Where(topic => !partitions.ContainsKey(topic)).ToList();
        if (missing.Count == 0)
        {
            return;
        }

        string? cause = null;
        try
        {
            var wanted = missing.Select(topic => new TopicSpecification
            {
                Name = topic,
                NumPartitions = count,
                Configs = topic == compacted ? new() { ["cleanup.policy"] = "compact" } : [],
            });
            await admin
                .CreateTopicsAsync(wanted, new() { RequestTimeout = Timeout, OperationTimeout = Timeout })
                .ConfigureAwait(false);
        }
        catch (KafkaException error)
        {
            // Another process of the group may have been quicker.
            var raced =
                error is CreateTopicsException { Results: var results }
                && results.TrueForAll(result => result.Error.Code is ErrorCode.NoError or ErrorCode.TopicAlreadyExists);
            cause = raced ? null : error.Message;
        }

        // A new topic takes a moment to show, and a cluster that creates topics on first use does so when asked about one.
        for (var attempt = 0; attempt < 10 && !missing.TrueForAll(Appears); attempt++)
        {
            await Task.Delay(200).ConfigureAwait(false);
        }

        if (missing.FindAll(topic => !partitions.ContainsKey(topic)) is [_, ..] absent)
        {
            var shape =
                (count > 0 ? $" with {count} partitions" : "")
                + (absent.Contains(compacted ?? "") ? $", and '{compacted}' with cleanup.policy=compact" : "");
            throw connection.Failure(
                $"These topics are missing and could not be created ({cause}): {string.Join(", ", absent)}. Create them{shape}."
            );
        }

        if (cause is not null && missing.Contains(compacted ?? ""))
        {
            connection.Report(
                $"The cluster made '{compacted}' with its own defaults. Give it cleanup.policy=compact, or state will age out."
            );
        }
    }

    public void Dispose() => admin.Dispose();

    private bool Appears(string topic)
    {
        if (
            !partitions.ContainsKey(topic)
            && admin.GetMetadata(topic, Timeout).Topics is [{ Partitions.Count: > 0 and var count }]
        )
        {
            partitions[topic] = count;
        }

        return partitions.ContainsKey(topic);
    }
}
