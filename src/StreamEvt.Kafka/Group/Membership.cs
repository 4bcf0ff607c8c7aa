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

    /// <summary>Runs until <paramref name="finish"/> or the end that was asked for, and lets the workers checkpoint.</summary>
    public void Run(CancellationToken finish)
    {
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(finish);
        var token = ending.Token;
        using var consumer = run.Connection.Consumer(
            run.Options.Group,
            config => (config.EnableAutoCommit, config.AutoOffsetReset) = (false, AutoOffsetReset.Latest),
            builder =>
                builder
                    .SetPartitionsAssignedHandler((_, assigned) => Start(assigned, token))
                    .SetPartitionsRevokedHandler((_, revoked) => Drop(revoked))
        );
        consumer.Subscribe(run.Options.Topic);
        try
        {
            var (sinceRenewal, sinceEnding) = (Stopwatch.StartNew(), new Stopwatch());
            while (!token.IsCancellationRequested || !workers.Values.All(worker => worker.Done.IsCompleted))
            {
                if (token.IsCancellationRequested)
                {
                    sinceEnding.Start();
                }

                if (sinceEnding.Elapsed > Patience)
                {
                    throw run.Connection.Failure(
                        "The last checkpoint could not be written in time. Nothing is lost: the next run goes on from the one before."
                    );
                }

                Attempt(() => Poll(consumer));
                ThrowIfFailed();
                if (
                    sinceRenewal.Elapsed
                    < (run.Lease.IsHeld && !run.Options.StopAtEnd ? run.Lease.RenewEvery : ClientExtensions.Poll)
                )
                {
                    continue;
                }

                sinceRenewal.Restart();
                Attempt(() => Renew(consumer));
                if (run.Options.StopAtEnd && Attempt(() => IsAtEnd(consumer)))
                {
                    ending.Cancel();
                }
            }

            ThrowIfFailed();
            if (run.Lease.IsHeld)
            {
                Attempt(() => Renew(consumer));
            }

            foreach (var worker in workers.OrderBy(owned => owned.Key))
            {
                var summaries = new List<MonitorRecord>();
                worker.Value.Running?.Inspect(set => summaries.AddRange(set.GetSummaries()));
                run.Deliver(summaries, CancellationToken.None);
            }
        }
        finally
        {
            foreach (var worker in workers.Values)
            {
                worker.Dispose();
            }

            ending.Cancel();
            Attempt(() =>
            {
                consumer.Close();
                return true;
            });
        }
    }

    private void ThrowIfFailed() =>
        workers.Values.Select(worker => worker.Done).FirstOrDefault(done => done.IsFaulted)?.GetAwaiter().GetResult();

    private bool Attempt(Func<bool> step)
    {
        try
        {
            return step();
        }
        catch (KafkaException error)
            when (error.Error.IsFatal || error.Error.Code == ErrorCode.GroupAuthorizationFailed)
        {
            throw run.Connection.Failure($"Group {run.Options.Group}: {error.Message}");
        }
        catch (KafkaException)
        {
            // Outages and rebalances pass, and meanwhile the lease runs out by itself.
            return false;
        }
    }

    private bool Poll(IConsumer<byte[]?, byte[]?> consumer)
    {
        consumer.Consume(ClientExtensions.Poll);
        if (unpaused.Count > 0)
        {
            consumer.Pause(unpaused);
        }

        unpaused.Clear();
        return true;
    }

    /// <summary>The group takes a commit only from a member in good standing. The offsets themselves serve only to show lag.</summary>
    private bool Renew(IConsumer<byte[]?, byte[]?> consumer)
    {
        if (workers.IsEmpty)
        {
            return false;
        }

        var askedAt = Stopwatch.GetTimestamp();
        var offsets = workers
            .Select(owned => new TopicPartitionOffset(
                run.Options.Topic,
                owned.Key,
                owned.Value.Running?.Checkpointed ?? Offset.Unset
            ))
            .ToList();
        consumer.Commit(
            offsets.Exists(offset => !offset.Offset.IsSpecial)
                ? offsets.FindAll(offset => !offset.Offset.IsSpecial)
                : [new(offsets[0].TopicPartition, 0)]
        );

        // A loss that the client has noticed is served first, so that the lease never covers a partition that is gone.
        Poll(consumer);
        run.Lease.Confirm(askedAt);
        return true;
    }

    private bool IsAtEnd(IConsumer<byte[]?, byte[]?> consumer)
    {
        ends ??=
        [
            .. Enumerable
                .Range(0, partitions)
                .Select(number => new TopicPartition(run.Options.Topic, number))
                .Select(partition => new TopicPartitionOffset(
                    partition,
                    consumer.QueryWatermarkOffsets(partition, ClientExtensions.Query).High
                )),
        ];
        var others = ends.FindAll(end => !workers.ContainsKey(end.Partition));
        if (!ends.Except(others).All(end => workers[end.Partition].Running?.Checkpointed >= end.Offset) || !joined)
        {
            return false;
        }

        return others.Count == 0
            || consumer
                .Committed(others.Select(end => end.TopicPartition), ClientExtensions.Query)
                .TrueForAll(done => done.Offset >= others.Find(end => end.Partition == done.Partition)?.Offset.Value);
    }

    private void Start(List<TopicPartition> assigned, CancellationToken finish)
    {
        joined = true;
        unpaused.AddRange(assigned);
        foreach (var partition in assigned)
        {
            workers[partition.Partition] = new(
                run,
                partition.Partition,
                leaving.GetValueOrDefault(partition.Partition, Task.CompletedTask),
                finish
            );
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
