using StreamEvt.Cli.Reports;
using StreamEvt.Kafka;

namespace StreamEvt.Cli;

/// <summary>Monitors a Kafka topic.</summary>
internal sealed class KafkaEngine(KafkaMonitor monitor) : Engine
{
    public override bool Resumes => true;

    public override string? Trouble => monitor.IsReady ? null : "waiting for Kafka, or restoring state";

    public override IEnumerable<EngineFigure> Figures => monitor.Partitions.SelectMany(FiguresOf);

    public override void Inspect(Action<MonitorSet> look) => monitor.Inspect(look);

    public override Task RunAsync(Deliver deliver, Action settle, CancellationToken stop) =>
        monitor.RunAsync(deliver.Invoke, settle, stop);

    public override void Dispose() { }

    private static IEnumerable<EngineFigure> FiguresOf(PartitionStatus status)
    {
        EngineFigure Figure(string name, string help, double value) => new(name, help, value, status.Partition);

        yield return Figure(
            "partition_running",
            "0 while the partition's state is being restored.",
            status.IsRunning ? 1 : 0
        );
        if (status.Lag is { } lag)
        {
            yield return Figure("lag", "Messages not yet read.", lag);
        }

        yield return Figure("dead_letters_total", "Messages that could not be used.", status.DeadLetters);
    }
}
