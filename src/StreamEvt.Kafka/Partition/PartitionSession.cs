using System.Diagnostics;
using System.Text;
using StreamEvt.Json;

namespace StreamEvt.Kafka;

/// <summary>
/// One spell of owning an input partition: fence, restore, and then monitor and commit. After any error it is thrown
/// away whole, since the state topic is the only authority.
/// </summary>
internal sealed class PartitionSession : IDisposable
{
    private const int BatchLength = 4096;
    private const int MostPending = 10_000;

    private static readonly TimeSpan PublishEvery = TimeSpan.FromMilliseconds(100);

    private readonly RunContext run;
    private readonly TopicPartition input;
    private readonly string owner;
    private readonly IConsumer<byte[]?, byte[]?> consumer;
    private readonly TransactionalWriter writer;
    private readonly MessageReader reader;
    private readonly StateLog state;
    private readonly MonitorSet monitors;
    private readonly Dictionary<string, OutputLog> outputs = [];
    private readonly List<MonitorRecord> records = [];
    private readonly Action<MonitorRecord> route;
    private readonly Lock gate = new();
    private long next,
        deadLetters;

    public PartitionSession(RunContext run, int partition)
    {
        (this.run, input, owner) = (
            run,
            new(run.Options.Topic, partition),
            $"{run.Options.Group}/{run.Options.Topic}/{partition}"
        );
        (reader, state, monitors, route) = (
            new(run.Options.Fields),
            new(owner, new(run.Options.StateTopic, partition)),
            run.StartMonitors(),
            Route
        );
        consumer = Reader(IsolationLevel.ReadCommitted);
        writer = new(run.Connection, owner);
    }

    /// <summary>The offset from which the stored state goes on; null until it is restored.</summary>
    public long? Checkpointed { get; private set; }

    public PartitionStatus Status => new(input.Partition, Checkpointed is not null, Lag, deadLetters);

    private long? Lag { get; set; }

    public void Inspect(Action<MonitorSet> look)
    {
        lock (gate)
        {
            look(monitors);
        }
    }

    /// <summary>Runs until <paramref name="finish"/>, after which it checkpoints, or until <paramref name="revoked"/>, after which it writes nothing.</summary>
    public void Run(CancellationToken finish, CancellationToken revoked)
    {
        using (var either = CancellationTokenSource.CreateLinkedTokenSource(finish, revoked))
        {
            Restore(either.Token);
        }

        consumer.Assign(new TopicPartitionOffset(input, next));
        var (sincePublishing, sinceCheckpoint) = (Stopwatch.StartNew(), Stopwatch.StartNew());
        for (var last = false; !last; )
        {
            revoked.ThrowIfCancellationRequested();
            var atEnd = ReadBatch();
            last = finish.IsCancellationRequested;
            var checkpoint =
                next != Checkpointed
                && (last || sinceCheckpoint.Elapsed >= run.Options.CheckpointEvery || (atEnd && run.Options.StopAtEnd));
            var waiting = records.Count + outputs.Values.Sum(output => output.Pending);
            if (!checkpoint && (waiting == 0 || (waiting < MostPending && sincePublishing.Elapsed < PublishEvery)))
            {
                continue;
            }

            // The caller's sink comes first: a crash in between repeats a record there, and never loses one.
            if (records.Count > 0)
            {
                run.Deliver([.. records], revoked);
            }

            records.Clear();
            Commit(checkpoint, revoked);
            sincePublishing.Restart();
            if (checkpoint)
            {
                sinceCheckpoint.Restart();
            }
        }
    }

    public void Dispose()
    {
        consumer.Dispose();
        writer.Dispose();
    }

    private IConsumer<byte[]?, byte[]?> Reader(IsolationLevel isolation) =>
        run.Connection.Consumer(run.Options.Group, config =>
            (
                config.EnableAutoCommit,
                config.EnablePartitionEof,
                config.AutoOffsetReset,
                config.IsolationLevel,
                config.GroupInstanceId
            ) = (false, true, AutoOffsetReset.Error, isolation, null)
        );

    private void Restore(CancellationToken cancellation)
    {
        run.Lease.WaitUntilHeld(cancellation);
        writer.Fence();

        // Ends are asked for uncommitted, or another writer's open transaction could hide messages of ours behind it.
        using var ends = Reader(IsolationLevel.ReadUncommitted);
        WatermarkOffsets Ends(TopicPartition partition) =>
            ends.QueryWatermarkOffsets(partition, ClientExtensions.Query);
        IEnumerable<Message<byte[]?, byte[]?>> From(TopicPartition partition, long offset) =>
            Ends(partition) is var range
                ? consumer.ReadRange(partition, Math.Max(offset, range.Low), range.High, cancellation)
                : [];

        Marker? marker;
        try
        {
            marker = state.Restore(From(state.Target, 0), monitors);
        }
        catch (SnapshotException error)
        {
            throw run.Connection.Failure(
                $"Topic {state.Target.Topic}, partition {input.Partition.Value}: {error.Message}"
            );
        }

        foreach (var (topic, partitions) in run.OutputPartitions)
        {
            var place = marker?.Outputs.Find(known => known.Topic == topic) ?? default;
            if (place.Topic is null)
            {
                place = new()
                {
                    Topic = topic,
                    Partition = input.Partition % partitions,
                    ScanFrom = Ends(new(topic, input.Partition % partitions)).High,
                };
            }

            outputs[topic] = new(owner, place);
            foreach (var message in From(place.Target, place.ScanFrom))
            {
                outputs[topic].Recall(message);
            }
        }

        next = StartingOffset(marker?.NextOffset, Ends(input));

        // A first marker says where the outputs begin, before there is any.
        if (
            next != marker?.NextOffset
            || !outputs.Keys.All(topic => marker.Outputs.Exists(known => known.Topic == topic))
        )
        {
            Commit(checkpoint: true, cancellation);
        }

        Checkpointed = next;
    }

    private long StartingOffset(long? saved, WatermarkOffsets range)
    {
        if (saved is not { } offset)
        {
            return run.Connection.Settings.GetValueOrDefault("auto.offset.reset") is "latest" or "largest" or "end"
                ? range.High
                : range.Low;
        }

        var where = $"Topic {input.Topic}, partition {input.Partition.Value}";
        if (offset > range.High)
        {
            throw run.Connection.Failure(
                $"{where} ends at offset {range.High.Value}, and the state is at {offset}: the topic was made anew. Use a new group."
            );
        }

        if (offset >= range.Low)
        {
            return offset;
        }

        var loss = $"{where}: offsets {offset} to {range.Low - 1} were deleted before they were read.";
        if (!run.Options.SkipLostInput)
        {
            throw run.Connection.Failure($"{loss} To go on without them, add --skip-lost-input.");
        }

        run.Connection.Report(loss);
        return range.Low;
    }

    /// <summary>Monitors the messages at hand, and says whether the partition's end was reached.</summary>
    private bool ReadBatch()
    {
        var result = consumer.Consume(ClientExtensions.Poll);
        lock (gate)
        {
            for (
                var count = 1;
                result is { IsPartitionEOF: false };
                result = count++ < BatchLength ? consumer.Consume(0) : null
            )
            {
                Take(result);
            }
        }

        if (result is not null)
        {
            next = Math.Max(next, result.Offset);
        }

        Lag = consumer.GetWatermarkOffsets(input).High is { IsSpecial: false } high ? Math.Max(0, high - next) : null;
        return result is not null;
    }

    private void Take(ConsumeResult<byte[]?, byte[]?> result)
    {
        next = result.Offset + 1;
        var reading = reader.Read(result.Message, out var reason);
        if (reason is not null)
        {
            Refuse(result.Message, reading.Key, reason);
        }

        // Rubbish counts against a series that exists, and starts none.
        if (reason is null || monitors.Find(reading.Key) is not null)
        {
            monitors.Observe(reading, route);
        }
    }

    private void Refuse(Message<byte[]?, byte[]?> message, string key, string reason)
    {
        static byte[]? Cut(byte[]? bytes) => bytes?[..Math.Min(bytes.Length, MessageReader.LargestMessage)];
        outputs[run.Options.DeadLetterTopic].Add(next - 1, Cut(message.Key), Cut(message.Value) ?? [], reason);
        var text = $"The message at partition {input.Partition.Value}, offset {next - 1} is rejected: {reason}.";
        if (Repeats.IsWorthANotice(++deadLetters))
        {
            records.Add(
                new Notice
                {
                    Key = key,
                    Kind = NoticeKind.Rejected,
                    Message = text,
                }
            );
        }
    }

    private void Route(MonitorRecord record)
    {
        records.Add(record);
        var topic =
            record is Alert ? run.Options.AlertsTopic
            : (record.Kinds & run.Options.EstimatesTopicKinds) != 0 ? run.Options.EstimatesTopic
            : null;
        if (topic is not null)
        {
            outputs[topic].Add(next - 1, Encoding.UTF8.GetBytes(record.Key), RecordJson.ToUtf8(record));
        }
    }

    /// <summary>Outputs are stored before state, and the marker last, so that even without transactions a crash loses nothing.</summary>
    private void Commit(bool checkpoint, CancellationToken revoked)
    {
        if (!checkpoint && outputs.Values.All(output => output.Pending == 0))
        {
            return;
        }

        var marker = new Marker { NextOffset = next };
        Checkpoint? changes = null;
        if (checkpoint)
        {
            Inspect(set => (changes, marker.Keys) = (set.TakeCheckpoint(), set.Monitors.Count));
        }

        void Step(CommitStep reached, Action write)
        {
            run.Lease.WaitUntilHeld(revoked);
            write();
            if (reached is not (CommitStep.Begun or CommitStep.OutputsSent or CommitStep.Committed))
            {
                writer.Flush();
            }

            CommitSteps.Reached?.Invoke(reached);
        }

        Step(CommitStep.Begun, writer.Begin);
        Step(CommitStep.OutputsSent, () => outputs.Values.ToList().ForEach(output => output.Send(writer)));
        Step(CommitStep.OutputsStored, () => { });
        if (changes is not null)
        {
            marker.Shared = changes.Shared;
            marker.Outputs.AddRange(outputs.Values.Select(output => output.Place));
            Step(CommitStep.SeriesStored, () => state.SendSeries(writer, changes));
            Step(CommitStep.MarkerStored, () => state.SendMarker(writer, marker));
        }

        Step(CommitStep.Committed, writer.Commit);
        if (checkpoint)
        {
            Checkpointed = marker.NextOffset;
        }
    }
}
