using System.Text;
using StreamEvt.Json;

namespace StreamEvt.Kafka;

/// <summary>Takes each message to its monitor or the dead letters, and each record to its topic and the sink.</summary>
internal sealed class RecordRouter
{
    private readonly RunContext run;
    private readonly KafkaMonitorOptions options;
    private readonly int partition;
    private readonly MonitorSet monitors;
    private readonly PartitionLogs logs;
    private readonly MessageReader reader;
    private readonly List<MonitorRecord> forSink = [];

    // Made once, so that no message allocates a delegate.
    private readonly Action<MonitorRecord> route;
    private Refusals refusals;
    private long refusedSinceRestore;
    private long offsetInHand;
    private bool hasReadAMessage;

    public RecordRouter(RunContext run, int partition, MonitorSet monitors, PartitionLogs logs)
    {
        this.run = run;
        options = run.Options;
        this.partition = partition;
        this.monitors = monitors;
        this.logs = logs;
        reader = new(options.Topic, options.Fields, options.Deserializer);
        route = Route;
    }

    public Refusals Refusals
    {
        get => refusals;
        set => refusals = value;
    }

    /// <summary>How many records wait for the sink, and outputs for their topics.</summary>
    public int Waiting => forSink.Count + logs.Pending;

    public void Take(Message<byte[]?, byte[]?> message, long offset)
    {
        offsetInHand = offset;
        var readings = reader.Read(message, out var reason);
        if (reason is not null)
        {
            Refuse(message, FirstRejected(readings).Key, reason);
        }
        else if (!hasReadAMessage && !readings.IsEmpty)
        {
            hasReadAMessage = true;
            WarnOfAbsentCovariates(readings[0]);
        }

        var isOverCap = false;
        foreach (ref readonly var reading in readings)
        {
            // Rubbish counts against a series that exists, and starts none.
            var canStartSeries = !reading.IsRejected && monitors.Monitors.Count < monitors.MaxKeys;
            if (!canStartSeries && monitors.Find(reading.Key) is null)
            {
                refusals.OfNoSeries++;
                if (reading.IsRejected)
                {
                    continue;
                }

                isOverCap = true;
            }

            Observe(options.Prepare?.Invoke(reading) ?? reading, message.Key);
        }

        // The monitors give the notice of this.
        if (isOverCap && reason is null)
        {
            AddDeadLetter(message, $"the cap of {monitors.MaxKeys} keys is reached");
        }
    }

    /// <summary>A notice of the readings that are in no summary, if there are any.</summary>
    public IEnumerable<Notice> AccountForTheRest()
    {
        if (refusals.OfNoSeries == 0)
        {
            yield break;
        }

        yield return new()
        {
            Key = $"partition {partition}",
            Kind = NoticeKind.Rejected,
            Message =
                $"{Show.Count(refusals.DeadLetters, "message")} went to {options.DeadLetterTopic}, "
                + $"with {Show.Count(refusals.OfNoSeries, "reading")} of no series, which no summary counts.",
        };
    }

    /// <summary>Hands over the records that wait for the sink.</summary>
    public MonitorRecord[] TakeRecords()
    {
        var records = forSink.ToArray();
        forSink.Clear();
        return records;
    }

    private static byte[]? Cut(byte[]? bytes) => bytes?[..Math.Min(bytes.Length, MessageReader.LargestMessage)];

    private static Reading FirstRejected(ReadOnlySpan<Reading> readings) =>
        readings.ToArray().First(reading => reading.IsRejected);

    private void Observe(in Reading reading, byte[]? messageKey)
    {
        monitors.Observe(reading, route);
        if (run.Sites is not { } sites || reading.IsRejected)
        {
            return;
        }

        if (
            monitors.Find(reading.Key)?.Options.Site is { } site
            && sites.Check(site, reading, messageKey, partition) is { } ofSite
        )
        {
            forSink.Add(ofSite);
        }

        foreach (var portfolio in monitors.Portfolios)
        {
            var isHeld = portfolio.Positions.ContainsKey(reading.Key);
            if (isHeld && sites.Check(portfolio, reading, messageKey, partition) is { } notice)
            {
                forSink.Add(notice);
            }
        }
    }

    /// <summary>A mistyped name would otherwise pass for a covariate that is always missing.</summary>
    private void WarnOfAbsentCovariates(Reading first)
    {
        foreach (var (covariate, value) in options.Fields.Covariates.Zip(first.Covariates ?? []))
        {
            if (double.IsNaN(value))
            {
                run.Connection.Report(
                    $"The message at partition {partition}, offset {offsetInHand} has no number in '{covariate.Name}', "
                        + "so readings are used without it until it comes."
                );
            }
        }
    }

    private void AddDeadLetter(Message<byte[]?, byte[]?> message, string reason)
    {
        logs.Outputs[options.DeadLetterTopic].Add(offsetInHand, Cut(message.Key), Cut(message.Value) ?? [], reason);
        refusals.DeadLetters++;
    }

    private void Refuse(Message<byte[]?, byte[]?> message, string key, string reason)
    {
        AddDeadLetter(message, reason);
        refusedSinceRestore++;
        if (Repeats.IsWorthANotice(refusedSinceRestore))
        {
            var text = $"The message at partition {partition}, offset {offsetInHand} is rejected: {reason}.";
            forSink.Add(
                new Notice
                {
                    Key = key,
                    Kind = NoticeKind.Rejected,
                    Message = text,
                }
            );
        }
    }

    /// <summary>Every partition has every portfolio, so most rightly find none of its positions.</summary>
    private bool IsOfAnotherPartition(MonitorRecord record) =>
        record is Notice { Kind: NoticeKind.Portfolio }
        && monitors.Find(record.Key) is null
        && run.Sites?.HasSeen(record.Key) == true;

    private void Route(MonitorRecord record)
    {
        if (IsOfAnotherPartition(record))
        {
            return;
        }

        forSink.Add(record);
        if (TopicOf(record) is { } topic)
        {
            logs.Outputs[topic].Add(offsetInHand, Encoding.UTF8.GetBytes(record.Key), RecordJson.ToUtf8(record));
        }
    }

    private string? TopicOf(MonitorRecord record) =>
        record switch
        {
            Alert or EpisodeRecord => options.AlertsTopicKinds.HasFlag(record.Kinds) ? options.AlertsTopic : null,
            _ when (record.Kinds & options.EstimatesTopicKinds) != 0 => options.EstimatesTopic,
            _ => null,
        };
}
