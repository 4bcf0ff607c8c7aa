using System.Security.Cryptography;
using System.Text;

namespace StreamEvt.Mqtt;

/// <summary>
/// A lasting session keeps the filters of earlier runs, and a broker may send a message once for each that matches.
/// The copies come in a row, and differ only in their subscription's identifier.
/// </summary>
internal sealed class Copies
{
    private const uint LargestIdentifier = 268_435_455;

    private readonly HashSet<uint> identifiers = [];
    private MqttMessage? last;

    /// <summary>The same filters get the same identifier in every run.</summary>
    public static uint IdentifierOf(IEnumerable<string> filters)
    {
        var hash = SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\0', filters.Order(StringComparer.Ordinal))));
        return 1 + BitConverter.ToUInt32(hash) % LargestIdentifier;
    }

    public bool IsCopy(MqttMessage message, uint identifier)
    {
        var isAlike =
            last is { } before
            && before.Topic == message.Topic
            && before.Payload.Span.SequenceEqual(message.Payload.Span);
        if (isAlike && identifiers.Add(identifier))
        {
            return true;
        }

        last = message;
        identifiers.Clear();
        identifiers.Add(identifier);
        return false;
    }
}
