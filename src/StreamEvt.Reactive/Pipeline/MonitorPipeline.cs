using System.Buffers;
using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Threading.Channels;

namespace StreamEvt.Reactive;

/// <summary>
/// Runs a source, the monitors and the caller's sink side by side, with batches passing through bounded channels.
/// A slow sink holds the source back, so memory stays flat.
/// </summary>
/// <param name="monitors">The monitors. While the pipeline runs, reach them only through <see cref="Inspect"/>.</param>
public sealed class MonitorPipeline(MonitorSet monitors)
{
    private const int BatchesWaiting = 4;
    private const int LargestBatch = 65_536;
    private const int MostThreads = 64;

    private readonly Lock gate = new();

    /// <summary>
    /// How often a step carries a checkpoint; the last one always does. The end of the input then closes nothing, since
    /// the run will go on. Null, the default, is never.
    /// </summary>
    public TimeSpan? CheckpointEvery { get; init; }

    /// <summary>
    /// How many threads share the keys, from 1, the default, to 64. The records and their order are the same with any
    /// number.
    /// </summary>
    public int Threads
    {
        get;
        init
        {
            if (value is < 1 or > MostThreads)
            {
                throw new ArgumentException($"The monitors run on 1 to {MostThreads} threads.");
            }

            field = value;
        }
    } = 1;

    /// <summary>
    /// Ends the input early and in good order: what was read is monitored, and the last step follows.
    /// </summary>
    public CancellationToken Stop { get; init; }

    /// <summary>Lets any thread look at the monitors between two batches. The pipeline waits meanwhile.</summary>
    public void Inspect(Action<MonitorSet> look)
    {
        ArgumentNullException.ThrowIfNull(look);
        lock (gate)
        {
            look(monitors);
        }
    }

    /// <summary>Monitors readings as they come, and gives the records one by one.</summary>
    public async IAsyncEnumerable<MonitorRecord> RunAsync(
        IAsyncEnumerable<Reading> readings,
        [EnumeratorCancellation] CancellationToken cancellation = default
    )
    {
        // Behind another stage that reads ahead, a record that is taken is not yet handled.
        var ahead = ReadAhead.Current is null ? new() : ReadAhead.Untracked;
        var batches = Batching.Gather(new CountedReadings(readings, ahead), cancellation);
        await foreach (var step in RunAsync(batches, cancellation).ConfigureAwait(false))
        {
            foreach (var record in step.Records)
            {
                yield return record;
            }

            ahead.NoteHandled(step.Readings);
        }
    }

    /// <summary>Monitors batches of readings. A batch need only stay valid until the next is asked for.</summary>
    public IAsyncEnumerable<PipelineStep> RunAsync(
        IAsyncEnumerable<ReadOnlyMemory<Reading>> batches,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(batches);

        // The source is not awaited at the end, since it may be blocked in a read that cannot be cancelled.
        var copies = AsyncBridge.Stage<ArraySegment<Reading>>(
            BatchesWaiting,
            (writer, stop) => CopyAsync(batches, writer, stop),
            awaitProducer: false,
            CancellationToken.None
        );
        return AsyncBridge.Stage<PipelineStep>(
            BatchesWaiting,
            (writer, stop) => MonitorAsync(copies, writer, stop),
            awaitProducer: true,
            cancellation
        );
    }

    private async Task CopyAsync(
        IAsyncEnumerable<ReadOnlyMemory<Reading>> batches,
        ChannelWriter<ArraySegment<Reading>> writer,
        CancellationToken stop
    )
    {
        await using var ending = Stop.Register(() => writer.TryComplete()).ConfigureAwait(false);

        // Empty batches let a checkpoint fall due while the source is silent.
        var period = CheckpointEvery is { } every
            ? TimeSpan.FromTicks(Math.Clamp(every.Ticks / 2, TimeSpan.TicksPerMillisecond, TimeSpan.TicksPerMinute))
            : Timeout.InfiniteTimeSpan;
        using var timer = new Timer(_ => writer.TryWrite(new([])), null, period, period);
        await foreach (var batch in batches.WithCancellation(stop).ConfigureAwait(false))
        {
            for (var start = 0; start < batch.Length; start += LargestBatch)
            {
                var length = Math.Min(LargestBatch, batch.Length - start);
                var copy = ArrayPool<Reading>.Shared.Rent(length);
                batch.Slice(start, length).CopyTo(copy);
                await writer.WriteAsync(new(copy, 0, length), stop).ConfigureAwait(false);
            }
        }
    }

    private async Task MonitorAsync(
        IAsyncEnumerable<ArraySegment<Reading>> batches,
        ChannelWriter<PipelineStep> writer,
        CancellationToken stop
    )
    {
        var sinceCheckpoint = Stopwatch.StartNew();
        var unsaved = false;
        await foreach (var batch in batches.WithCancellation(stop).ConfigureAwait(false))
        {
            unsaved |= batch.Count > 0;
            var due = unsaved && sinceCheckpoint.Elapsed >= CheckpointEvery;
            var step = Step(batch.Count, due, emit => monitors.Observe(batch, Threads, emit));
            if (due)
            {
                sinceCheckpoint.Restart();
                unsaved = false;
            }

            ArrayPool<Reading>.Shared.Return(batch.Array ?? []);
            if (due || batch.Count > 0)
            {
                await writer.WriteAsync(step, stop).ConfigureAwait(false);
            }
        }

        var lastStep = Step(readings: 0, checkpoint: CheckpointEvery is not null, End);
        await writer.WriteAsync(lastStep, stop).ConfigureAwait(false);
    }

    private void End(Action<MonitorRecord> emit)
    {
        if (CheckpointEvery is null)
        {
            monitors.Complete(emit);
        }
        else
        {
            foreach (var summary in monitors.GetSummaries())
            {
                emit(summary);
            }
        }
    }

    private PipelineStep Step(int readings, bool checkpoint, Action<Action<MonitorRecord>> work)
    {
        var records = new List<MonitorRecord>();
        lock (gate)
        {
            work(records.Add);
            return new(records, readings) { Checkpoint = checkpoint ? monitors.TakeCheckpoint() : null };
        }
    }
}
