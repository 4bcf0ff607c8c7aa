using StreamEvt.Cli.Reports;
using StreamEvt.Reactive;

namespace StreamEvt.Cli;

/// <summary>Monitors files or standard input, with the state in a folder if one is named.</summary>
internal sealed class FileEngine : Engine
{
    private static readonly TimeSpan UsualCheckpointEvery = TimeSpan.FromSeconds(10);

    private readonly CancellationTokenSource ending = new();
    private readonly Terminal terminal;
    private readonly Feed feed;
    private readonly StateDirectory? state;
    private readonly MonitorPipeline pipeline;
    private readonly Tally tally;
    private CheckpointWriter? checkpoints;

    public FileEngine(Flags flags, Terminal terminal, MonitorSet monitors, Feed feed)
    {
        var every = flags.Duration("checkpoint") ?? UsualCheckpointEvery;
        var threads = flags.Count("threads", most: 64) ?? Math.Clamp(Environment.ProcessorCount / 2, 1, 8);
        this.terminal = terminal;
        this.feed = feed;
        state = OpenState(flags.Text("state"));
        try
        {
            Resumes = state?.RestoreInto(monitors) ?? false;
        }
        catch
        {
            Dispose();
            throw;
        }

        Resumption.Begin(monitors, feed, terminal);
        tally = new(monitors);
        pipeline = new(monitors)
        {
            CheckpointEvery = state is null ? null : every,
            Stop = ending.Token,
            Threads = threads,
        };
    }

    public override bool Resumes { get; }

    public override bool SettlesAside => true;

    public override IEnumerable<EngineFigure> Figures =>
        [new("checkpoint_failures_total", "Checkpoints that could not be saved.", checkpoints?.FailureCount ?? 0)];

    /// <summary>Told how many readings are done.</summary>
    public Action<long>? Progress { get; init; }

    public override void Inspect(Action<MonitorSet> look) => pipeline.Inspect(look);

    public override async Task RunAsync(Deliver deliver, Action settle, CancellationToken stop)
    {
        await using var stopping = stop.Register(ending.Cancel);
        checkpoints = state is null ? null : new(state, settle, terminal.Warn);
        Exception? unsaved;
        try
        {
            await MonitorAsync(deliver);
        }
        finally
        {
            unsaved = checkpoints is null ? null : await checkpoints.FinishAsync();
        }

        if (unsaved is OperationCanceledException sinkGivenUp)
        {
            throw sinkGivenUp;
        }

        if (unsaved is not null)
        {
            throw new RunException(
                $"The state was not saved, so the next run goes on from the last checkpoint. {Failures.Describe(unsaved)}"
            );
        }
    }

    public override void Conclude()
    {
        tally.Announce(terminal);
        tally.RequireSoundSeries();
        if (feed.IsHistory)
        {
            tally.RequireOrder(keepsState: state is not null);
        }
    }

    public override void Dispose()
    {
        state?.Dispose();
        ending.Dispose();
    }

    private static StateDirectory? OpenState(string? folder) =>
        folder switch
        {
            null => null,
            "" => throw new UsageException("--state: the folder's name is empty."),
            _ when File.Exists(folder) => throw new RunException(
                $"{folder}: this is a file, and --state names a folder."
            ),
            _ => new(folder),
        };

    private async Task MonitorAsync(Deliver deliver)
    {
        var batches = Resumes ? Resumption.StopIfUntimed(feed, Inspect) : feed.Batches;
        await foreach (var step in pipeline.RunAsync(batches, CancellationToken.None))
        {
            await deliver(step.Records, CancellationToken.None);
            tally.Add(step.Readings, step.Records);
            if (step.Readings > 0)
            {
                Progress?.Invoke(tally.Read);
            }

            if (step.Checkpoint is { } checkpoint)
            {
                checkpoints?.Add(checkpoint);
            }
        }
    }
}
