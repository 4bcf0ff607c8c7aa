namespace StreamEvt.Hosting;

/// <summary>
/// Stores checkpoints beside the run, each once its records are safe. Those that come while one waits for a sink, or
/// after one has failed, are merged, so the monitors go on and no change is lost.
/// </summary>
internal sealed class CheckpointWriter(Action<Checkpoint, long> store, Action<string> warn)
{
    private readonly Dictionary<string, byte[]?> changes = [];
    private readonly Lock gate = new();
    private byte[]? shared;
    private long readingsCovered;
    private bool isWriting;
    private Task writing = Task.CompletedTask;
    private Exception? lastFailure;

    public long FailureCount { get; private set; }

    /// <summary>Takes a checkpoint whose records have been delivered, and how many readings of the run it covers.</summary>
    public void Add(Checkpoint checkpoint, long readings)
    {
        lock (gate)
        {
            shared = checkpoint.Shared;
            readingsCovered = readings;
            foreach (var (key, snapshot) in checkpoint.Series)
            {
                changes[key] = snapshot;
            }

            if (!isWriting)
            {
                isWriting = true;
                writing = Task.Factory.StartNew(
                    WriteAll,
                    CancellationToken.None,
                    TaskCreationOptions.LongRunning,
                    TaskScheduler.Default
                );
            }
        }
    }

    /// <summary>Waits for the last checkpoint, and gives the reason if it was not stored.</summary>
    public async Task<Exception?> FinishAsync()
    {
        await writing.ConfigureAwait(false);
        return lastFailure;
    }

    private void WriteAll()
    {
        while (TakeNext() is var (checkpoint, readings))
        {
            try
            {
                store(checkpoint, readings);
                lastFailure = null;
            }
            catch (Exception error)
            {
                lastFailure = error;
                PutBack(checkpoint);
                Report(error);
            }
        }
    }

    private (Checkpoint Checkpoint, long Readings)? TakeNext()
    {
        lock (gate)
        {
            isWriting = shared is not null;
            if (shared is null)
            {
                return null;
            }

            var next = new Checkpoint(shared, [.. changes]);
            shared = null;
            changes.Clear();
            return (next, readingsCovered);
        }
    }

    /// <summary>The changes go with the next checkpoint, unless that has newer ones.</summary>
    private void PutBack(Checkpoint checkpoint)
    {
        lock (gate)
        {
            foreach (var (key, snapshot) in checkpoint.Series)
            {
                changes.TryAdd(key, snapshot);
            }
        }
    }

    private void Report(Exception error)
    {
        // A sink that was given up says so itself.
        if (error is OperationCanceledException)
        {
            return;
        }

        FailureCount++;
        if (Repeats.IsWorthANotice(FailureCount))
        {
            warn($"A checkpoint was not saved, and the next will make up for it. {Failures.Describe(error)}");
        }
    }
}
