using System.Text;
using StreamEvt.Json;

namespace StreamEvt.Kafka;

/// <summary>Takes each message to its monitor or the dead letters, and each record to its topic and the sink.</summary>
internal sealed class RecordRouter
{
    private readonly KafkaMonitorOptions options;
    private readonly int partition;
    private readonly MonitorSet monitors;
    private readonly PartitionLogs logs;
    private readonly MessageReader reader;
    private readonly List<MonitorRecord> forSink = [];

    // Made once, so that no message allocates a delegate.
    private readonly Action<MonitorRecord> route;
    private long offsetInHand;

    public RecordRouter(KafkaMonitorOptions options, int partition, MonitorSet monitors, PartitionLogs logs)
    {
        this.options = options;
        this.partition = partition;
        this.monitors = monitors;
        this.logs = logs;
        reader = new(options.Fields);
        route = Route;
    }

    public long DeadLetters { get; private set; }

    /// <summary>How many records wait for the sink, and outputs for their topics.</summary>
    public int Waiting => forSink.Count + logs.Pending;

    public void Take(Message<byte[]?, byte[]?> message, long offset)
    {
        offsetInHand = offset;
        var reading = reader.Read(message, out var reason);
        if (reason is not null)
        {
            Refuse(message, reading.Key, reason);
        }

        // Rubbish counts against a series that exists, and starts none.
        if (reason is null || monitors.Find(reading.Key) is not null)
        {
            monitors.Observe(reading, route);
        }
    }

    /// <summary>Hands over the records that wait for the sink.</summary>
    public MonitorRecord[] TakeRecords()
    {
        var records = forSink.ToArray();
        forSink.Clear();
        return records;
    }

    private static byte[]? Cut(byte[]? bytes) => bytes?[..Math.Min(bytes.Length, MessageReader.LargestMessage)];

    private void Refuse(Message<byte[]?, byte[]?> message, string key, string reason)
    {
        logs.Outputs[options.DeadLetterTopic].Add(offsetInHand, Cut(message.Key), Cut(message.Value) ?? [], reason);
        DeadLetters++;
        if (Repeats.IsWorthANotice(DeadLetters))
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

    private void Route(MonitorRecord record)
    {
        forSink.Add(record);
        if (TopicOf(record) is { } topic)
        {
            logs.Outputs[topic].Add(offsetInHand, Encoding.UTF8.GetBytes(record.Key), RecordJson.ToUtf8(record));
        }
    }

    private string? TopicOf(MonitorRecord record) =>
        record switch
        {
            Alert => options.AlertsTopic,
            _ when (record.Kinds & options.EstimatesTopicKinds) != 0 => options.EstimatesTopic,
            _ => null,
        };
}
