using System.Globalization;
using System.Text;
using StreamEvt.State;

namespace StreamEvt.Kafka;

/// <summary>Where an input partition's outputs to one topic go, and the offset after which a replay might repeat them.</summary>
internal struct OutputPlace : ISyncable
{
    public string Topic;
    public int Partition;
    public long ScanFrom;

    public readonly TopicPartition Target => new(Topic, Partition);

    public void Sync(StateCodec codec)
    {
        Topic ??= "";
        codec.Sync(ref Topic);
        codec.Sync(ref Partition);
        codec.Sync(ref ScanFrom);
    }
}

/// <summary>
/// The outputs of one input partition to one topic. Each carries the offset that gave it and its rank among that
/// offset's outputs, so a replay after a crash can leave out those that are there already.
/// </summary>
internal sealed class OutputLog(string owner, OutputPlace place)
{
    private const string OwnerHeader = "streamevt-source";
    private const string OffsetHeader = "streamevt-offset";
    private const string RankHeader = "streamevt-rank";

    private readonly byte[] ownerBytes = Encoding.UTF8.GetBytes(owner);
    private readonly List<Message<byte[]?, byte[]?>> pending = [];
    private (long Offset, long Rank) published = (-1, 0),
        latest = (-1, 0);

    public OutputPlace Place => place;

    public int Pending => pending.Count;

    /// <summary>Takes note of a message that is in the topic.</summary>
    public void Recall(Message<byte[]?, byte[]?> message)
    {
        long Number(string header) =>
            message.Headers.TryGetLastBytes(header, out var text)
            && long.TryParse(text, CultureInfo.InvariantCulture, out var number)
                ? number
                : -1;
        if (message.Headers.TryGetLastBytes(OwnerHeader, out var source) && source.AsSpan().SequenceEqual(ownerBytes))
        {
            published = (Number(OffsetHeader), Number(RankHeader));
        }
    }

    /// <summary>Queues an output, unless it is in the topic already.</summary>
    public void Add(long offset, byte[]? key, byte[]? value, string? reason = null)
    {
        latest = (offset, offset == latest.Offset ? latest.Rank + 1 : 0);
        if (latest.CompareTo(published) <= 0)
        {
            return;
        }

        var headers = new Headers
        {
            { OwnerHeader, ownerBytes },
            { OffsetHeader, Digits(offset) },
            { RankHeader, Digits(latest.Rank) },
        };
        if (reason is not null)
        {
            headers.Add("reason", Encoding.UTF8.GetBytes(reason));
        }

        pending.Add(
            new()
            {
                Key = key,
                Value = value,
                Headers = headers,
            }
        );
    }

    public void Send(TransactionalWriter writer)
    {
        foreach (var message in pending)
        {
            writer.Send(place.Target, message, offset => place.ScanFrom = Math.Max(place.ScanFrom, offset + 1));
        }

        pending.Clear();
    }

    private static byte[] Digits(long number) => Encoding.ASCII.GetBytes(number.ToString(CultureInfo.InvariantCulture));
}
