using System.Buffers;
using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Text;

namespace StreamEvt.State;

/// <summary>
/// Moves fields to or from little-endian bytes. A type lists its fields once, in a <see cref="ISyncable.Sync"/> method
/// that serves both directions, so saving and loading cannot drift apart.
/// </summary>
public sealed class StateCodec
{
    private readonly ArrayBufferWriter<byte>? output;
    private ReadOnlyMemory<byte> input;

    internal StateCodec(ArrayBufferWriter<byte> output) => this.output = output;

    internal StateCodec(ReadOnlyMemory<byte> input) => this.input = input;

    /// <summary>Whether fields are being read from a snapshot. Otherwise they are being saved, and must not change.</summary>
    public bool IsLoading => output is null;

    /// <summary>The format of the bytes. Fields that it lacks keep the values that they start with.</summary>
    public int Version { get; internal init; } = Snapshot.Version;

    internal bool IsAtEnd => input.IsEmpty;

    /// <summary>Saves or loads a field.</summary>
    public void Sync(ref long value)
    {
        if (output is null)
        {
            value = BinaryPrimitives.ReadInt64LittleEndian(Take(sizeof(long)));
            return;
        }

        BinaryPrimitives.WriteInt64LittleEndian(output.GetSpan(sizeof(long)), value);
        output.Advance(sizeof(long));
    }

    /// <inheritdoc cref="Sync(ref long)"/>
    public void Sync(ref int value) => value = checked((int)Pass(value));

    /// <inheritdoc cref="Sync(ref long)"/>
    public void Sync(ref double value) =>
        value = BitConverter.Int64BitsToDouble(Pass(BitConverter.DoubleToInt64Bits(value)));

    /// <inheritdoc cref="Sync(ref long)"/>
    public void Sync(ref bool value) => Sync(new Span<bool>(ref value));

    /// <inheritdoc cref="Sync(ref long)"/>
    public void Sync(ref string value)
    {
        var bytes = IsLoading ? [] : Encoding.UTF8.GetBytes(value);
        Sync(ref bytes);
        if (IsLoading)
        {
            value = Encoding.UTF8.GetString(bytes);
        }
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
        if (BitConverter.IsLittleEndian)
        {
            Copy(MemoryMarshal.AsBytes(values));
            return;
        }

        foreach (ref var value in values)
        {
            Sync(ref value);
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
        CollectionsMarshal.SetCount(values, Length(values.Count));
        Sync(CollectionsMarshal.AsSpan(values));
    }

    /// <summary>Syncs a part that holds only under its name. One that was saved under another is dropped.</summary>
    internal void SyncNamed(string name, Action<StateCodec>? sync)
    {
        var saved = name;
        Sync(ref saved);
        var buffer = new ArrayBufferWriter<byte>();
        if (!IsLoading)
        {
            sync?.Invoke(new(buffer));
        }

        var bytes = buffer.WrittenSpan.ToArray();
        Sync(ref bytes);
        if (IsLoading && saved == name && bytes.Length > 0)
        {
            sync?.Invoke(new(bytes));
        }
    }

    internal void Sync(ref Vector256<float> lanes)
    {
        var pairs = lanes.AsInt64();
        lanes = Vector256.Create(Pass(pairs[0]), Pass(pairs[1]), Pass(pairs[2]), Pass(pairs[3])).AsSingle();
    }

    internal void Restart(ReadOnlyMemory<byte> bytes) => input = bytes;

    internal void Sync(ref TailStatus value) => value = (TailStatus)Pass((long)value);

    internal void Sync(Span<bool> values) => Copy(MemoryMarshal.AsBytes(values));

    /// <summary>Syncs a number of items, which on loading cannot be more than the bytes that are left.</summary>
    internal int Length(int count)
    {
        var length = Pass(count);
        var isPossible = length >= 0 && (!IsLoading || length <= input.Length);
        return isPossible ? (int)length : throw SnapshotException.Damaged();
    }

    private long Pass(long value)
    {
        Sync(ref value);
        return value;
    }

    private void Copy(Span<byte> bytes)
    {
        if (output is null)
        {
            Take(bytes.Length).CopyTo(bytes);
        }
        else
        {
            output.Write(bytes);
        }
    }

    private ReadOnlySpan<byte> Take(int length)
    {
        if (length > input.Length)
        {
            throw SnapshotException.Damaged();
        }

        var taken = input.Span[..length];
        input = input[length..];
        return taken;
    }
}
