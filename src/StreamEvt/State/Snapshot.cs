using System.Buffers.Binary;
using System.Numerics;

namespace StreamEvt.State;

/// <summary>
/// Owns the layout of a snapshot: <c>SEVT</c>, a 16-bit version, the settings as text, the fields, and a CRC-32C of
/// all that. Numbers are little-endian, and from version 2 on they are packed. A change to any <c>Sync</c> method needs a new version and a migration.
/// </summary>
public static class Snapshot
{
    internal const ushort Version = 2;

    private const int HeaderLength = 6;
    private const int ChecksumLength = 4;

    // A writer that has grown past this is not kept for the next snapshot.
    private const int LargestKept = 1 << 16;

    [ThreadStatic]
    private static ByteWriter? idle;

    private static ReadOnlySpan<byte> Magic => "SEVT"u8;

    /// <summary>The fields that <paramref name="sync"/> lists, under settings that a reader must match.</summary>
    public static byte[] Write(string settings, Action<StateCodec> sync)
    {
        ArgumentNullException.ThrowIfNull(sync);

        // One snapshot may hold others, so the thread's writer is taken for as long as it is in use.
        var output = idle ?? new();
        idle = null;
        output.Length = 0;
        output.Bytes(Magic);
        output.Fixed(Version, sizeof(ushort));
        var codec = new StateCodec(output, isPacked: true);
        codec.Sync(ref settings);
        sync(codec);
        output.Fixed(Checksum(output.Written.Span), ChecksumLength);
        idle = output.Length <= LargestKept ? output : null;
        return output.Written.ToArray();
    }

    /// <summary>Checks the whole snapshot before <paramref name="sync"/> touches any field.</summary>
    /// <exception cref="SnapshotException">It is damaged, of a newer version, or has other settings.</exception>
    public static void Read(ReadOnlyMemory<byte> snapshot, string settings, Action<StateCodec> sync)
    {
        ArgumentNullException.ThrowIfNull(sync);
        var bytes = snapshot.Span;
        if (bytes.Length < HeaderLength + ChecksumLength || !bytes.StartsWith(Magic))
        {
            throw new SnapshotException("This is not a StreamEvt snapshot.");
        }

        var version = BinaryPrimitives.ReadUInt16LittleEndian(bytes[Magic.Length..]);
        if (version > Version)
        {
            throw new SnapshotException(
                $"The snapshot has format version {version}, and this release reads up to version {Version}. Use a newer release."
            );
        }

        if (Checksum(bytes[..^ChecksumLength]) != BinaryPrimitives.ReadUInt32LittleEndian(bytes[^ChecksumLength..]))
        {
            throw SnapshotException.Damaged();
        }

        var codec = new StateCodec(snapshot[HeaderLength..^ChecksumLength], isPacked: version > 1)
        {
            Version = version,
        };
        var saved = "";
        codec.Sync(ref saved);
        if (saved != settings)
        {
            throw new SnapshotException(
                $"The snapshot was made with '{saved}', which does not fit '{settings}'. Use its settings, or start a new state."
            );
        }

        try
        {
            sync(codec);
        }
        catch (SnapshotException error) when (error.IsOfDamage)
        {
            throw OtherFields();
        }

        if (!codec.IsAtEnd)
        {
            throw OtherFields();
        }
    }

    /// <summary>The checksum has held, so the bytes are as they were written.</summary>
    private static SnapshotException OtherFields() =>
        new(
            "The snapshot has other fields than this program saves. If a stage of your own has changed its fields, give it a new name and start a new state."
        );

    private static uint Checksum(ReadOnlySpan<byte> bytes)
    {
        var crc = uint.MaxValue;
        for (; bytes.Length >= 8; bytes = bytes[8..])
        {
            crc = BitOperations.Crc32C(crc, BinaryPrimitives.ReadUInt64LittleEndian(bytes));
        }

        foreach (var rest in bytes)
        {
            crc = BitOperations.Crc32C(crc, rest);
        }

        return ~crc;
    }
}
