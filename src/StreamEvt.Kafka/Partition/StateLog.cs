using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using StreamEvt.State;

namespace StreamEvt.Kafka;

/// <summary>The last message of a checkpoint: where to go on reading, and what the checkpoint holds.</summary>
internal sealed class Marker
{
    private const string Settings = "kafka marker";

    public long NextOffset,
        Keys;
    public byte[] Shared = [];

    public List<OutputPlace> Outputs { get; } = [];

    public static Marker Read(byte[] bytes)
    {
        var marker = new Marker();
        Snapshot.Read(bytes, Settings, marker.Sync);
        return marker;
    }

    public byte[] ToBytes() => Snapshot.Write(Settings, Sync);

    private void Sync(StateCodec codec)
    {
        codec.Sync(ref NextOffset);
        codec.Sync(ref Keys);
        codec.Sync(ref Shared);
        codec.Sync(Outputs);
    }
}

/// <summary>
/// One input partition's state in the compacted topic. The marker's message key is the owner; a series' is
/// <c>owner/part/key</c>, and its value is the 32-bit number of parts and then that part of its snapshot.
/// </summary>
internal sealed class StateLog(string owner, TopicPartition target)
{
    // Well below the brokers' usual limit of a megabyte a message.
    private const int PartLength = 500_000;

    private readonly Dictionary<string, int> longSeries = [];

    public TopicPartition Target => target;

    /// <summary>Loads the last whole checkpoint, and returns its marker; null if there is none.</summary>
    /// <remarks>What follows the marker is from a checkpoint that never ended. Those keys are written again with the next one.</remarks>
    public Marker? Restore(IEnumerable<Message<byte[]?, byte[]?>> messages, MonitorSet monitors)
    {
        var (settled, unsettled, prefix) = (
            new Dictionary<(string Key, int Part), byte[]?>(),
            new Dictionary<(string Key, int Part), byte[]?>(),
            $"{owner}/"
        );
        byte[]? last = null;
        foreach (var message in messages)
        {
            var name = Encoding.UTF8.GetString(message.Key ?? []);
            if (name == owner)
            {
                foreach (var (place, bytes) in unsettled)
                {
                    settled[place] = bytes;
                }

                unsettled.Clear();
                last = message.Value;
            }
            else if (
                name.StartsWith(prefix, StringComparison.Ordinal)
                && name[prefix.Length..].Split('/', 2) is [var digits, var key]
                && int.TryParse(digits, CultureInfo.InvariantCulture, out var part)
            )
            {
                unsettled[(key, part)] = message.Value;
                if (part > 0)
                {
                    longSeries[key] = Math.Max(part + 1, longSeries.GetValueOrDefault(key));
                }
            }
        }

        if (last is null)
        {
            return null;
        }

        var marker = Marker.Read(last);
        byte[] Join(string key, byte[] first) =>
            first.Length < 4 || BinaryPrimitives.ReadInt32LittleEndian(first) is not (> 0 and < 5000 and var parts)
                ? throw SnapshotException.Damaged()
                :
                [
                    .. Enumerable
                        .Range(0, parts)
                        .SelectMany(part =>
                            settled.GetValueOrDefault((key, part)) is { Length: >= 4 } bytes ? bytes[4..] : []
                        ),
                ];
        monitors.Restore(
            new Checkpoint(
                marker.Shared,
                settled
                    .Where(entry => entry.Key.Part == 0)
                    .Select(entry =>
                        KeyValuePair.Create(entry.Key.Key, entry.Value is { } first ? Join(entry.Key.Key, first) : null)
                    )
            )
        );
        if (monitors.Monitors.Count != marker.Keys)
        {
            throw new SnapshotException(
                $"The checkpoint has {marker.Keys} keys and the topic holds {monitors.Monitors.Count}. It must be compacted, and never deleted by age or size."
            );
        }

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
            longSeries.Remove(key, out var before);
            if (parts > 1)
            {
                longSeries[key] = parts;
            }

            for (var part = 0; part < Math.Max(Math.Max(parts, before), 1); part++)
            {
                byte[]? value =
                    part < parts
                        ?
                        [
                            0,
                            0,
                            0,
                            0,
                            .. snapshot.AsSpan(
                                part * PartLength,
                                Math.Min(PartLength, (snapshot?.Length ?? 0) - part * PartLength)
                            ),
                        ]
                        : null;
                if (value is not null)
                {
                    BinaryPrimitives.WriteInt32LittleEndian(value, parts);
                }

                writer.Send(target, new() { Key = Encoding.UTF8.GetBytes($"{owner}/{part}/{key}"), Value = value });
            }
        }
    }

    public void SendMarker(TransactionalWriter writer, Marker marker) =>
        writer.Send(target, new() { Key = Encoding.UTF8.GetBytes(owner), Value = marker.ToBytes() });
}
