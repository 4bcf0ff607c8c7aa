using StreamEvt.Kafka;

namespace StreamEvt.Hosting;

/// <summary>Monitors a Kafka topic, with the state in Kafka.</summary>
/// <param name="monitor">The topics and their monitors.</param>
public sealed class KafkaEngine(KafkaMonitor monitor) : Engine
{
    /// <inheritdoc/>
    public override bool Resumes => true;

    internal override bool KeepsState => true;

    internal override bool SettlesAside => false;

    internal override string? Trouble => monitor.IsReady ? null : "waiting for Kafka, or restoring state";

    /// <inheritdoc/>
    public override void Inspect(Action<MonitorSet> look) => monitor.Inspect(look);

    internal override Task RunAsync(Deliver deliver, Action settle, CancellationToken stop) =>
        monitor.RunAsync(deliver.Invoke, settle, stop);

    internal override void AddMetrics(Meter meter)
    {
        void Add(string name, string help, Func<PartitionStatus, double?> read) =>
            meter.Observe(name, help, () =>
                monitor.Partitions.SelectMany(status =>
                    Instruments.Measure(read(status), ("partition", $"{status.Partition}"))
                )
            );

        Add("partition_running", "0 while the partition's state is being restored.", status =>
            status.IsRunning ? 1 : 0
        );
        Add("lag", "Messages not yet read.", status => status.Lag);
        Add("dead_letters_total", "Messages that could not be used.", status => status.DeadLetters);
    }
}
