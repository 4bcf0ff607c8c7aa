using System.Diagnostics;

namespace StreamEvt.Kafka;

/// <summary>
/// One spell of owning an input partition: fence, restore, and then monitor and commit. After any error it is thrown
/// away whole, since the state topic is the only authority.
/// </summary>
internal sealed class PartitionSession : IDisposable
{
    private const int MostWaiting = 10_000;

    private static readonly TimeSpan PublishEvery = TimeSpan.FromMilliseconds(100);

    private readonly RunContext run;
    private readonly int partition;
    private readonly MonitorSet monitors;
    private readonly IConsumer<byte[]?, byte[]?> consumer;
    private readonly TransactionalWriter writer;
    private readonly TopicPartition source;
    private readonly PartitionLogs logs;
    private readonly InputReader input;
    private readonly RecordRouter router;
    private readonly Committer committer;
    private readonly Lock gate = new();
    private readonly Stopwatch sincePublishing = new();
    private readonly Stopwatch sinceCheckpoint = new();

    public PartitionSession(RunContext run, int partition)
    {
        this.run = run;
        this.partition = partition;
        source = new(run.Options.Topic, partition);
        logs = new(run.Options, partition);
        monitors = run.StartMonitors();
        router = new(run, partition, monitors, logs);
        consumer = run.Reader(IsolationLevel.ReadCommitted);
        try
        {
            writer = new(run.Connection, logs.Owner);
        }
        catch
        {
            consumer.Dispose();
            throw;
        }

        input = new(consumer, source, router, gate);
        committer = new(writer, run.Lease, logs);
    }

    /// <summary>The offset from which the stored state goes on; null until it is restored.</summary>
    public long? Checkpointed { get; private set; }

    public PartitionStatus Status => new(partition, Checkpointed is not null, input.Lag, router.Refusals.DeadLetters);

    public void Inspect(Action<MonitorSet> look)
    {
        lock (gate)
        {
            look(monitors);
        }
    }

    /// <summary>The records that account for all that the partition has read.</summary>
    public List<MonitorRecord> Summarise()
    {
        lock (gate)
        {
            return [.. router.AccountForTheRest(), .. monitors.GetSummaries()];
        }
    }

    /// <summary>
    /// Runs until <paramref name="finish"/>, after which it checkpoints, or until <paramref name="revoked"/>, after
    /// which it writes nothing.
    /// </summary>
    public void Run(CancellationToken finish, CancellationToken revoked)
    {
        using (var either = CancellationTokenSource.CreateLinkedTokenSource(finish, revoked))
        {
            Start(either.Token);
        }

        sincePublishing.Start();
        sinceCheckpoint.Start();
        var isLastBatch = false;
        while (!isLastBatch)
        {
            revoked.ThrowIfCancellationRequested();
            var isAtEnd = input.ReadBatch();
            isLastBatch = finish.IsCancellationRequested;
            if (IsCheckpointDue(isLastBatch, isAtEnd))
            {
                DeliverToSink(revoked);
                WriteCheckpoint(revoked);
                sincePublishing.Restart();
                sinceCheckpoint.Restart();
            }
            else if (IsPublishingDue())
            {
                DeliverToSink(revoked);
                committer.CommitOutputs(revoked);
                sincePublishing.Restart();
            }
        }
    }

    public void Dispose()
    {
        writer.Dispose();
        consumer.Dispose();
    }

    private void Start(CancellationToken cancellation)
    {
        run.Lease.WaitUntilHeld(cancellation);
        writer.Fence();
        using var reader = new PartitionReader(run, consumer, cancellation);
        var (start, isStored) = new Restorer(run, source, reader, logs).Restore(monitors);
        router.Refusals = start.Refusals;
        input.StartAt(start.NextOffset, start.LastRead);

        // A first marker says where the outputs begin, before there is any.
        if (!isStored)
        {
            WriteCheckpoint(cancellation);
        }

        Checkpointed = start.NextOffset;
    }

    private bool IsCheckpointDue(bool isLastBatch, bool isAtEnd)
    {
        var hasUnsavedInput = input.Next != Checkpointed;
        var isEnding = isLastBatch || (isAtEnd && run.Options.StopAtEnd);
        return hasUnsavedInput && (isEnding || sinceCheckpoint.Elapsed >= run.Options.CheckpointEvery);
    }

    private bool IsPublishingDue()
    {
        var waiting = router.Waiting;
        return waiting >= MostWaiting || (waiting > 0 && sincePublishing.Elapsed >= PublishEvery);
    }

    /// <summary>This comes before a commit: a crash in between repeats a record there, and never loses one.</summary>
    private void DeliverToSink(CancellationToken revoked)
    {
        if (router.TakeRecords() is [_, ..] records)
        {
            run.Deliver(records, revoked);
        }
    }

    private void WriteCheckpoint(CancellationToken revoked)
    {
        run.Settle();
        var marker = new Marker
        {
            NextOffset = input.Next,
            LastRead = input.LastRead,
            Refusals = router.Refusals,
            InputPartitions = run.InputPartitions,
        };
        Checkpoint changes;
        lock (gate)
        {
            changes = monitors.TakeCheckpoint();
            marker.Keys = monitors.Monitors.Count;
        }

        committer.CommitCheckpoint(changes, marker, revoked);
        Checkpointed = marker.NextOffset;
    }
}
