using System.Security.Cryptography;
using System.Text;

namespace StreamEvt.Mqtt;

/// <summary>
/// Knows the messages that a broker sends again because their acknowledgement did not reach it. Such a message is
/// flagged as a duplicate, and has the packet identifier, topic and payload that it had before.
/// </summary>
internal sealed class Redeliveries
{
    private const long IdentifierBits = ushort.MaxValue;

    private readonly long[] marks = new long[IdentifierBits + 1];

    /// <summary>A hash of the message, with the packet identifier as its lowest bits.</summary>
    public static long MarkOf(ushort identifier, string topic, ReadOnlySpan<byte> payload)
    {
        var hash = SHA256.HashData([.. Encoding.UTF8.GetBytes(topic), 0, .. payload]);
        return (BitConverter.ToInt64(hash) & ~IdentifierBits) | identifier;
    }

    public bool Knows(long mark) => marks[mark & IdentifierBits] == mark;

    public void Note(long mark) => marks[mark & IdentifierBits] = mark;
}
