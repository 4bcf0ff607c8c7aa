namespace StreamEvt.Kafka;

/// <summary>Finds where an input partition's outputs to a topic go on, and which of them are there already.</summary>
internal sealed class OutputFinder(RunContext run, PartitionReader reader, string owner, int inputPartition)
{
    private const int GlanceLength = 100;

    public OutputLog Find(string topic, OutputPlace? saved)
    {
        var partitions = run.OutputPartitions[topic];
        var start = new OutputPlace { Topic = topic, Partition = inputPartition % partitions };
        if (saved is not { } place)
        {
            return BeginAtEnd(start);
        }

        var isPartitionThere = place.Partition < partitions;
        if (isPartitionThere && TryGoOn(place) is { } unbroken)
        {
            return unbroken;
        }

        run.Connection.Report(
            $"Topic {topic} was made anew, so it is searched from its start for outputs already there."
        );
        start.Partition = isPartitionThere ? place.Partition : start.Partition;
        return Recall(start, from: 0);
    }

    /// <summary>Null if the topic is not the one that the place was in.</summary>
    private OutputLog? TryGoOn(OutputPlace place)
    {
        var ends = reader.EndsOf(place.Target);
        if (place.ScanFrom > ends.High)
        {
            return null;
        }

        var lastOwn = place.ScanFrom - 1;
        if (!place.FollowsOwn || lastOwn < ends.Low)
        {
            return Recall(place, place.ScanFrom);
        }

        var output = Recall(place, lastOwn);
        return output.HasPublished ? output : null;
    }

    private OutputLog Recall(OutputPlace place, long from)
    {
        var output = new OutputLog(owner, place);
        output.Recall(reader.ReadFrom(place.Target, from));
        return output;
    }

    private OutputLog BeginAtEnd(OutputPlace place)
    {
        var ends = reader.EndsOf(place.Target);
        place.ScanFrom = ends.High;
        if (place.Topic == run.Options.AlertsTopic)
        {
            var latest = reader.Glance(place.Target, Math.Max(ends.Low, ends.High - GlanceLength), ends.High);
            foreach (var writer in latest.Select(read => OutputLog.OwnerOf(read.Message.Headers)).OfType<string>())
            {
                run.OtherGroups.LookAtOwner(writer);
            }
        }

        return new(owner, place);
    }
}
