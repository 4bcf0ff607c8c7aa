using System.Buffers;
using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Threading.Channels;

namespace StreamEvt.Reactive;

/// <summary>
/// Runs a source, the monitors and the caller's sink side by side, with batches passing through bounded channels.
/// A slow sink holds the source back, so memory stays flat.
/// </summary>
/// <remarks>
/// If the source fails, what it gave is monitored and checkpointed, and then its exception reaches the reader. If the
/// reader leaves early, the monitors may be ahead of the steps that it took: go on from the last stored checkpoint.
/// </remarks>
/// <param name="monitors">The monitors. While the pipeline runs, reach them only through <see cref="Inspect"/>.</param>
public sealed class MonitorPipeline(MonitorSet monitors)
{
    private const int StepsWaiting = 2;
    private const int MostThreads = 64;

    // Many keys do not fit in the processor's cache, so each should get a run of readings once its state is fetched.
    private const int ManyKeys = 256;
    private const int ReadingsPerKey = 64;
    private const int LongestBatch = 1 << 17;

    // Long batches of readings that each give records would fill the memory.
    private const int LeastReadingsPerRecord = 16;

    private readonly Lock gate = new();
    private bool isCheckpointRequested;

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
    /// Ends the input early and in good order: all that the source has given is monitored, and the last step follows.
    /// A read that is under way is cancelled, and has a second in which to return.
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

    /// <summary>Brings the next checkpoint forward to now, if there are checkpoints. Any thread may call it.</summary>
    public void RequestCheckpoint() => Volatile.Write(ref isCheckpointRequested, CheckpointEvery is not null);

    /// <summary>Monitors readings as they come, and gives the records one by one.</summary>
    public async IAsyncEnumerable<MonitorRecord> RunAsync(
        IAsyncEnumerable<Reading> readings,
        [EnumeratorCancellation] CancellationToken cancellation = default
    )
    {
        // Behind another stage that reads ahead, a record that is taken is not yet handled.
        var ahead = ReadAhead.Current is null ? new() : ReadAhead.Untracked;
        var counted = new CountedReadings(readings, ahead);
        await foreach (var step in Steps(() => SourceReader.Of(counted), cancellation).ConfigureAwait(false))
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
        return Steps(() => SourceReader.Of(batches), cancellation);
    }

    private IAsyncEnumerable<PipelineStep> Steps(Func<SourceReader> open, CancellationToken cancellation) =>
        AsyncBridge.Stage<PipelineStep>(
            StepsWaiting,
            (writer, stop) => MonitorAsync(open(), writer, stop),
            awaitProducer: true,
            cancellation
        );

    private async Task MonitorAsync(SourceReader reader, ChannelWriter<PipelineStep> writer, CancellationToken stop)
    {
        var sinceCheckpoint = Stopwatch.StartNew();
        var unsaved = false;
        await foreach (var batch in reader.ReadAsync(Stop, stop).ConfigureAwait(false))
        {
            unsaved |= batch.Count > 0;
            var isRequested = Interlocked.Exchange(ref isCheckpointRequested, false);
            var due = unsaved && (isRequested || sinceCheckpoint.Elapsed >= CheckpointEvery);
            if (batch.Count == 0 && !due)
            {
                continue;
            }

            var step = Step(batch.Count, due, emit => monitors.Observe(batch, Threads, emit));
            if (due)
            {
                sinceCheckpoint.Restart();
                unsaved = false;
            }

            reader.WantedLength = WantedLength(step);
            ArrayPool<Reading>.Shared.Return(batch.Array ?? []);
            await writer.WriteAsync(step, stop).ConfigureAwait(false);
        }

        if (reader.Failure is { } failure)
        {
            // A live source cannot give its readings again, so what they taught is kept.
            if (unsaved && CheckpointEvery is not null)
            {
                await writer.WriteAsync(Step(readings: 0, checkpoint: true, _ => { }), stop).ConfigureAwait(false);
            }

            failure.Throw();
        }

        var lastStep = Step(readings: 0, checkpoint: CheckpointEvery is not null, End);
        await writer.WriteAsync(lastStep, stop).ConfigureAwait(false);
    }

    private int WantedLength(PipelineStep last)
    {
        lock (gate)
        {
            var keys = monitors.Monitors.Count;
            var givesFewRecords = last.Records.Count <= last.Readings / LeastReadingsPerRecord;
            return keys >= ManyKeys && givesFewRecords ? (int)Math.Min((long)keys * ReadingsPerKey, LongestBatch) : 0;
        }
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
