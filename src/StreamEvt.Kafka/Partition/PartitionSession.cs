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
    private readonly Restorer restorer;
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
        var source = new TopicPartition(run.Options.Topic, partition);
        var logs = new PartitionLogs(run.Options, partition);
        monitors = run.StartMonitors();
        consumer = run.Reader(IsolationLevel.ReadCommitted);
        writer = new(run.Connection, logs.Owner);
        restorer = new(run, source, consumer, logs);
        router = new(run, partition, monitors, logs);
        input = new(consumer, source, router, gate);
        committer = new(writer, run.Lease, logs);
    }

    /// <summary>The offset from which the stored state goes on; null until it is restored.</summary>
    public long? Checkpointed { get; private set; }

    public PartitionStatus Status => new(partition, Checkpointed is not null, input.Lag, router.DeadLetters);

    public void Inspect(Action<MonitorSet> look)
    {
        lock (gate)
        {
            look(monitors);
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
                WriteCheckpoint(input.Next, revoked);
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
        consumer.Dispose();
        writer.Dispose();
    }

    private void Start(CancellationToken cancellation)
    {
        run.Lease.WaitUntilHeld(cancellation);
        writer.Fence();
        var (offset, isStored) = restorer.Restore(monitors, cancellation);

        // A first marker says where the outputs begin, before there is any.
        if (!isStored)
        {
            WriteCheckpoint(offset, cancellation);
        }

        Checkpointed = offset;
        input.StartAt(offset);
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

    private void WriteCheckpoint(long nextOffset, CancellationToken revoked)
    {
        var marker = new Marker { NextOffset = nextOffset };
        Checkpoint changes;
        lock (gate)
        {
            changes = monitors.TakeCheckpoint();
            marker.Keys = monitors.Monitors.Count;
        }

        committer.CommitCheckpoint(changes, marker, revoked);
        Checkpointed = nextOffset;
    }
}
