using System.Buffers;
using System.Globalization;
using System.Runtime.CompilerServices;
using StreamEvt.Json;

namespace StreamEvt.Files;

/// <summary>The fast twin of <see cref="RecordJson.Write"/> for readings, of which there may be millions.</summary>
internal ref struct ReadingLine
{
    private const int RoomForFields = 256;
    private const int RoomForALevel = 192;
    private const int LengthToSeconds = 19;

    private static readonly SearchValues<char> NeverEscaped = SearchValues.Create(
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789 !#$%()*,-./:;=?@[]^_{|}~"
    );

    private readonly Span<byte> line;
    private int length;

    private ReadingLine(Span<byte> line) => this.line = line;

    /// <summary>False, with nothing written, for a key that needs escapes and for a portfolio's breach.</summary>
    [MethodImpl(HotPath.Options)]
    public static bool TryWrite(ArrayBufferWriter<byte> output, ReadingRecord reading)
    {
        if (reading.Shares is not null || reading.Key.AsSpan().ContainsAnyExcept(NeverEscaped))
        {
            return false;
        }

        var room = RoomForFields + reading.Key.Length + RoomForALevel * reading.Levels.Count;
        var line = new ReadingLine(output.GetSpan(room));
        line.Add(reading);
        output.Advance(line.length);
        return true;
    }

    [MethodImpl(HotPath.Options)]
    private void Add(ReadingRecord reading)
    {
        Add("{\"type\":\"reading\",\"key\":\""u8);
        AddAscii(reading.Key);
        Add("\",\"time\":"u8);
        Add(reading.Time);
        Add(",\"index\":"u8);
        Format(reading.Index);
        Add(",\"value\":"u8);
        Add(reading.Value);
        if (reading.Minimum is not null)
        {
            Add(",\"minimum\":"u8);
            Add(reading.Minimum);
        }

        Add(",\"status\":\""u8);
        AddAscii(Names.Of(reading.Status));
        Add("\",\"probability\":"u8);
        Add(reading.Probability);
        Add(",\"levels\":["u8);
        for (var i = 0; i < reading.Levels.Count; i++)
        {
            Add(i == 0 ? ""u8 : ","u8);
            Add(reading.Levels[i], withShortfall: reading.IsLoss);
        }

        Add("]}"u8);
    }

    [MethodImpl(HotPath.Options)]
    private void Add(in Level level, bool withShortfall)
    {
        Add("{\"tail\":\""u8);
        AddAscii(Names.Of(level.Tail));
        Add("\",\"risk\":"u8);
        Add(level.Risk);
        Add(",\"level\":"u8);
        Add(level.Value);
        if (withShortfall)
        {
            Add(",\"expected_shortfall\":"u8);
            Add(level.ExpectedShortfall);
        }

        Add(level.IsExtrapolated ? ",\"extrapolated\":true}"u8 : "}"u8);
    }

    /// <summary>In UTC, and without trailing zeros among the decimals of its second.</summary>
    [MethodImpl(HotPath.Options)]
    private void Add(DateTimeOffset? time)
    {
        if (time is not { } known)
        {
            Add("null"u8);
            return;
        }

        Add("\""u8);
        var endOfSeconds = length + LengthToSeconds;
        Format(known.UtcDateTime, "O");
        length = endOfSeconds + line[endOfSeconds..length].LastIndexOfAnyInRange((byte)'1', (byte)'9') + 1;
        Add("Z\""u8);
    }

    [MethodImpl(HotPath.Options)]
    private void Add(double? number)
    {
        if (number is { } known && double.IsFinite(known))
        {
            length += ShortestNumber.Write(known, line[length..]);
        }
        else
        {
            Add("null"u8);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(scoped ReadOnlySpan<byte> text)
    {
        text.CopyTo(line[length..]);
        length += text.Length;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddAscii(string text)
    {
        var room = line.Slice(length, text.Length);
        for (var i = 0; i < room.Length; i++)
        {
            room[i] = (byte)text[i];
        }

        length += room.Length;
    }

    private void Format<T>(T value, string format = "")
        where T : IUtf8SpanFormattable
    {
        value.TryFormat(line[length..], out var written, format, CultureInfo.InvariantCulture);
        length += written;
    }
}
