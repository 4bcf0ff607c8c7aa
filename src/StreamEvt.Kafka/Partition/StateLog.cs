using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using Parts = System.Collections.Generic.Dictionary<(string Key, int Part), byte[]?>;

namespace StreamEvt.Kafka;

/// <summary>
/// One input partition's state in the compacted topic. The marker's message key is the owner; a series' is
/// <c>owner/part/key</c>, and its value is the 32-bit number of parts and then that part of its snapshot.
/// </summary>
internal sealed class StateLog(string owner, TopicPartition target)
{
    // Well below the brokers' usual limit of a megabyte a message.
    private const int PartLength = 500_000;
    private const int HeaderLength = sizeof(int);
    private const int TooManyParts = 5000;

    private readonly string seriesPrefix = $"{owner}/";

    // How many parts are stored of each series that has several, so that those it no longer needs can be deleted.
    private readonly Dictionary<string, int> longSeries = [];

    public TopicPartition Target => target;

    /// <summary>Loads the last whole checkpoint, and returns its marker; null if there is none.</summary>
    public Marker? Restore(IEnumerable<Message<byte[]?, byte[]?>> messages, MonitorSet monitors)
    {
        var settled = new Parts();
        var unsettled = new Parts();
        if (Scan(messages, settled, unsettled) is not { } lastMarker)
        {
            return null;
        }

        var marker = Marker.Read(lastMarker);
        var keys = settled.Keys.Where(place => place.Part == 0).Select(place => place.Key);
        monitors.Restore(
            new Checkpoint(marker.Shared, keys.Select(key => KeyValuePair.Create(key, Join(settled, key))))
        );
        if (monitors.Monitors.Count != marker.Keys)
        {
            throw new SnapshotException(
                $"The checkpoint has {marker.Keys} keys and the topic holds {monitors.Monitors.Count}. "
                    + "It must be compacted, and never deleted by age or size."
            );
        }

        // What follows the marker is from a checkpoint that never ended, so the next one writes those keys again.
        foreach (var (key, _) in unsettled.Keys)
        {
            monitors.MarkChanged(key);
        }

        return marker;
    }

    public void SendSeries(TransactionalWriter writer, Checkpoint checkpoint)
    {
        foreach (var (key, snapshot) in checkpoint.Series)
        {
            var parts = ((snapshot?.Length ?? 0) + PartLength - 1) / PartLength;
            longSeries.Remove(key, out var partsBefore);
            if (parts > 1)
            {
                longSeries[key] = parts;
            }

            // A null value deletes a part that is no longer needed, or the one part of a series that is gone.
            var messages = Math.Max(Math.Max(parts, partsBefore), 1);
            for (var part = 0; part < messages; part++)
            {
                Send(writer, $"{seriesPrefix}{part}/{key}", part < parts ? Cut(snapshot, part, parts) : null);
            }
        }
    }

    public void SendMarker(TransactionalWriter writer, Marker marker) => Send(writer, owner, marker.ToBytes());

    private static byte[] Cut(ReadOnlySpan<byte> snapshot, int part, int parts)
    {
        var start = part * PartLength;
        var length = Math.Min(PartLength, snapshot.Length - start);
        var value = new byte[HeaderLength + length];
        BinaryPrimitives.WriteInt32LittleEndian(value, parts);
        snapshot.Slice(start, length).CopyTo(value.AsSpan(HeaderLength));
        return value;
    }

    /// <summary>A series' snapshot; null if it was deleted. A missing part fails the snapshot's own check.</summary>
    private static byte[]? Join(Parts stored, string key)
    {
        if (stored[(key, 0)] is not { } first)
        {
            return null;
        }

        var parts = first.Length < HeaderLength ? 0 : BinaryPrimitives.ReadInt32LittleEndian(first);
        if (parts is <= 0 or >= TooManyParts)
        {
            throw SnapshotException.Damaged();
        }

        var snapshot = new List<byte>();
        for (var part = 0; part < parts; part++)
        {
            if (stored.GetValueOrDefault((key, part)) is { Length: >= HeaderLength } value)
            {
                snapshot.AddRange(value.AsSpan(HeaderLength));
            }
        }

        return [.. snapshot];
    }

    /// <summary>
    /// Sorts the parts into those before the last marker and those after it, and returns that marker.
    /// </summary>
    private byte[]? Scan(IEnumerable<Message<byte[]?, byte[]?>> messages, Parts settled, Parts unsettled)
    {
        byte[]? lastMarker = null;
        foreach (var message in messages)
        {
            var name = Encoding.UTF8.GetString(message.Key ?? []);
            if (name == owner)
            {
                foreach (var (place, value) in unsettled)
                {
                    settled[place] = value;
                }

                unsettled.Clear();
                lastMarker = message.Value;
            }
            else if (ParseName(name) is var (key, part))
            {
                unsettled[(key, part)] = message.Value;
                if (part > 0)
                {
                    longSeries[key] = Math.Max(part + 1, longSeries.GetValueOrDefault(key));
                }
            }
        }

        return lastMarker;
    }

    /// <summary>Null for a name that is not one of this owner's series.</summary>
    private (string Key, int Part)? ParseName(string name) =>
        name.StartsWith(seriesPrefix, StringComparison.Ordinal)
        && name[seriesPrefix.Length..].Split('/', 2) is [var digits, var key]
        && int.TryParse(digits, CultureInfo.InvariantCulture, out var part)
            ? (key, part)
            : null;

    private void Send(TransactionalWriter writer, string name, byte[]? value) =>
        writer.Send(target, new() { Key = Encoding.UTF8.GetBytes(name), Value = value });
}
