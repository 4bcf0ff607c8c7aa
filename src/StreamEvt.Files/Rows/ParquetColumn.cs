using System.Globalization;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Text.Unicode;
using ParquetSharp;
using Encoding = System.Text.Encoding;

namespace StreamEvt.Files.Rows;

/// <summary>One column of a row group, as the text that the general rules read.</summary>
internal sealed class ParquetColumn(ColumnReader reader, ColumnDescriptor field) : IDisposable
{
    private const int JulianDayOf1970 = 2_440_588;
    private const int NanosecondsPerTick = 100;

    private readonly LogicalType type = field.LogicalType;
    private readonly short levelOfAValue = field.MaxDefinitionLevel;
    private readonly int fixedLength = field.TypeLength;

    /// <summary>The next cells. A null is empty.</summary>
    public string[] Read(int count) =>
        reader switch
        {
            ColumnReader<double> cells => Read(cells, count, number => TypedCell.ToText(number)),
            ColumnReader<float> cells => Read(cells, count, number => TypedCell.ToText(number)),
            ColumnReader<bool> cells => Read(cells, count, flag => TypedCell.ToText(flag)),
            ColumnReader<int> cells => Read(cells, count, number => FromWhole(number, (uint)number)),
            ColumnReader<long> cells => Read(cells, count, number => FromWhole(number, (ulong)number)),
            ColumnReader<Int96> cells => Read(cells, count, FromDayAndNanoseconds),
            ColumnReader<ByteArray> cells => Read(cells, count, bytes => FromBytes(bytes.Pointer, bytes.Length)),
            ColumnReader<FixedLenByteArray> cells => Read(cells, count, bytes => FromBytes(bytes.Pointer, fixedLength)),
            _ => throw new InvalidDataException(),
        };

    public void Dispose()
    {
        reader.Dispose();
        type.Dispose();
    }

    /// <summary>Spark's times: nanoseconds into a Julian day.</summary>
    private static string FromDayAndNanoseconds(Int96 time)
    {
        var nanoseconds = ((long)time.B << 32) | (uint)time.A;
        var days = (Int128)time.C - JulianDayOf1970;
        return Since1970(days * TimeSpan.TicksPerDay + nanoseconds / NanosecondsPerTick, DateTimeKind.Utc);
    }

    /// <summary>A time that no calendar holds, such as DuckDB's infinity, is empty.</summary>
    private static string Since1970(Int128 ticks, DateTimeKind kind)
    {
        ticks += DateTime.UnixEpoch.Ticks;
        return ticks >= 0 && ticks <= DateTime.MaxValue.Ticks ? TypedCell.ToText(new DateTime((long)ticks, kind)) : "";
    }

    private static Int128 Ticks(Int128 count, TimeUnit unit) =>
        unit switch
        {
            TimeUnit.Millis => count * TimeSpan.TicksPerMillisecond,
            TimeUnit.Micros => count * TimeSpan.TicksPerMicrosecond,
            _ => count / NanosecondsPerTick,
        };

    private static string Scaled(BigInteger digits, int scale) =>
        scale == 0 ? digits.ToString(CultureInfo.InvariantCulture) : FormattableString.Invariant($"{digits}e{-scale}");

    private string[] Read<T>(ColumnReader<T> source, int count, Func<T, string> toText)
        where T : unmanaged
    {
        var cells = new string[count];
        var values = new T[count];
        var levels = new short[count];
        var done = 0;
        while (done < count)
        {
            // Bytes are valid only until the next call, so they are turned to text at once.
            var read = source.ReadBatch(count - done, levels, [], values, out _);
            if (read == 0)
            {
                throw new EndOfStreamException();
            }

            var next = 0;
            foreach (var level in levels.AsSpan(0, (int)read))
            {
                cells[done++] = level == levelOfAValue ? toText(values[next++]) : "";
            }
        }

        return cells;
    }

    private string FromWhole(long number, ulong unsigned) =>
        type switch
        {
            TimestampLogicalType time => Since1970(
                Ticks(number, time.TimeUnit),
                time.IsAdjustedToUtc ? DateTimeKind.Utc : DateTimeKind.Unspecified
            ),
            DateLogicalType => Since1970((Int128)number * TimeSpan.TicksPerDay, DateTimeKind.Unspecified),
            TimeLogicalType clock => TypedCell.ToText(new TimeSpan((long)Ticks(number, clock.TimeUnit))),
            DecimalLogicalType scaled => Scaled(number, scaled.Scale),
            IntLogicalType { IsSigned: false } => TypedCell.ToText(unsigned),
            _ => TypedCell.ToText(number),
        };

    private string FromBytes(nint start, int length)
    {
        var bytes = new byte[length];
        if (length > 0)
        {
            Marshal.Copy(start, bytes, 0, length);
        }

        return type switch
        {
            StringLogicalType => Encoding.UTF8.GetString(bytes),
            UuidLogicalType => new Guid(bytes, bigEndian: true).ToString(),
            DecimalLogicalType scaled => Scaled(new BigInteger(bytes, isBigEndian: true), scaled.Scale),
            Float16LogicalType => TypedCell.ToText(BitConverter.ToHalf(bytes)),
            _ when Utf8.IsValid(bytes) && !bytes.AsSpan().ContainsAnyInRange((byte)0, (byte)31) =>
                Encoding.UTF8.GetString(bytes),
            _ => $"0x{Convert.ToHexStringLower(bytes)}",
        };
    }
}
