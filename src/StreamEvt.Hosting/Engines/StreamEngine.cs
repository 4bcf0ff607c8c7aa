using StreamEvt.Reactive;

namespace StreamEvt.Hosting;

/// <summary>Monitors batches of readings, with the state in a folder if one is named. Derive from it to add a source.</summary>
public abstract class StreamEngine : Engine
{
    private static readonly TimeSpan CatchUpPoll = TimeSpan.FromMilliseconds(10);

    private readonly CancellationTokenSource ending = new();
    private readonly ILogger log;
    private readonly StateDirectory? state;
    private readonly MonitorPipeline pipeline;
    private readonly Tally tally;
    private CheckpointWriter? checkpoints;

    /// <summary>Locks the state's folder, and restores <paramref name="monitors"/> from it.</summary>
    /// <exception cref="SnapshotException">The state is in use, is damaged, or does not fit the monitors' settings.</exception>
    /// <exception cref="RunException">The folder's name is that of a file.</exception>
    protected StreamEngine(MonitorSet monitors, StreamEngineOptions options, ILogger log)
    {
        ArgumentNullException.ThrowIfNull(monitors);
        ArgumentNullException.ThrowIfNull(options);
        this.log = log;
        pipeline = new(monitors)
        {
            CheckpointEvery = options.State is null ? null : options.CheckpointEvery,
            Stop = ending.Token,
            Threads = options.Threads,
        };
        if (File.Exists(options.State))
        {
            throw new RunException($"{options.State}: this is a file, and the state needs a folder.");
        }

        state = options.State is null ? null : new(options.State);
        try
        {
            Resumes = state?.RestoreInto(monitors) ?? false;
        }
        catch
        {
            state?.Dispose();
            throw;
        }

        tally = new(monitors);
    }

    /// <inheritdoc/>
    public sealed override bool Resumes { get; }

    /// <summary>Told how many readings are done.</summary>
    public Action<long>? Progress { get; init; }

    internal sealed override bool KeepsState => state is not null;

    internal sealed override bool SettlesAside => true;

    /// <summary>Whether the readings are a history, which fails if over a tenth of it is out of order.</summary>
    protected virtual bool IsHistory => false;

    /// <inheritdoc/>
    public sealed override void Inspect(Action<MonitorSet> look) => pipeline.Inspect(look);

    /// <inheritdoc/>
    public sealed override void Conclude()
    {
        tally.Announce(log);
        tally.RequireSoundSeries();
        if (IsHistory)
        {
            tally.RequireOrder(KeepsState);
        }
    }

    /// <inheritdoc/>
    public override void Dispose()
    {
        state?.Dispose();
        ending.Dispose();
        base.Dispose();
        GC.SuppressFinalize(this);
    }

    internal override void AddMetrics(Meter meter) =>
        meter.Observe("checkpoint_failures_total", "Checkpoints that could not be saved.", () =>
            checkpoints?.FailureCount ?? 0
        );

    internal sealed override async Task RunAsync(Deliver deliver, Action settle, CancellationToken stop)
    {
        void SettleAndStore(Checkpoint checkpoint, long readings)
        {
            settle();
            Store(checkpoint, readings);
        }

        using var stopping = stop.Register(ending.Cancel);
        checkpoints = state is null ? null : new(SettleAndStore, log.Warn);
        Exception? unsaved;
        try
        {
            await MonitorAsync(deliver).ConfigureAwait(false);
        }
        finally
        {
            unsaved = checkpoints is null ? null : await checkpoints.FinishAsync().ConfigureAwait(false);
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

    /// <summary>The readings. A batch need only stay valid until the next is asked for, and a stop cancels the enumeration.</summary>
    protected abstract IAsyncEnumerable<ReadOnlyMemory<Reading>> ReadAsync();

    /// <summary>
    /// For a source that can no longer give its readings again: waits until the first <paramref name="readings"/> of
    /// this run are monitored, and starts a checkpoint if there is a state.
    /// </summary>
    protected async Task CheckpointAfterAsync(long readings, CancellationToken cancellation)
    {
        while (tally.Read < readings)
        {
            await Task.Delay(CatchUpPoll, cancellation).ConfigureAwait(false);
        }

        pipeline.RequestCheckpoint();
    }

    /// <summary>Saves the state as it stood after the first <paramref name="readings"/> of this run.</summary>
    private protected virtual void Store(Checkpoint checkpoint, long readings) => state?.Write(checkpoint);

    /// <summary>A live source has no position, so only by their times can readings be known.</summary>
    private protected static void SkipKnownTimes(MonitorSet monitors)
    {
        foreach (var monitor in monitors.Monitors)
        {
            if (monitor.LatestTime is null)
            {
                monitor.StopSkipping();
            }
            else
            {
                monitor.SkipKnownInput();
            }
        }
    }

    private async Task MonitorAsync(Deliver deliver)
    {
        await foreach (var step in pipeline.RunAsync(ReadAsync(), CancellationToken.None).ConfigureAwait(false))
        {
            await deliver(step.Records, CancellationToken.None).ConfigureAwait(false);
            tally.Add(step.Readings, step.Records);
            if (step.Readings > 0)
            {
                Progress?.Invoke(tally.Read);
            }

            if (step.Checkpoint is { } checkpoint)
            {
                checkpoints?.Add(checkpoint, tally.Read);
            }
        }
    }
}
