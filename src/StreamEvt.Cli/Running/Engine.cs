using StreamEvt.Cli.Reports;
using StreamEvt.Kafka;
using StreamEvt.Reactive;

namespace StreamEvt.Cli;

/// <summary>Takes a batch of records. It returns when they are safely delivered.</summary>
internal delegate Task Deliver(IReadOnlyList<MonitorRecord> records, CancellationToken cancellation);

/// <summary>A source of readings joined to monitors and to their saved state.</summary>
internal abstract class Engine : IDisposable
{
    /// <summary>Whether the run goes on from an earlier one, so that an output file is added to.</summary>
    public abstract bool Resumes { get; }

    public virtual string? Trouble => null;

    public virtual IEnumerable<EngineFigure> Figures => [];

    public abstract void Inspect(Action<MonitorSet> look);

    /// <summary>Runs to the end of the input, or until <paramref name="stop"/>. <paramref name="settle"/> is called before state is saved.</summary>
    public abstract Task RunAsync(Deliver deliver, Action settle, CancellationToken stop);

    public abstract void Dispose();
}

/// <summary>Monitors files or standard input, with the state in a folder if one is named.</summary>
internal sealed class FileEngine : Engine
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    private readonly StateDirectory? state;
    private readonly MonitorPipeline pipeline;
    private readonly IAsyncEnumerable<ReadOnlyMemory<Reading>> batches;

    public FileEngine(
        Flags flags,
        MonitorSet monitors,
        IAsyncEnumerable<ReadOnlyMemory<Reading>> batches,
        CancellationToken stop
    )
    {
        var every = flags.Duration("checkpoint") ?? TimeSpan.FromSeconds(10);
        var threads = flags.Count("threads", most: 64) ?? Math.Clamp(Environment.ProcessorCount / 2, 1, 8);
        state = flags.Text("state") is { } folder
            ? new(folder.Length > 0 ? folder : throw new UsageException("--state: the folder's name is empty."))
            : null;
        try
        {
            Resumes = state?.RestoreInto(monitors) ?? false;
        }
        catch (SnapshotException)
        {
            Dispose();
            throw;
        }

        monitors.SkipKnownInput();
        (this.batches, pipeline) = (
            batches,
            new(monitors)
            {
                CheckpointEvery = state is null ? null : every,
                Stop = stop,
                Threads = threads,
            }
        );
    }

    public override bool Resumes { get; }

    /// <summary>Told how many readings are done.</summary>
    public Action<long>? Progress { get; init; }

    public override void Inspect(Action<MonitorSet> look) => pipeline.Inspect(look);

    public override async Task RunAsync(Deliver deliver, Action settle, CancellationToken stop)
    {
        var readings = 0L;
        using var giveUp = new CancellationTokenSource();
        await using var countdown = stop.Register(() => giveUp.CancelAfter(Patience));
        await foreach (var step in pipeline.RunAsync(batches, CancellationToken.None))
        {
            await deliver(step.Records, giveUp.Token);
            if (step.Readings > 0)
            {
                Progress?.Invoke(readings += step.Readings);
            }

            if (step.Checkpoint is not { } checkpoint)
            {
                continue;
            }

            settle();
            state?.Write(checkpoint);
        }
    }

    public override void Dispose() => state?.Dispose();
}

/// <summary>Monitors a Kafka topic.</summary>
internal sealed class KafkaEngine(KafkaMonitor monitor) : Engine
{
    public override bool Resumes => true;

    public override string? Trouble => monitor.IsReady ? null : "waiting for Kafka, or restoring state";

    public override IEnumerable<EngineFigure> Figures =>
        monitor
            .Partitions.SelectMany(partition =>
                new EngineFigure[]
                {
                    new(
                        "partition_running",
                        "0 while the partition's state is being restored.",
                        partition.IsRunning ? 1 : 0,
                        partition.Partition
                    ),
                    new("lag", "Messages not yet read.", partition.Lag ?? double.NaN, partition.Partition),
                    new(
                        "dead_letters_total",
                        "Messages that could not be read.",
                        partition.DeadLetters,
                        partition.Partition
                    ),
                }
            )
            .Where(figure => !double.IsNaN(figure.Value));

    public override void Inspect(Action<MonitorSet> look) => monitor.Inspect(look);

    public override Task RunAsync(Deliver deliver, Action settle, CancellationToken stop) =>
        monitor.RunAsync(deliver.Invoke, stop);

    public override void Dispose() { }
}
