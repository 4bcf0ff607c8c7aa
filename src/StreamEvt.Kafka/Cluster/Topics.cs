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
            .Topics.Where(topic => topic.Partitions.Count > 0 && !IsRefused(topic))
            .ToDictionary(topic => topic.Topic, topic => topic.Partitions.Count);
    }

    public int this[string topic] => partitions[topic];

    public IReadOnlyCollection<string> Names => partitions.Keys;

    /// <summary>The topics that were missing, and that this process or another of the group then made.</summary>
    public HashSet<string> Created { get; } = [];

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
                    + $"Create them{size}{policy}, or give this client the Create permission."
            );
        }

        if (cause is null)
        {
            Created.UnionWith(missing);
        }
    }

    /// <exception cref="KafkaException">The cluster does not tell.</exception>
    public async Task<Dictionary<string, string>> SettingsOfAsync(string topic)
    {
        var resource = new ConfigResource { Type = ResourceType.Topic, Name = topic };
        var limits = new DescribeConfigsOptions { RequestTimeout = Timeout };
        try
        {
            var results = await admin.DescribeConfigsAsync([resource], limits).ConfigureAwait(false);
            return results[0].Entries.ToDictionary(entry => entry.Key, entry => entry.Value.Value);
        }
        catch (DescribeConfigsException error)
        {
            throw new KafkaException(error.Results[0].Error);
        }
    }

    public void Dispose() => admin.Dispose();

    /// <summary>Whether another process of the group was quicker, and nothing else went wrong.</summary>
    private static bool IsLostRace(KafkaException error) =>
        error is CreateTopicsException { Results: var results }
        && results.TrueForAll(result => result.Error.Code is ErrorCode.NoError or ErrorCode.TopicAlreadyExists);

    private static bool IsRefusedSetting(KafkaException error) =>
        error is CreateTopicsException { Results: var results }
        && results.Exists(result => result.Error.Code is ErrorCode.PolicyViolation or ErrorCode.InvalidConfig);

    private static bool IsRefused(TopicMetadata topic) => topic.Error.Code == ErrorCode.TopicAuthorizationFailed;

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
            catch (KafkaException error)
            {
                connection.Report($"Waiting for Kafka at {connection.Servers}: {error.Message}.");
            }
        }
    }

    /// <summary>Returns why the topics could not be created, or null.</summary>
    private async Task<string?> TryCreateAsync(List<string> topics, int count, string? compacted)
    {
        Task<KafkaException?> CreateWithAsync(Dictionary<string, string> settings) =>
            CreateAsync(
                topics.Select(topic => new TopicSpecification
                {
                    Name = topic,
                    NumPartitions = count,
                    Configs = topic == compacted ? settings : [],
                })
            );

        var error = await CreateWithAsync(StateTopicSettings.Wanted).ConfigureAwait(false);

        // Hosted clusters often fix the size of segments.
        if (error is not null && IsRefusedSetting(error))
        {
            error = await CreateWithAsync(StateTopicSettings.Needed).ConfigureAwait(false);
        }

        return error is null || IsLostRace(error) ? null : error.Message;
    }

    private async Task<KafkaException?> CreateAsync(IEnumerable<TopicSpecification> topics)
    {
        var limits = new CreateTopicsOptions { RequestTimeout = Timeout, OperationTimeout = Timeout };
        try
        {
            await admin.CreateTopicsAsync(topics, limits).ConfigureAwait(false);
            return null;
        }
        catch (KafkaException error)
        {
            return error;
        }
    }

    private bool Appears(string topic)
    {
        if (partitions.ContainsKey(topic))
        {
            return true;
        }

        try
        {
            var found = admin.GetMetadata(topic, Timeout).Topics[0];
            connection.ThrowIfLasting(found.Error, Access.Describing(topic));
            return found.Partitions.Count > 0 && partitions.TryAdd(topic, found.Partitions.Count);
        }
        catch (KafkaException error)
        {
            connection.WarnOrThrow(error, Access.Describing(topic), "Trying again.");
            return false;
        }
    }
}
