using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace StreamEvt.State;

/// <summary>
/// Stores values exactly, in only the bits in which they differ. The layout is the width, the form of the keys, the
/// least key, and each key's distance from it. Values that share too little are stored whole, after a width of 64.
/// </summary>
internal static class PackedValues
{
    private const int Whole = 64;

    // With the seven bits that may be waiting, a distance still fits one word.
    private const int Widest = 56;
    private const ulong Magnitude = long.MaxValue;

    [MethodImpl(HotPath.Options)]
    public static void Write(ByteWriter output, ReadOnlySpan<double> values)
    {
        var keys = Keys.For(values);
        var (least, most) = (ulong.MaxValue, 0UL);
        foreach (var value in values)
        {
            var key = keys.Of(value);
            least = Math.Min(least, key);
            most = Math.Max(most, key);
        }

        var width = BitOperations.Log2(most - least) + 1;
        if (width > Widest)
        {
            WriteWhole(output, values);
            return;
        }

        output.Fixed((ulong)width, 1);
        output.Fixed((ulong)keys.Zeros, 1);
        output.Fixed((ulong)keys.SignBits, 1);
        output.Whole((long)least);
        var length = BytesFor(values.Length, width);
        var room = output.Room(length + sizeof(ulong));
        var waiting = 0UL;
        var waitingBits = 0;
        foreach (var value in values)
        {
            waiting |= (keys.Of(value) - least) << waitingBits;
            waitingBits += width;
            BinaryPrimitives.WriteUInt64LittleEndian(room, waiting);
            room = room[(waitingBits >> 3)..];
            waiting >>= waitingBits & ~7;
            waitingBits &= 7;
        }

        output.Length += length;
    }

    [MethodImpl(HotPath.Options)]
    public static void Read(ref ByteReader input, Span<double> values)
    {
        int width = input.Byte();
        if (width > Widest)
        {
            foreach (ref var value in values)
            {
                value = BitConverter.Int64BitsToDouble(input.Fixed());
            }

            return;
        }

        var keys = new Keys(Zeros: input.Byte(), SignBits: input.Byte());
        var least = (ulong)input.Whole();
        var bytes = input.Bytes(BytesFor(values.Length, width));
        var next = 0;
        var waiting = 0UL;
        var waitingBits = 0;
        foreach (ref var value in values)
        {
            for (; waitingBits < width; waitingBits += 8)
            {
                waiting |= (ulong)bytes[next++] << waitingBits;
            }

            value = keys.ValueOf(least + (waiting & ((1UL << width) - 1)));
            waiting >>= width;
            waitingBits -= width;
        }
    }

    private static void WriteWhole(ByteWriter output, ReadOnlySpan<double> values)
    {
        output.Fixed(Whole, 1);
        foreach (var value in values)
        {
            output.Fixed(BitConverter.DoubleToUInt64Bits(value), sizeof(double));
        }
    }

    private static int BytesFor(int values, int width) => checked((int)(((long)values * width + 7) / 8));

    /// <summary>A key is a value's magnitude without the low zeros that all share, and then its sign if any has one.</summary>
    private readonly record struct Keys(int Zeros, int SignBits)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Keys For(ReadOnlySpan<double> values)
        {
            var used = 0UL;
            foreach (var value in values)
            {
                used |= BitConverter.DoubleToUInt64Bits(value);
            }

            return new(BitOperations.TrailingZeroCount(used | ~Magnitude), (int)(used >> 63));
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public ulong Of(double value)
        {
            var bits = BitConverter.DoubleToUInt64Bits(value);
            return (((bits & Magnitude) >> Zeros) << SignBits) | (bits >> 63);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double ValueOf(ulong key) =>
            BitConverter.UInt64BitsToDouble(((key >> SignBits) << Zeros) | ((key & (ulong)SignBits) << 63));
    }
}
