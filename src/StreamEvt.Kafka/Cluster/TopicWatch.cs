using System.Diagnostics;
using Confluent.Kafka.Admin;

namespace StreamEvt.Kafka;

/// <summary>Looks for changes to a run's topics that it cannot follow, and that no client would report.</summary>
/// <param name="connection">The cluster.</param>
/// <param name="options">The run's topics.</param>
/// <param name="partitions">How many partitions each topic had at the start.</param>
internal sealed class TopicWatch(
    KafkaConnection connection,
    KafkaMonitorOptions options,
    IReadOnlyDictionary<string, int> partitions
)
{
    private readonly Dictionary<string, long> absentSince = [];
    private readonly Dictionary<string, string> ids = [];

    /// <exception cref="KafkaRunException">A topic has changed so.</exception>
    public async Task RunAsync(CancellationToken stop)
    {
        using var admin = connection.Admin(mayCreateTopics: false);
        while (true)
        {
            foreach (var topic in partitions.Keys)
            {
                stop.ThrowIfCancellationRequested();
                Look(admin, topic);
            }

            await CompareIdsAsync(admin, stop).ConfigureAwait(false);
            await Task.Delay(connection.LookAtTopicsEvery, stop).ConfigureAwait(false);
        }
    }

    private void Look(IAdminClient admin, string topic)
    {
        try
        {
            var found = admin.GetMetadata(topic, ClientExtensions.Query).Topics[0];
            connection.ThrowIfLasting(found.Error, Access.Describing(topic));
            if (found.Error.Code == ErrorCode.UnknownTopicOrPart)
            {
                NoteAbsent(topic);
            }
            else if (found.Partitions.Count > 0)
            {
                absentSince.Remove(topic);
                ComparePartitions(topic, found.Partitions.Count);
            }
        }
        catch (KafkaException error)
        {
            connection.Report(error.Error);
        }
    }

    private void NoteAbsent(string topic)
    {
        absentSince.TryAdd(topic, Stopwatch.GetTimestamp());
        if (Stopwatch.GetElapsedTime(absentSince[topic]) > connection.LongestAbsence)
        {
            throw connection.Failure($"Topic {topic} was deleted. Start again, which creates it.");
        }

        connection.Report($"Topic {topic} is missing. Waiting for it.");
    }

    private void ComparePartitions(string topic, int now)
    {
        var before = partitions[topic];
        if (topic == options.Topic && now > before)
        {
            throw connection.Failure(
                $"Topic {topic} has grown from {before} to {now} partitions, which moves series between them. "
                    + $"Give {options.StateTopic} as many, and start again. A series that has moved warms up anew."
            );
        }

        if (now < before)
        {
            throw connection.Failure(
                $"Topic {topic} was made anew, with {now} partitions in place of {before}. Start again."
            );
        }
    }

    /// <summary>Topics have ids from Kafka 2.8 on. Before that, all are zero.</summary>
    private async Task CompareIdsAsync(IAdminClient admin, CancellationToken stop)
    {
        foreach (var topic in await DescribeAsync(admin, stop).ConfigureAwait(false))
        {
            var hasId = topic.TopicId is { } id && (id.MostSignificantBits != 0 || id.LeastSignificantBits != 0);
            if (!hasId || ids.TryAdd(topic.Name, $"{topic.TopicId}") || ids[topic.Name] == $"{topic.TopicId}")
            {
                continue;
            }

            var cure = topic.Name == options.Topic ? "Use a new group." : "The state is lost. Start again.";
            throw connection.Failure($"Topic {topic.Name} was made anew while in use. {cure}");
        }
    }

    private async Task<List<TopicDescription>> DescribeAsync(IAdminClient admin, CancellationToken stop)
    {
        var topics = TopicCollection.OfTopicNames([options.Topic, options.StateTopic]);
        var limits = new DescribeTopicsOptions { RequestTimeout = ClientExtensions.Query };
        try
        {
            var result = await admin.DescribeTopicsAsync(topics, limits).WaitAsync(stop).ConfigureAwait(false);
            return result.TopicDescriptions;
        }
        catch (KafkaException)
        {
            // The look at each topic has told of any outage or absence.
            return [];
        }
    }
}
