using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Text;

namespace StreamEvt.State;

/// <summary>
/// Moves fields to or from bytes, exactly. A type lists its fields once, in a <see cref="ISyncable.Sync"/> method
/// that serves both directions, so saving and loading cannot drift apart.
/// </summary>
public sealed class StateCodec
{
    private readonly ByteWriter? output;

    // Packed numbers take only the bytes that they need. Otherwise each takes eight, which is quicker.
    private readonly bool isPacked;
    private ByteReader input;

    internal StateCodec(ByteWriter output, bool isPacked)
    {
        this.output = output;
        this.isPacked = isPacked;
    }

    internal StateCodec(ReadOnlyMemory<byte> input, bool isPacked)
    {
        this.input = new(input);
        this.isPacked = isPacked;
    }

    /// <summary>Whether fields are being read from a snapshot. Otherwise they are being saved, and must not change.</summary>
    public bool IsLoading => output is null;

    /// <summary>The format of the bytes. Fields that it lacks keep the values that they start with.</summary>
    public int Version { get; internal init; } = Snapshot.Version;

    internal bool IsAtEnd => input.Left == 0;

    /// <summary>Saves or loads a field.</summary>
    public void Sync(ref long value)
    {
        if (output is null)
        {
            value = isPacked ? input.Whole() : input.Fixed();
        }
        else if (isPacked)
        {
            output.Whole(value);
        }
        else
        {
            output.Fixed((ulong)value, sizeof(long));
        }
    }

    /// <inheritdoc cref="Sync(ref long)"/>
    public void Sync(ref int value) => value = checked((int)Pass(value));

    /// <inheritdoc cref="Sync(ref long)"/>
    public void Sync(ref double value)
    {
        if (output is null)
        {
            value = BitConverter.UInt64BitsToDouble(isPacked ? input.Trimmed() : (ulong)input.Fixed());
        }
        else if (isPacked)
        {
            output.Trimmed(BitConverter.DoubleToUInt64Bits(value));
        }
        else
        {
            output.Fixed(BitConverter.DoubleToUInt64Bits(value), sizeof(double));
        }
    }

    /// <inheritdoc cref="Sync(ref long)"/>
    public void Sync(ref bool value) => value = PassByte(value ? 1 : 0) != 0;

    /// <inheritdoc cref="Sync(ref long)"/>
    public void Sync(ref string value)
    {
        if (output is null)
        {
            value = Encoding.UTF8.GetString(input.Bytes(Length(0)));
            return;
        }

        var length = Length(Encoding.UTF8.GetByteCount(value));
        output.Length += Encoding.UTF8.GetBytes(value, output.Room(length));
    }

    /// <inheritdoc cref="Sync(ref long)"/>
    public void Sync(ref byte[] bytes)
    {
        ArgumentNullException.ThrowIfNull(bytes);
        var length = Length(bytes.Length);
        if (IsLoading)
        {
            bytes = new byte[length];
        }

        Copy(bytes);
    }

    /// <summary>Saves or loads values whose number is fixed.</summary>
    public void Sync(Span<double> values)
    {
        if (!isPacked || values.Length <= 1)
        {
            SyncEach(values);
        }
        else if (output is null)
        {
            PackedValues.Read(ref input, values);
        }
        else
        {
            PackedValues.Write(output, values);
        }
    }

    /// <summary>Saves or loads the length of a list, and then each item.</summary>
    public void Sync<T>(List<T> items)
        where T : struct, ISyncable
    {
        ArgumentNullException.ThrowIfNull(items);
        CollectionsMarshal.SetCount(items, Length(items.Count));
        foreach (ref var item in CollectionsMarshal.AsSpan(items))
        {
            item.Sync(this);
        }
    }

    /// <summary>Saves or loads the length of a list, and then each value.</summary>
    public void Sync(List<double> values)
    {
        ArgumentNullException.ThrowIfNull(values);
        CollectionsMarshal.SetCount(values, Count(values.Count));
        Sync(CollectionsMarshal.AsSpan(values));
    }

    /// <summary>Syncs a part that holds only under its name. One that was saved under another is dropped.</summary>
    internal void SyncNamed(string name, Action<StateCodec>? sync)
    {
        var saved = name;
        Sync(ref saved);
        if (output is null)
        {
            var length = BinaryPrimitives.ReadInt32LittleEndian(input.Bytes(sizeof(int)));
            var after = input;
            after.Bytes(length);
            if (saved == name && length > 0)
            {
                sync?.Invoke(this);
            }

            input = after;
            return;
        }

        // The part's length stands before it, and is filled in afterwards.
        output.Fixed(0, sizeof(int));
        var start = output.Length;
        sync?.Invoke(this);
        BinaryPrimitives.WriteInt32LittleEndian(output.Written.Span[(start - sizeof(int))..], output.Length - start);
    }

    /// <summary>Lanes are often zero or come in like pairs. So a byte says which differ from the one before, and those follow.</summary>
    internal void Sync(ref Vector256<float> lanes)
    {
        var bits = lanes.AsUInt32();
        var shifted = Vector256.Shuffle(bits, Vector256.Create(uint.MaxValue, 0, 1, 2, 3, 4, 5, 6));
        var changes = PassByte((int)~Vector256.Equals(bits, shifted).ExtractMostSignificantBits());
        Span<uint> each = stackalloc uint[Vector256<uint>.Count];
        bits.CopyTo(each);
        var latest = 0U;
        for (var lane = 0; lane < each.Length; lane++)
        {
            latest = (changes & (1 << lane)) == 0 ? latest : PassWord(each[lane]);
            each[lane] = latest;
        }

        lanes = Vector256.Create<uint>(each).AsSingle();
    }

    internal void Restart(ReadOnlyMemory<byte> bytes) => input = new(bytes);

    internal void Sync(ref Vector256<double> lanes)
    {
        var bits = lanes.AsSingle();
        Sync(ref bits);
        lanes = bits.AsDouble();
    }

    internal void Sync(ref TailStatus value) => value = (TailStatus)Pass((long)value);

    /// <summary>Syncs a number of items, which on loading cannot be more than the bytes that are left.</summary>
    internal int Length(int count) => Bounded(count, input.Left);

    /// <summary>Syncs a number of values for <see cref="Sync(Span{double})"/>, of which each takes at least a bit.</summary>
    internal int Count(int count) => Bounded(count, Math.Min(8L * input.Left, int.MaxValue));

    private int Bounded(int count, long most)
    {
        var length = Pass(count);
        var isPossible = length >= 0 && (!IsLoading || length <= most);
        return isPossible ? (int)length : throw SnapshotException.Damaged();
    }

    private void SyncEach(Span<double> values)
    {
        if (!isPacked && BitConverter.IsLittleEndian)
        {
            Copy(MemoryMarshal.AsBytes(values));
            return;
        }

        foreach (ref var value in values)
        {
            Sync(ref value);
        }
    }

    private long Pass(long value)
    {
        Sync(ref value);
        return value;
    }

    private int PassByte(int value)
    {
        output?.Fixed((byte)value, 1);
        return IsLoading ? input.Byte() : value;
    }

    private uint PassWord(uint value)
    {
        output?.Fixed(value, sizeof(uint));
        return IsLoading ? BinaryPrimitives.ReadUInt32LittleEndian(input.Bytes(sizeof(uint))) : value;
    }

    private void Copy(Span<byte> bytes)
    {
        if (output is null)
        {
            input.Bytes(bytes.Length).CopyTo(bytes);
        }
        else
        {
            output.Bytes(bytes);
        }
    }
}
