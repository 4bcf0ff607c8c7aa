namespace StreamEvt.Kafka;

/// <summary>All that one input partition writes to Kafka: its state, and its outputs to each topic.</summary>
internal sealed class PartitionLogs
{
    public PartitionLogs(KafkaMonitorOptions options, int partition)
    {
        Owner = $"{options.Group}/{options.Topic}/{partition}";
        State = new(Owner, new(options.StateTopic, partition));
    }

    /// <summary>The name that tells its messages from those of other partitions and groups.</summary>
    public string Owner { get; }

    public StateLog State { get; }

    /// <summary>By topic; empty until the <see cref="Restorer"/> has found where each goes on.</summary>
    public Dictionary<string, OutputLog> Outputs { get; } = [];

    /// <summary>How many outputs are not yet sent.</summary>
    public int Pending => Outputs.Values.Sum(output => output.Pending);
}
