using System.Buffers;
using System.Buffers.Text;
using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Unicode;

namespace StreamEvt.Json;

/// <summary>The names of the fields of a JSON reading, in any letter case. A nested one is named by its path, as in <c>gas.ch4</c>.</summary>
/// <param name="Key">The series. Without it, the message's own key serves.</param>
/// <param name="Time">ISO 8601, or a count since 1970. Without it the message's own time serves, and null means none.</param>
/// <param name="Value">A number, or a number in quotes. Null means that it is missing.</param>
/// <param name="Censored">True or 1 where the value is a lower bound.</param>
public sealed record ReadingFields(
    string Key = "key",
    string Time = "time",
    string Value = "value",
    string Censored = "censored"
);

/// <summary>Reads and writes readings as messages: a JSON object, or a bare number. An instance is for one thread at a time.</summary>
/// <param name="fields">The names of the fields.</param>
public sealed class ReadingJson(ReadingFields fields)
{
    private const int KeyField = 0,
        TimeField = 1,
        ValueField = 2,
        CensoredField = 3;

    private readonly byte[][] paths =
    [
        .. new[] { fields.Key, fields.Time, fields.Value, fields.Censored }.Select(Encoding.UTF8.GetBytes),
    ];
    private readonly KeyCache keys = new();
    private readonly char[] letters = new char[KeyCache.LongestKey];
    private IsoTime iso;
    private string? key,
        fault;
    private long ticks;
    private double? value;
    private bool censored;

    /// <summary>A reading as <c>{"key":…,"time":…,"value":…}</c>.</summary>
    public static byte[] ToUtf8(Reading reading) => JsonFields.ToBytes(json => json.Object(null, () =>
            {
                json.WriteString("key", reading.Key);
                json.Time("time", reading.Time);
                json.Number("value", reading.Value);
                if (reading.IsCensored)
                {
                    json.WriteBoolean("censored", true);
                }
            }));

    /// <summary>Reads a message. Where it cannot, the reading is marked as rejected, and <paramref name="reason"/> says why.</summary>
    /// <param name="message">The message, in UTF-8.</param>
    /// <param name="messageKey">The key to use if the message names none; empty for the default key.</param>
    /// <param name="messageTime">The time to use if the message has no time field.</param>
    /// <param name="reason">Null, or why the message cannot be read.</param>
    public Reading Read(
        ReadOnlySpan<byte> message,
        ReadOnlySpan<byte> messageKey,
        DateTimeOffset? messageTime,
        out string? reason
    )
    {
        (key, fault, ticks, value, censored) = (null, null, Clock.ToTicks(messageTime), null, false);
        message = message.StartsWith(Encoding.UTF8.Preamble) ? message[3..] : message;
        message = message[Ascii.Trim(message)];
        if (message.StartsWith("{"u8))
        {
            ReadObject(message);
        }
        else if ((value = ParseNumber(message)) is null)
        {
            fault = "the message is neither a JSON object nor a number";
        }

        key ??= messageKey.IsEmpty ? Reading.DefaultKey : Intern(messageKey);
        reason = fault ?? (value is null ? $"the message has no field '{fields.Value}'" : null);
        return reason is null
            ? new(value.GetValueOrDefault())
            {
                Key = key ?? Reading.DefaultKey,
                Ticks = ticks,
                IsCensored = censored,
            }
            : new(key ?? Reading.DefaultKey, null, double.NaN) { IsRejected = true };
    }

    private static double? ParseNumber(ReadOnlySpan<byte> text) =>
        (Utf8Parser.TryParse(text, out double number, out var used) && used == text.Length)
        || double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out number)
            ? number
            : null;

    private static ReadOnlySpan<byte> Unescaped(scoped ref Utf8JsonReader json) =>
        json.ValueIsEscaped ? Encoding.UTF8.GetBytes(json.GetString() ?? "") : json.ValueSpan;

    private void ReadObject(ReadOnlySpan<byte> message)
    {
        try
        {
            var json = new Utf8JsonReader(message);
            json.Read();
            ReadFields(ref json, candidates: 0b1111, matched: 0);
            json.Read();
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            fault = "the message is not valid JSON";
        }
    }

    /// <summary>The candidates are the fields whose paths agree with the object's over their first <paramref name="matched"/> bytes.</summary>
    private void ReadFields(ref Utf8JsonReader json, int candidates, int matched)
    {
        while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
        {
            var name = Unescaped(ref json);
            var (end, deeper) = (matched + name.Length, 0);
            json.Read();
            for (var field = 0; field < paths.Length; field++)
            {
                var path = paths[field].AsSpan();
                if (
                    (candidates >> field & 1) == 0
                    || path.Length < end
                    || !(path[matched..end].SequenceEqual(name) || Ascii.EqualsIgnoreCase(path[matched..end], name))
                )
                {
                    continue;
                }

                if (path.Length == end)
                {
                    Take(field, ref json);
                }
                else if (path[end] == '.')
                {
                    deeper |= 1 << field;
                }
            }

            if (deeper != 0 && json.TokenType == JsonTokenType.StartObject)
            {
                ReadFields(ref json, deeper, end + 1);
            }
            else
            {
                json.Skip();
            }
        }
    }

    private void Take(int field, ref Utf8JsonReader json)
    {
        var (isNull, isScalar) = (
            json.TokenType == JsonTokenType.Null,
            json.TokenType is JsonTokenType.String or JsonTokenType.Number
        );
        var text = Unescaped(ref json);
        switch (field)
        {
            case KeyField when isScalar:
                key = Intern(text);
                break;
            case KeyField when !isNull:
                fault ??= $"the field '{fields.Key}' is not text";
                break;
            case TimeField when isNull:
                ticks = Clock.None;
                break;
            case TimeField when !isScalar || !TryTime(text):
                fault ??= $"the field '{fields.Time}' is neither an ISO 8601 time nor a count since 1970";
                break;
            case ValueField:
                value =
                    isNull ? double.NaN
                    : isScalar ? ParseNumber(text)
                    : null;
                if (value is null)
                {
                    fault ??= $"the field '{fields.Value}' is not a number";
                }

                break;
            case CensoredField:
                censored = text.SequenceEqual("true"u8) || text.SequenceEqual("1"u8);
                break;
        }
    }

    private bool TryTime(ReadOnlySpan<byte> text) =>
        iso.TryParse(text, out ticks, out _)
        || (
            decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var count)
            && Epoch.TryTicks(count, Epoch.TicksPerUnit(count), out ticks)
        );

    private string? Intern(ReadOnlySpan<byte> text)
    {
        if (Utf8.ToUtf16(text, letters, out _, out var length, replaceInvalidSequences: false) == OperationStatus.Done)
        {
            return keys.Get(letters.AsSpan(0, length));
        }

        fault ??= $"the key is not UTF-8 text of at most {KeyCache.LongestKey} characters";
        return null;
    }
}
