using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace StreamEvt.State;

/// <summary>Reads what a <see cref="ByteWriter"/> wrote. Bytes that end too soon are damaged.</summary>
internal struct ByteReader
{
    private readonly byte[] buffer;
    private readonly int end;
    private int next;

    public ByteReader(ReadOnlyMemory<byte> bytes)
    {
        var segment = MemoryMarshal.TryGetArray(bytes, out var own) ? own : bytes.ToArray();
        buffer = segment.Array ?? [];
        next = segment.Offset;
        end = segment.Offset + segment.Count;
    }

    public readonly int Left => end - next;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<byte> Bytes(int length)
    {
        if ((uint)length > (uint)Left)
        {
            throw SnapshotException.Damaged();
        }

        next += length;
        return new(buffer, next - length, length);
    }

    public byte Byte() => Bytes(1)[0];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Fixed() => BinaryPrimitives.ReadInt64LittleEndian(Bytes(sizeof(long)));

    /// <inheritdoc cref="ByteWriter.Whole"/>
    public long Whole()
    {
        var bits = 0UL;
        for (var shift = 0; shift < 64; shift += 7)
        {
            var part = Byte();
            bits |= (part & 0x7FUL) << shift;
            if (part < 0x80)
            {
                return (long)(bits >> 1) ^ -(long)(bits & 1);
            }
        }

        throw SnapshotException.Damaged();
    }

    /// <inheritdoc cref="ByteWriter.Trimmed"/>
    public ulong Trimmed()
    {
        var bits = 0UL;
        foreach (var part in Bytes(Byte()))
        {
            bits = (bits >> 8) | ((ulong)part << 56);
        }

        return bits;
    }
}
