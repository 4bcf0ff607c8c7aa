using System.Buffers.Binary;
using System.Security.Cryptography;
using StreamEvt.State;

namespace StreamEvt.Kafka;

/// <summary>
/// The last message that was read, by which a topic is told from a new one of the same name. Brokers before 2.8 give
/// topics no id, and a mirror has another id for the same messages.
/// </summary>
internal struct Landmark : ISyncable
{
    public bool IsKnown;
    public long Offset;
    public long Fingerprint;

    public static Landmark Of(ConsumeResult<byte[]?, byte[]?> read)
    {
        var message = read.Message;
        var time = new byte[sizeof(long)];
        BinaryPrimitives.WriteInt64LittleEndian(time, message.Timestamp.UnixTimestampMs);
        var hash = SHA256.HashData([.. time, .. message.Key ?? [], .. message.Value ?? []]);
        return new()
        {
            IsKnown = true,
            Offset = read.Offset,
            Fingerprint = BinaryPrimitives.ReadInt64LittleEndian(hash),
        };
    }

    /// <summary>Only another message at the same offset proves anything, since compaction leaves gaps.</summary>
    public readonly bool IsContradictedBy(ConsumeResult<byte[]?, byte[]?> read) =>
        read.Offset == Offset && Of(read).Fingerprint != Fingerprint;

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref IsKnown);
        codec.Sync(ref Offset);
        codec.Sync(ref Fingerprint);
    }
}
