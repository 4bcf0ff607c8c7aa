using StreamEvt.Reactive;

namespace StreamEvt.Cli;

/// <summary>Monitors files or standard input, with the state in a folder if one is named.</summary>
internal sealed class FileEngine : Engine
{
    private static readonly TimeSpan UsualCheckpointEvery = TimeSpan.FromSeconds(10);

    // How long a stalled sink may hold up a run that was asked to stop.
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
        var every = flags.Duration("checkpoint") ?? UsualCheckpointEvery;
        var threads = flags.Count("threads", most: 64) ?? Math.Clamp(Environment.ProcessorCount / 2, 1, 8);
        state = OpenState(flags.Text("state"));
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
        this.batches = batches;
        pipeline = new(monitors)
        {
            CheckpointEvery = state is null ? null : every,
            Stop = stop,
            Threads = threads,
        };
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
                readings += step.Readings;
                Progress?.Invoke(readings);
            }

            if (step.Checkpoint is { } checkpoint)
            {
                settle();
                state?.Write(checkpoint);
            }
        }
    }

    public override void Dispose() => state?.Dispose();

    private static StateDirectory? OpenState(string? folder) =>
        folder switch
        {
            null => null,
            "" => throw new UsageException("--state: the folder's name is empty."),
            _ => new(folder),
        };
}
