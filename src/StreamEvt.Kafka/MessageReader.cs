using StreamEvt.Json;

namespace StreamEvt.Kafka;

/// <summary>Turns Kafka messages into readings. One that cannot be read gives a rejected reading and a reason, never a value.</summary>
internal sealed class MessageReader(ReadingFields fields)
{
    public const int LargestMessage = 1 << 16;

    private readonly ReadingJson json = new(fields);

    public Reading Read(Message<byte[]?, byte[]?> message, out string? reason)
    {
        var known =
            message.Timestamp is
            { Type: not TimestampType.NotAvailable, UnixTimestampMs: >= 0 and < 250_000_000_000_000 };
        var time = known
            ? DateTimeOffset.FromUnixTimeMilliseconds(message.Timestamp.UnixTimestampMs)
            : (DateTimeOffset?)null;
        var reading = json.Read(
            message.Value is { Length: <= LargestMessage } ? message.Value : [],
            message.Key,
            time,
            out reason
        );
        if (message.Value is null)
        {
            reason = "the message is a tombstone";
        }
        else if (message.Value.Length > LargestMessage)
        {
            reason = $"the message has {message.Value.Length} bytes, and a reading may have {LargestMessage}";
        }

        return reading;
    }
}
