using System.Globalization;
using System.Text;

namespace StreamEvt.Kafka;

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
    private (long Offset, long Rank) published = (-1, 0);
    private (long Offset, long Rank) latest = (-1, 0);

    public OutputPlace Place => place;

    public int Pending => pending.Count;

    /// <summary>Whether any message that was recalled is this input partition's own.</summary>
    public bool HasPublished => published.Offset >= 0;

    /// <summary>The owner that wrote a message; null for another program's.</summary>
    public static string? OwnerOf(Headers headers) =>
        headers.TryGetLastBytes(OwnerHeader, out var source) && source is not null
            ? Encoding.UTF8.GetString(source)
            : null;

    /// <summary>Takes note of the messages that are in the topic, in their order there.</summary>
    public void Recall(IEnumerable<ConsumeResult<byte[]?, byte[]?>> messages)
    {
        foreach (var headers in messages.Select(read => read.Message.Headers).Where(IsOwn))
        {
            published = (Number(headers, OffsetHeader), Number(headers, RankHeader));
        }
    }

    /// <summary>Queues an output, unless it is in the topic already.</summary>
    public void Add(long offset, byte[]? key, byte[]? value, string? reason = null)
    {
        var rank = offset == latest.Offset ? latest.Rank + 1 : 0;
        latest = (offset, rank);
        if (latest.CompareTo(published) <= 0)
        {
            return;
        }

        var headers = new Headers
        {
            { OwnerHeader, ownerBytes },
            { OffsetHeader, Digits(offset) },
            { RankHeader, Digits(rank) },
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
            writer.Send(place.Target, message, NoteStored);
        }

        pending.Clear();
    }

    private static byte[] Digits(long number) => Encoding.ASCII.GetBytes(number.ToString(CultureInfo.InvariantCulture));

    private static long Number(Headers headers, string name) =>
        headers.TryGetLastBytes(name, out var digits)
        && long.TryParse(digits, CultureInfo.InvariantCulture, out var number)
            ? number
            : -1;

    private bool IsOwn(Headers headers) =>
        headers.TryGetLastBytes(OwnerHeader, out var source) && source.AsSpan().SequenceEqual(ownerBytes);

    /// <summary>Reports come in the order of sending. The offset goes back if the topic was made anew.</summary>
    private void NoteStored(long offset)
    {
        place.ScanFrom = offset + 1;
        place.FollowsOwn = true;
    }
}
