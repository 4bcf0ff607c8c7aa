using System.Collections.Concurrent;
using System.Diagnostics;

namespace StreamEvt.Kafka;

/// <summary>
/// This process's place in the consumer group. It reads no messages itself: it starts and stops a worker for each
/// partition, so that neither a long restore nor a stalled sink can cost it its membership.
/// </summary>
internal sealed class Membership(RunContext run, int partitions, ConcurrentDictionary<int, PartitionWorker> workers)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    private readonly Dictionary<int, Task> leaving = [];
    private readonly List<TopicPartition> unpaused = [];
    private List<TopicPartitionOffset>? ends;
    private bool joined;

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
            Attempt(consumer.Close);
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
            var summaries = new List<MonitorRecord>();
            worker.Running?.Inspect(set => summaries.AddRange(set.GetSummaries()));
            run.Deliver(summaries, CancellationToken.None);
        }
    }

    private void ThrowIfFailed()
    {
        var failed = workers.Values.FirstOrDefault(worker => worker.Done.IsFaulted);
        failed?.Done.GetAwaiter().GetResult();
    }

    private void Attempt(Action step)
    {
        try
        {
            step();
        }
        catch (KafkaException error)
            when (error.Error.IsFatal || error.Error.Code == ErrorCode.GroupAuthorizationFailed)
        {
            throw run.Connection.Failure($"Group {run.Options.Group}: {error.Message}");
        }
        catch (KafkaException)
        {
            // Outages and rebalances pass, and meanwhile the lease runs out by itself.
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

        var askedAt = Stopwatch.GetTimestamp();
        consumer.Commit(OffsetsToCommit());

        // A loss that the client has noticed is served first, so that the lease never covers a partition that is gone.
        Poll(consumer);
        run.Lease.Confirm(askedAt);
    }

    /// <summary>A commit needs an offset, so a zero stands in until some partition is restored.</summary>
    private List<TopicPartitionOffset> OffsetsToCommit()
    {
        var offsets = workers
            .Select(owned => new TopicPartitionOffset(
                Input(owned.Key),
                owned.Value.Running?.Checkpointed ?? Offset.Unset
            ))
            .ToList();
        var known = offsets.FindAll(offset => !offset.Offset.IsSpecial);
        return known.Count > 0 ? known : [new(offsets[0].TopicPartition, 0)];
    }

    /// <summary>Ends the run once the whole group has dealt with what the topic held at the first look.</summary>
    private void EndIfCaughtUp(IConsumer<byte[]?, byte[]?> consumer, CancellationTokenSource ending)
    {
        TopicPartitionOffset EndOf(TopicPartition partition) =>
            new(partition, consumer.QueryWatermarkOffsets(partition, ClientExtensions.Query).High);

        ends ??= [.. Enumerable.Range(0, partitions).Select(Input).Select(EndOf)];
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
        foreach (var partition in assigned)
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

        Task.WhenAny(Task.WhenAll(leaving.Values), Task.Delay(Patience)).Wait();
    }
}
