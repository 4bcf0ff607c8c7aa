using StreamEvt.Json;

namespace StreamEvt.Kafka;

/// <summary>
/// Turns Kafka messages into readings. One that cannot be read gives a rejected reading and a reason, never a value.
/// </summary>
internal sealed class MessageReader(ReadingFields fields)
{
    public const int LargestMessage = 1 << 16;

    // A little short of the last year that a DateTimeOffset can hold.
    private const long LatestUnixMs = 250_000_000_000_000;

    private readonly ReadingJson json = new(fields);

    /// <summary>One reading for each field of values, valid until the next call.</summary>
    public ReadOnlySpan<Reading> Read(Message<byte[]?, byte[]?> message, out string? reason)
    {
        var value = message.Value is { Length: <= LargestMessage } ? message.Value : [];
        var readings = json.ReadAll(value, message.Key, TimeOf(message.Timestamp), out reason);
        if (message.Value is null)
        {
            reason = "the message is a tombstone";
        }
        else if (message.Value.Length > LargestMessage)
        {
            reason = $"the message has {message.Value.Length} bytes, and a reading may have {LargestMessage}";
        }

        return readings;
    }

    private static DateTimeOffset? TimeOf(Timestamp stamp) =>
        stamp is { Type: not TimestampType.NotAvailable, UnixTimestampMs: >= 0 and < LatestUnixMs }
            ? DateTimeOffset.FromUnixTimeMilliseconds(stamp.UnixTimestampMs)
            : null;
}
