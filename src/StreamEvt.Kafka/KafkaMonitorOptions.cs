using StreamEvt.Json;

namespace StreamEvt.Kafka;

/// <summary>The topics and the pace of a <see cref="KafkaMonitor"/>.</summary>
/// <param name="Topic">
/// The topic of readings. Each series must stay on one partition, so producers key messages by series,
/// and those of a site by the site.
/// </param>
public sealed record KafkaMonitorOptions(string Topic)
{
    /// <summary>The consumer group. Processes of one group share the partitions and their state.</summary>
    public string Group { get; init; } = "streamevt";

    /// <summary>Where alerts and episodes go. The default is <c>TOPIC-alerts</c>.</summary>
    public string AlertsTopic
    {
        get => field ?? $"{Topic}-alerts";
        init;
    }

    /// <summary>Which of those two kinds go there, if the monitors give them. The default is both.</summary>
    public Emit AlertsTopicKinds { get; init; } = Emit.Alerts | Emit.Episodes;

    /// <summary>
    /// Where estimate, reading, exceedance and top records go, if the monitors give them. Null for nowhere.
    /// </summary>
    public string? EstimatesTopic { get; init; }

    /// <summary>
    /// Which of those kinds go there, when the sink needs more than the topic should get. The default is all.
    /// </summary>
    public Emit EstimatesTopicKinds { get; init; } = Emit.Estimates | Emit.Readings | Emit.Exceedances | Emit.Top;

    /// <summary>
    /// The compacted topic of the state, with at least as many partitions as the readings. The default is
    /// <c>TOPIC-GROUP-state</c>.
    /// </summary>
    public string StateTopic
    {
        get => field ?? $"{Topic}-{Group}-state";
        init;
    }

    /// <summary>
    /// Where messages that cannot be read go, with the reason. The default is <c>TOPIC-dead-letters</c>.
    /// </summary>
    public string DeadLetterTopic
    {
        get => field ?? $"{Topic}-dead-letters";
        init;
    }

    /// <summary>The names of the readings' fields.</summary>
    public ReadingFields Fields { get; init; } = new();

    /// <summary>Reads messages of another format, in place of <see cref="Fields"/>; null for JSON and bare numbers.</summary>
    public ReadingDeserializer? Deserializer { get; init; }

    /// <summary>
    /// Changes each reading before it is monitored; null for no change. Several threads call it, and it must give the
    /// same result when a message is read again.
    /// </summary>
    public Func<Reading, Reading>? Prepare { get; init; }

    /// <summary>
    /// How often state is written; by default every 10 seconds. It bounds the replay after a crash, not the delay of an
    /// alert.
    /// </summary>
    public TimeSpan CheckpointEvery { get; init; } = TimeSpan.FromSeconds(10);

    /// <summary>Whether to stop once the group has dealt with all that the topic held at the start.</summary>
    public bool StopAtEnd { get; init; }

    /// <summary>
    /// Whether to go on from the oldest message left when unread ones have been deleted. By default that is an error.
    /// </summary>
    public bool SkipLostInput { get; init; }
}
