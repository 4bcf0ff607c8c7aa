using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace StreamEvt.State;

/// <summary>Appends numbers to a buffer that grows. <see cref="ByteReader"/> reads each form back.</summary>
internal sealed class ByteWriter
{
    private byte[] buffer = new byte[256];

    /// <summary>How many bytes are written. Lowering it takes the later ones back.</summary>
    public int Length { get; set; }

    public Memory<byte> Written => buffer.AsMemory(0, Length);

    /// <summary>Room after the written bytes, which stays unwritten until <see cref="Length"/> is raised.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<byte> Room(int length)
    {
        if (length > buffer.Length - Length)
        {
            Grow(length);
        }

        return buffer.AsSpan(Length, length);
    }

    public void Bytes(ReadOnlySpan<byte> bytes)
    {
        bytes.CopyTo(Room(bytes.Length));
        Length += bytes.Length;
    }

    /// <summary>The lowest bytes of a number, the least significant first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Fixed(ulong bits, int bytes)
    {
        BinaryPrimitives.WriteUInt64LittleEndian(Room(sizeof(ulong)), bits);
        Length += bytes;
    }

    /// <summary>Seven bits a byte, with the sign in the lowest bit, as in Protocol Buffers.</summary>
    public void Whole(long value)
    {
        var bits = (ulong)((value << 1) ^ (value >> 63));
        for (; bits >= 0x80; bits >>= 7)
        {
            Fixed(bits | 0x80, 1);
        }

        Fixed(bits, 1);
    }

    /// <summary>A count, and then so many of the highest bytes. The others are zero.</summary>
    public void Trimmed(ulong bits)
    {
        var zeros = BitOperations.TrailingZeroCount(bits) / 8;
        Fixed((ulong)(sizeof(ulong) - zeros), 1);
        Fixed(bits >> (8 * zeros), sizeof(ulong) - zeros);
    }

    private void Grow(int length) =>
        Array.Resize(
            ref buffer,
            Math.Max(checked(Length + length), (int)Math.Min(2L * buffer.Length, Array.MaxLength))
        );
}
