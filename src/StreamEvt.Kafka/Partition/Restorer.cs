namespace StreamEvt.Kafka;

/// <summary>Finds where a partition's last owner left off: in its state, its outputs and its input.</summary>
internal sealed class Restorer(
    RunContext run,
    TopicPartition input,
    IConsumer<byte[]?, byte[]?> consumer,
    PartitionLogs logs
)
{
    /// <summary>Fills the monitors and the output logs. The last owner must have been fenced.</summary>
    /// <returns>
    /// The offset to read from, and whether a stored marker already tells it and every output's place.
    /// </returns>
    public (long Offset, bool IsStored) Restore(MonitorSet monitors, CancellationToken cancellation)
    {
        // Ends are asked for uncommitted, or another writer's open transaction could hide messages of ours behind it.
        using var uncommitted = run.Reader(IsolationLevel.ReadUncommitted);
        WatermarkOffsets Ends(TopicPartition partition) =>
            uncommitted.QueryWatermarkOffsets(partition, ClientExtensions.Query);

        IEnumerable<Message<byte[]?, byte[]?>> Read(TopicPartition partition, long from)
        {
            var ends = Ends(partition);
            return consumer.ReadRange(partition, Math.Max(from, ends.Low), ends.High, cancellation);
        }

        OutputPlace FirstPlace(string topic, int partitions)
        {
            var place = new OutputPlace { Topic = topic, Partition = input.Partition % partitions };
            place.ScanFrom = Ends(place.Target).High;
            return place;
        }

        var marker = RestoreState(Read(logs.State.Target, 0), monitors);
        foreach (var (topic, partitions) in run.OutputPartitions)
        {
            var place = marker?.PlaceOf(topic) ?? FirstPlace(topic, partitions);
            var output = new OutputLog(logs.Owner, place);
            output.Recall(Read(place.Target, place.ScanFrom));
            logs.Outputs[topic] = output;
        }

        var offset = StartingOffset(marker?.NextOffset, Ends(input));
        var isStored =
            offset == marker?.NextOffset && logs.Outputs.Keys.All(topic => marker.PlaceOf(topic) is not null);
        return (offset, isStored);
    }

    private Marker? RestoreState(IEnumerable<Message<byte[]?, byte[]?>> messages, MonitorSet monitors)
    {
        try
        {
            return logs.State.Restore(messages, monitors);
        }
        catch (SnapshotException error)
        {
            throw run.Connection.Failure($"{Describe(logs.State.Target)}: {error.Message}");
        }
    }

    private long StartingOffset(long? saved, WatermarkOffsets ends)
    {
        if (saved is not { } offset)
        {
            var reset = run.Connection.Settings.GetValueOrDefault("auto.offset.reset");
            return reset is "latest" or "largest" or "end" ? ends.High : ends.Low;
        }

        if (offset > ends.High)
        {
            throw run.Connection.Failure(
                $"{Describe(input)} ends at offset {ends.High.Value}, and the state is at {offset}: "
                    + "the topic was made anew. Use a new group."
            );
        }

        if (offset >= ends.Low)
        {
            return offset;
        }

        var loss = $"{Describe(input)}: offsets {offset} to {ends.Low - 1} were deleted before they were read.";
        if (!run.Options.SkipLostInput)
        {
            throw run.Connection.Failure($"{loss} To go on without them, add --skip-lost-input.");
        }

        run.Connection.Report(loss);
        return ends.Low;
    }

    private static string Describe(TopicPartition place) => $"Topic {place.Topic}, partition {place.Partition.Value}";
}
