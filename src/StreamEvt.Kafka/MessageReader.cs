using StreamEvt.Json;

namespace StreamEvt.Kafka;

/// <summary>
/// Turns Kafka messages into readings. One that cannot be read gives a rejected reading and a reason, never a value.
/// </summary>
internal sealed class MessageReader(string topic, ReadingFields fields, ReadingDeserializer? deserializer)
{
    public const int LargestMessage = 1 << 16;

    // A little short of the last year that a DateTimeOffset can hold.
    private const long LatestUnixMs = 250_000_000_000_000;

    private readonly ReadingJson json = new(fields);

    /// <summary>One reading for each field of values, valid until the next call.</summary>
    /// <exception cref="KafkaException">The deserializer has failed for now.</exception>
    public ReadOnlySpan<Reading> Read(Message<byte[]?, byte[]?> message, out string? reason)
    {
        if (deserializer is not null && message.Value is not null)
        {
            return Deserialize(deserializer, message, out reason);
        }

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

    private ReadOnlySpan<Reading> Deserialize(
        ReadingDeserializer read,
        Message<byte[]?, byte[]?> message,
        out string? reason
    )
    {
        try
        {
            reason = null;
            return read(topic, message).ToArray();
        }
        catch (Exception error) when (error is FormatException or InvalidDataException or EndOfStreamException)
        {
            reason = $"the deserializer says: {Show.Text(error.Message).TrimEnd('.')}";

            // An empty message is rejected too, and counts against the series that its key names.
            return json.ReadAll([], message.Key, null, out _);
        }
        catch (Exception error)
        {
            var cause = $"The deserializer failed with {error.GetType().Name}: {Show.Text(error.Message)}";
            throw new KafkaException(new Error(ErrorCode.Local_ValueDeserialization, cause), error);
        }
    }
}
