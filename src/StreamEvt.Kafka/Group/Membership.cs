using System.Collections.Concurrent;
using System.Diagnostics;

namespace StreamEvt.Kafka;

/// <summary>
/// This process's place in the consumer group. It reads no messages itself: it starts and stops a worker for each
/// partition, so that neither a long restore nor a stalled sink can cost it its membership.
/// </summary>
/// <param name="run">What the partitions share.</param>
/// <param name="workers">By partition; it keeps them up to date.</param>
/// <param name="topicWatch">Faults when a topic has changed so that the run must end.</param>
internal sealed class Membership(RunContext run, ConcurrentDictionary<int, PartitionWorker> workers, Task topicWatch)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);
    private static readonly TimeSpan TimeToAbort = TimeSpan.FromSeconds(4);

    private readonly Dictionary<int, Task> leaving = [];
    private readonly List<TopicPartition> unpaused = [];
    private List<TopicPartitionOffset>? ends;
    private bool joined;
    private bool hasLeft;

    private bool AreWorkersDone => workers.Values.All(worker => worker.Done.IsCompleted);

    /// <summary>There is no time to lose while workers wait for the lease, or the run for its end.</summary>
    private TimeSpan RenewEvery =>
        run.Lease.IsHeld && !run.Options.StopAtEnd ? run.Lease.RenewEvery : ClientExtensions.Poll;

    /// <summary>
    /// Runs until <paramref name="finish"/> or the end that was asked for, and lets the workers checkpoint.
    /// </summary>
    public void Run(CancellationToken finish)
    {
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(finish);
        using var consumer = BuildConsumer(ending.Token);
        consumer.Subscribe(run.Options.Topic);
        try
        {
            StayUntilDone(consumer, ending);
            ThrowIfFailed();
            if (run.Lease.IsHeld)
            {
                Attempt(() => Renew(consumer));
            }

            DeliverSummaries();
        }
        finally
        {
            foreach (var worker in workers.Values)
            {
                worker.Dispose();
            }

            ending.Cancel();

            // Workers abort their transactions as they stop. One that is left open would hold up every reader.
            WaitFor(workers.Values.Select(worker => worker.Done), TimeToAbort);
            Leave(consumer);
        }
    }

    private static void WaitFor(IEnumerable<Task> tasks, TimeSpan limit) => Task.WaitAny([Task.WhenAll(tasks)], limit);

    /// <summary>An error here must not take the place of the one that ended the run.</summary>
    private void Leave(IConsumer<byte[]?, byte[]?> consumer)
    {
        hasLeft = true;
        try
        {
            consumer.Close();
        }
        catch (KafkaException error)
        {
            run.Connection.Report(KafkaErrors.Describe(run.Joining, error.Error));
        }
    }

    private IConsumer<byte[]?, byte[]?> BuildConsumer(CancellationToken finish) =>
        run.Connection.Consumer(
            run.Options.Group,
            config =>
            {
                config.EnableAutoCommit = false;
                config.AutoOffsetReset = AutoOffsetReset.Latest;
            },
            builder =>
                builder
                    .SetPartitionsAssignedHandler((_, assigned) => Start(assigned, finish))
                    .SetPartitionsRevokedHandler((_, revoked) => Drop(revoked))
        );

    /// <summary>Serves the group and renews the lease, until the run is ending and every worker has stopped.</summary>
    private void StayUntilDone(IConsumer<byte[]?, byte[]?> consumer, CancellationTokenSource ending)
    {
        var sinceRenewal = Stopwatch.StartNew();
        var sinceEnding = new Stopwatch();
        while (!ending.IsCancellationRequested || !AreWorkersDone)
        {
            if (ending.IsCancellationRequested)
            {
                sinceEnding.Start();
            }

            if (sinceEnding.Elapsed > Patience)
            {
                throw run.Connection.Failure(
                    "The last checkpoint could not be written in time. "
                        + "Nothing is lost: the next run goes on from the one before."
                );
            }

            Attempt(() => Poll(consumer));
            ThrowIfFailed();
            if (sinceRenewal.Elapsed < RenewEvery)
            {
                continue;
            }

            sinceRenewal.Restart();
            Attempt(() => Renew(consumer));
            if (run.Options.StopAtEnd)
            {
                Attempt(() => EndIfCaughtUp(consumer, ending));
            }
        }
    }

    private void DeliverSummaries()
    {
        foreach (var (_, worker) in workers.OrderBy(owned => owned.Key))
        {
            run.Deliver(worker.Running?.Summarise() ?? [], CancellationToken.None);
        }
    }

    private void ThrowIfFailed()
    {
        var tasks = workers.Values.Select(worker => worker.Done).Concat(leaving.Values).Prepend(topicWatch);
        tasks.FirstOrDefault(task => task.IsFaulted)?.GetAwaiter().GetResult();
    }

    /// <summary>Outages and rebalances pass, and meanwhile the lease runs out by itself.</summary>
    private void Attempt(Action step)
    {
        try
        {
            step();
        }
        catch (KafkaException error) when (error.Error.IsFatal)
        {
            throw run.Connection.Failure(error.Error, run.Joining);
        }
        catch (KafkaException error) when (KafkaErrors.CauseOf(error).Code == ErrorCode.RebalanceInProgress)
        {
            // It is how a group says that a process has come or gone.
        }
        catch (KafkaException error)
        {
            run.Connection.WarnOrThrow(error, run.Joining, "Trying again.");
        }
    }

    private void Poll(IConsumer<byte[]?, byte[]?> consumer)
    {
        consumer.Consume(ClientExtensions.Poll);
        if (unpaused.Count > 0)
        {
            consumer.Pause(unpaused);
        }

        unpaused.Clear();
    }

    /// <summary>
    /// The group takes a commit only from a member in good standing. The offsets themselves serve only to show lag.
    /// </summary>
    private void Renew(IConsumer<byte[]?, byte[]?> consumer)
    {
        if (workers.IsEmpty)
        {
            return;
        }

        var offsets = OffsetsToCommit(consumer);
        var askedAt = Stopwatch.GetTimestamp();
        consumer.Commit(offsets);

        // A loss that the client has noticed is served first, so that the lease never covers a partition that is gone.
        Poll(consumer);
        run.Lease.Confirm(askedAt);
    }

    /// <summary>A commit needs an offset, so until some partition is restored the group's own is committed again.</summary>
    private List<TopicPartitionOffset> OffsetsToCommit(IConsumer<byte[]?, byte[]?> consumer)
    {
        var offsets = workers
            .Select(owned => new TopicPartitionOffset(
                Input(owned.Key),
                owned.Value.Running?.Checkpointed ?? Offset.Unset
            ))
            .ToList();
        var known = offsets.FindAll(offset => !offset.Offset.IsSpecial);
        if (known.Count > 0)
        {
            return known;
        }

        var standing = consumer.Committed([offsets[0].TopicPartition], ClientExtensions.Query)[0];
        return [new(standing.TopicPartition, standing.Offset.IsSpecial ? 0 : standing.Offset)];
    }

    /// <summary>Ends the run once the whole group has dealt with what the topic held at the first look.</summary>
    private void EndIfCaughtUp(IConsumer<byte[]?, byte[]?> consumer, CancellationTokenSource ending)
    {
        TopicPartitionOffset EndOf(TopicPartition partition) => new(partition, consumer.EndsOf(partition).High);

        ends ??= [.. Enumerable.Range(0, run.InputPartitions).Select(Input).Select(EndOf)];
        var others = ends.FindAll(end => !workers.ContainsKey(end.Partition));
        var ownAreDone = ends.Except(others).All(end => workers[end.Partition].Running?.Checkpointed >= end.Offset);
        if (joined && ownAreDone && AreCommitted(consumer, others))
        {
            ending.Cancel();
        }
    }

    private static bool AreCommitted(IConsumer<byte[]?, byte[]?> consumer, List<TopicPartitionOffset> wanted)
    {
        if (wanted.Count == 0)
        {
            return true;
        }

        var committed = consumer.Committed(wanted.Select(end => end.TopicPartition), ClientExtensions.Query);
        return committed.TrueForAll(done =>
            done.Offset >= wanted.Find(end => end.Partition == done.Partition)?.Offset.Value
        );
    }

    private TopicPartition Input(int partition) => new(run.Options.Topic, partition);

    private void Start(List<TopicPartition> assigned, CancellationToken finish)
    {
        joined = true;
        unpaused.AddRange(assigned);

        // A partition that was added since the start has no place for its state, and the topic watch ends the run.
        foreach (var partition in assigned.Where(one => one.Partition < run.InputPartitions))
        {
            var predecessor = leaving.GetValueOrDefault(partition.Partition, Task.CompletedTask);
            workers[partition.Partition] = new(run, partition.Partition, predecessor, finish);
        }
    }

    private void Drop(List<TopicPartitionOffset> revoked)
    {
        foreach (var partition in revoked)
        {
            unpaused.Remove(partition.TopicPartition);
            if (!workers.TryRemove(partition.Partition, out var worker))
            {
                continue;
            }

            worker.Dispose();
            leaving[partition.Partition] = worker.Done;
        }

        if (!hasLeft)
        {
            WaitFor(leaving.Values, Patience);
        }
    }
}
