namespace StreamEvt.Kafka;

/// <summary>What the partitions of one run share.</summary>
/// <param name="Connection">The cluster.</param>
/// <param name="Options">The topics and the pace.</param>
/// <param name="OutputPartitions">How many partitions each output topic has.</param>
/// <param name="StartMonitors">Makes the empty monitors of a partition.</param>
/// <param name="Deliver">Hands records to the caller's sink, one call at a time.</param>
/// <param name="Lease">Whether this process still owns what it was assigned.</param>
internal sealed record RunContext(
    KafkaConnection Connection,
    KafkaMonitorOptions Options,
    IReadOnlyDictionary<string, int> OutputPartitions,
    Func<MonitorSet> StartMonitors,
    Action<IReadOnlyList<MonitorRecord>, CancellationToken> Deliver,
    Lease Lease
)
{
    public required int InputPartitions { get; init; }

    /// <summary>Returns when all that the sink has had is safe.</summary>
    public required Action Settle { get; init; }

    public required OtherGroups OtherGroups { get; init; }

    /// <summary>The use of the group, for errors that come of it.</summary>
    public Access Joining => Access.Joining(Options.Group, Options.Topic);

    /// <summary>Null where the readings have one partition, in which all members of a site meet.</summary>
    public SiteWatch? Sites { get; init; }

    /// <summary>A consumer that is told which partition to read, and never joins the group.</summary>
    public IConsumer<byte[]?, byte[]?> Reader(IsolationLevel isolation) => Connection.Consumer(Options.Group, config =>
        {
            config.EnableAutoCommit = false;
            config.EnablePartitionEof = true;
            config.AutoOffsetReset = AutoOffsetReset.Error;
            config.IsolationLevel = isolation;
            config.GroupInstanceId = null;
        });
}
