using Confluent.Kafka.Admin;

namespace StreamEvt.Kafka;

/// <summary>Finds topics, and creates the missing ones.</summary>
internal sealed class Topics : IDisposable
{
    private const int TriesToConnect = 3;
    private const int LooksForNewTopics = 10;

    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(4);
    private static readonly TimeSpan LookEvery = TimeSpan.FromMilliseconds(200);

    private readonly KafkaConnection connection;
    private readonly IAdminClient admin;
    private readonly Dictionary<string, int> partitions;
    private volatile string? refusal;

    /// <summary>Waits for the cluster: for ever if <paramref name="patient"/>, and else for a few tries.</summary>
    public Topics(KafkaConnection connection, bool patient, CancellationToken cancellation)
    {
        this.connection = connection;
        admin = connection.Admin(NoteRefusal);
        partitions = AwaitCluster(patient, cancellation)
            .Topics.Where(topic => topic.Partitions.Count > 0)
            .ToDictionary(topic => topic.Topic, topic => topic.Partitions.Count);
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

        var cause = await TryCreateAsync(missing, count, compacted).ConfigureAwait(false);

        // A new topic takes a moment to show. A cluster that creates topics on first use does so when asked about one.
        for (var look = 0; look < LooksForNewTopics && !missing.TrueForAll(Appears); look++)
        {
            await Task.Delay(LookEvery).ConfigureAwait(false);
        }

        var absent = missing.FindAll(topic => !partitions.ContainsKey(topic));
        if (absent.Count > 0)
        {
            var size = count > 0 ? $" with {count} partitions" : "";
            var policy = absent.Contains(compacted ?? "") ? $", and '{compacted}' with cleanup.policy=compact" : "";
            throw connection.Failure(
                $"These topics are missing and could not be created ({cause}): {string.Join(", ", absent)}. "
                    + $"Create them{size}{policy}."
            );
        }

        if (cause is not null && missing.Contains(compacted ?? ""))
        {
            connection.Report(
                $"The cluster made '{compacted}' with its own defaults. "
                    + "Give it cleanup.policy=compact, or state will age out."
            );
        }
    }

    public void Dispose() => admin.Dispose();

    /// <summary>Whether another process of the group was quicker, and nothing else went wrong.</summary>
    private static bool IsLostRace(KafkaException error) =>
        error is CreateTopicsException { Results: var results }
        && results.TrueForAll(result => result.Error.Code is ErrorCode.NoError or ErrorCode.TopicAlreadyExists);

    private void NoteRefusal(Error error)
    {
        if (error.Code is ErrorCode.Local_Authentication or ErrorCode.SaslAuthenticationFailed)
        {
            refusal = error.Reason;
        }
    }

    private Metadata AwaitCluster(bool patient, CancellationToken cancellation)
    {
        for (var attempt = 1; ; attempt++)
        {
            var isLastTry = !patient && attempt == TriesToConnect;
            try
            {
                return admin.GetMetadata(Timeout);
            }
            catch (KafkaException error) when (isLastTry || refusal is not null || cancellation.IsCancellationRequested)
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

    /// <summary>Returns why the topics could not be created, or null.</summary>
    private async Task<string?> TryCreateAsync(List<string> topics, int count, string? compacted)
    {
        var wanted = topics.Select(topic => new TopicSpecification
        {
            Name = topic,
            NumPartitions = count,
            Configs = topic == compacted ? new() { ["cleanup.policy"] = "compact" } : [],
        });
        var limits = new CreateTopicsOptions { RequestTimeout = Timeout, OperationTimeout = Timeout };
        try
        {
            await admin.CreateTopicsAsync(wanted, limits).ConfigureAwait(false);
            return null;
        }
        catch (KafkaException error)
        {
            return IsLostRace(error) ? null : error.Message;
        }
    }

    private bool Appears(string topic)
    {
        if (partitions.ContainsKey(topic))
        {
            return true;
        }

        if (admin.GetMetadata(topic, Timeout).Topics is not [{ Partitions.Count: > 0 } found])
        {
            return false;
        }

        partitions[topic] = found.Partitions.Count;
        return true;
    }
}
