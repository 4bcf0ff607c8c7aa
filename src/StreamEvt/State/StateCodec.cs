using System.Buffers;
using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text;

namespace StreamEvt.State;

/// <summary>
/// Moves fields to or from little-endian bytes. A type lists its fields once, in a <c>Sync</c> method that serves
/// both directions, so saving and loading cannot drift apart.
/// </summary>
internal sealed class StateCodec
{
    private readonly ArrayBufferWriter<byte>? output;
    private ReadOnlyMemory<byte> input;

    public StateCodec(ArrayBufferWriter<byte> output) => this.output = output;

    public StateCodec(ReadOnlyMemory<byte> input) => this.input = input;

    public bool IsLoading => output is null;

    public bool IsAtEnd => input.IsEmpty;

    public void Sync(ref long value)
    {
        if (output is null)
        {
            value = BinaryPrimitives.ReadInt64LittleEndian(Take(8));
            return;
        }

        BinaryPrimitives.WriteInt64LittleEndian(output.GetSpan(8), value);
        output.Advance(8);
    }

    public void Sync(ref int value) => value = checked((int)Pass(value));

    public void Sync(ref double value) =>
        value = BitConverter.Int64BitsToDouble(Pass(BitConverter.DoubleToInt64Bits(value)));

    public void Sync(ref long a, ref long b)
    {
        Sync(ref a);
        Sync(ref b);
    }

    public void Sync(ref long a, ref long b, ref long c)
    {
        Sync(ref a, ref b);
        Sync(ref c);
    }

    public void Sync(ref long a, ref long b, ref long c, ref long d)
    {
        Sync(ref a, ref b, ref c);
        Sync(ref d);
    }

    public void Sync(ref double a, ref double b)
    {
        Sync(ref a);
        Sync(ref b);
    }

    public void Sync(ref double a, ref double b, ref double c)
    {
        Sync(ref a, ref b);
        Sync(ref c);
    }

    public void Sync(ref double a, ref double b, ref double c, ref double d)
    {
        Sync(ref a, ref b, ref c);
        Sync(ref d);
    }

    public void Sync(ref bool value) => Sync(new Span<bool>(ref value));

    public void Sync(ref TailStatus value) => value = (TailStatus)Pass((long)value);

    public void Sync(ref string value)
    {
        var bytes = IsLoading ? [] : Encoding.UTF8.GetBytes(value);
        Sync(ref bytes);
        if (IsLoading)
        {
            value = Encoding.UTF8.GetString(bytes);
        }
    }

    public void Sync(ref byte[] bytes)
    {
        var length = Length(bytes.Length);
        if (IsLoading)
        {
            bytes = new byte[length];
        }

        Copy(bytes);
    }

    public void Sync(Span<double> values)
    {
        if (BitConverter.IsLittleEndian)
        {
            Copy(MemoryMarshal.AsBytes(values));
        }
        else
        {
            foreach (ref var value in values)
            {
                Sync(ref value);
            }
        }
    }

    public void Sync(Span<bool> values) => Copy(MemoryMarshal.AsBytes(values));

    /// <summary>Syncs the length of a list and then each item.</summary>
    public void Sync<T>(List<T> items)
        where T : struct, ISyncable
    {
        CollectionsMarshal.SetCount(items, Length(items.Count));
        foreach (ref var item in CollectionsMarshal.AsSpan(items))
        {
            item.Sync(this);
        }
    }

    public void Sync(List<double> values)
    {
        CollectionsMarshal.SetCount(values, Length(values.Count));
        Sync(CollectionsMarshal.AsSpan(values));
    }

    /// <summary>Syncs a number of items, which on loading cannot be more than the bytes that are left.</summary>
    public int Length(int count)
    {
        var length = Pass(count);
        return length < 0 || (IsLoading && length > input.Length) ? throw SnapshotException.Damaged() : (int)length;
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

/// <summary>State that a <see cref="StateCodec"/> can save and load.</summary>
internal interface ISyncable
{
    void Sync(StateCodec codec);
}
