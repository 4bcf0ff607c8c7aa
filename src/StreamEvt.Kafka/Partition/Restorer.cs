namespace StreamEvt.Kafka;

/// <summary>Finds where a partition's last owner left off: in its state, its outputs and its input.</summary>
internal sealed class Restorer(RunContext run, TopicPartition input, PartitionReader reader, PartitionLogs logs)
{
    /// <summary>Fills the monitors and the output logs. The last owner must have been fenced.</summary>
    /// <returns>The marker to go on from, and whether the stored one already tells all of it.</returns>
    public (Marker Start, bool IsStored) Restore(MonitorSet monitors)
    {
        var marker = RestoreState(monitors);
        var finder = new OutputFinder(run, reader, logs.Owner, input.Partition);
        foreach (var topic in run.OutputPartitions.Keys)
        {
            logs.Outputs[topic] = finder.Find(topic, marker?.PlaceOf(topic));
        }

        if (marker is null)
        {
            return (new() { NextOffset = FirstOffset() }, false);
        }

        var offset = OffsetAfter(marker);
        WarnOfMovedSeries(marker);
        var isStored =
            offset == marker.NextOffset
            && marker.InputPartitions == run.InputPartitions
            && logs.Outputs.All(output => marker.PlaceOf(output.Key) == output.Value.Place);
        marker.NextOffset = offset;
        return (marker, isStored);
    }

    private static string Describe(TopicPartition place) => $"Topic {place.Topic}, partition {place.Partition.Value}";

    private Marker? RestoreState(MonitorSet monitors)
    {
        try
        {
            var messages = reader.ReadFrom(logs.State.Target, 0).Select(read => read.Message);
            return logs.State.Restore(messages, monitors);
        }
        catch (SnapshotException error)
        {
            throw run.Connection.Failure($"{Describe(logs.State.Target)}: {error.Message}");
        }
    }

    /// <summary>Where to begin without a checkpoint, unless there are signs that there was one.</summary>
    private long FirstOffset()
    {
        var state = logs.State.Target;
        var deleted = reader.EndsOf(state).Low.Value;
        if (deleted > 0)
        {
            throw run.Connection.Failure(
                $"{Describe(state)} holds no checkpoint, and all before offset {deleted} was deleted: the state has aged out. "
                    + "It needs cleanup.policy=compact. To start anew, which repeats the alerts of the readings "
                    + "that are left, delete the topic or name another with --state-topic."
            );
        }

        if (reader.GroupOffsetOf(input) is > 0 and var known)
        {
            run.Connection.Report(
                $"{Describe(state)} holds no checkpoint, though group {run.Options.Group} had read up to offset {known}. "
                    + "Its series start anew, and earlier alerts may come again."
            );
        }

        var ends = reader.EndsOf(input);
        var reset = run.Connection.Settings.GetValueOrDefault("auto.offset.reset");
        return reset is "latest" or "largest" or "end" ? ends.High : ends.Low;
    }

    private long OffsetAfter(Marker marker)
    {
        var offset = marker.NextOffset;
        var ends = reader.EndsOf(input);
        if (offset > ends.High)
        {
            throw MadeAnew($"ends at offset {ends.High.Value}, and the state is at {offset}");
        }

        if (IsContradicted(marker.LastRead, ends))
        {
            throw MadeAnew($"holds another message at offset {marker.LastRead.Offset} than was read there");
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

    private bool IsContradicted(Landmark last, WatermarkOffsets ends) =>
        last.IsKnown
        && last.Offset >= ends.Low
        && reader.Glance(input, last.Offset, last.Offset + 1).Any(read => last.IsContradictedBy(read));

    private KafkaRunException MadeAnew(string evidence) =>
        run.Connection.Failure($"{Describe(input)} {evidence}: the topic was made anew. Use a new group.");

    private void WarnOfMovedSeries(Marker marker)
    {
        if (marker.InputPartitions > 0 && marker.InputPartitions != run.InputPartitions)
        {
            run.Connection.Report(
                $"Topic {input.Topic} had {marker.InputPartitions} partitions and now has {run.InputPartitions}. "
                    + "A series that has moved warms up anew."
            );
        }
    }
}
