using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace StreamEvt.Files.NetCdf;

/// <summary>Reads the variables of NetCDF 3: the classic format, and those with 64-bit offsets and 64-bit data.</summary>
internal sealed class ClassicFile
{
    private const int Letters = 2;
    private const int WideData = 5;

    // The bytes of one value, by the number of its type.
    private static readonly int[] Sizes = [0, 1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8];

    private readonly Stream stream;
    private readonly int version;
    private readonly long records;
    private readonly Dimension[] dimensions;

    // The values of all variables along the unlimited axis lie together, record by record.
    private readonly List<long> bytesInARecord = [];
    private int unlimited = -1;

    private ClassicFile(Stream stream)
    {
        this.stream = stream;
        version = ReadBytes(4)[3];
        records = ReadCount();
        dimensions = ReadList(ReadDimension);
    }

    /// <summary>A lone record variable is not padded.</summary>
    private long RecordLength => bytesInARecord is [var only] ? only : bytesInARecord.Sum(Padded);

    public static Variable[] Read(Stream stream)
    {
        var file = new ClassicFile(stream);
        file.ReadList(_ => file.ReadAttribute());
        return file.ReadList(_ => file.ReadVariable());
    }

    private static long Padded(long bytes) => (bytes + 3) / 4 * 4;

    private static Array Decode(int type, byte[] bytes) =>
        type switch
        {
            1 => Decode<sbyte>(bytes),
            3 => Decode<short>(bytes),
            4 => Decode<int>(bytes),
            5 => Decode<float>(bytes),
            6 => Decode<double>(bytes),
            8 => Decode<ushort>(bytes),
            9 => Decode<uint>(bytes),
            10 => Decode<long>(bytes),
            11 => Decode<ulong>(bytes),
            _ => bytes,
        };

    private static T[] Decode<T>(byte[] bigEndian)
        where T : struct
    {
        var size = Unsafe.SizeOf<T>();
        for (var start = 0; BitConverter.IsLittleEndian && start < bigEndian.Length; start += size)
        {
            bigEndian.AsSpan(start, size).Reverse();
        }

        return MemoryMarshal.Cast<byte, T>(bigEndian).ToArray();
    }

    private T[] ReadList<T>(Func<int, T> readItem)
    {
        // The tag that says what kind of list follows.
        ReadInt();
        var items = new List<T>();
        for (var left = ReadCount(); left > 0; left--)
        {
            items.Add(readItem(items.Count));
        }

        return [.. items];
    }

    private Dimension ReadDimension(int id)
    {
        ReadName();
        var length = ReadCount();
        unlimited = length == 0 ? id : unlimited;
        return new(id, length == 0 ? records : length);
    }

    private (string Name, Array Values) ReadAttribute()
    {
        var name = ReadName();
        var type = ReadInt();
        var bytes = ReadPadded(ReadCount() * Sizes[type]);
        return (name, type == Letters ? new[] { Encoding.UTF8.GetString(bytes) } : Decode(type, bytes));
    }

    private Variable ReadVariable()
    {
        var name = ReadName();
        var axes = new List<Dimension>();
        for (var left = ReadCount(); left > 0; left--)
        {
            axes.Add(dimensions[ReadCount()]);
        }

        var attributes = ReadList(_ => ReadAttribute()).ToDictionary();
        var type = ReadInt();

        // The stated size overflows for a large variable, so it is worked out instead.
        ReadBytes(version == WideData ? 8 : 4);
        var start = version == 1 ? ReadInt() : ReadLong();
        var hasRecords = axes is [var first, ..] && first.Id == unlimited;
        var pieceLength = (long)Variable.Size(axes.Skip(hasRecords ? 1 : 0)) * Sizes[type];
        if (hasRecords)
        {
            bytesInARecord.Add(pieceLength);
        }

        return new(name, [.. axes], attributes, type == Letters, () =>
            Decode(type, ReadPieces(start, hasRecords ? records : 1, pieceLength))
        );
    }

    private byte[] ReadPieces(long start, long count, long length)
    {
        var bytes = Allocate(checked(count * length));
        var step = RecordLength;
        for (var piece = 0; piece < count; piece++)
        {
            stream.Position = start + piece * step;
            stream.ReadExactly(bytes, (int)(piece * length), (int)length);
        }

        return bytes;
    }

    private string ReadName() => Encoding.UTF8.GetString(ReadPadded(ReadCount()));

    private long ReadCount() => version == WideData ? ReadLong() : ReadInt();

    private int ReadInt() => BinaryPrimitives.ReadInt32BigEndian(ReadBytes(4));

    private long ReadLong() => BinaryPrimitives.ReadInt64BigEndian(ReadBytes(8));

    private byte[] ReadPadded(long length) => ReadBytes(Padded(length))[..(int)length];

    private byte[] ReadBytes(long length)
    {
        var bytes = Allocate(length);
        stream.ReadExactly(bytes);
        return bytes;
    }

    private byte[] Allocate(long length) =>
        length <= stream.Length ? new byte[length] : throw new EndOfStreamException();
}
