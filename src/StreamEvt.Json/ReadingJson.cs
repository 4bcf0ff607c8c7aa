using System.Buffers;
using System.Buffers.Text;
using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Unicode;

namespace StreamEvt.Json;

/// <summary>
/// Reads and writes readings as messages: a JSON object, or a bare number. An instance is for one thread at a time.
/// </summary>
/// <param name="fields">The names of the fields.</param>
public sealed class ReadingJson(ReadingFields fields)
{
    // Places in paths, and bits in a set of fields.
    private const int KeyField = 0;
    private const int TimeField = 1;
    private const int ValueField = 2;
    private const int CensoredField = 3;
    private const int AllFields = 0b1111;

    private readonly byte[][] paths =
    [
        .. new[] { fields.Key, fields.Time, fields.Value, fields.Censored }.Select(Encoding.UTF8.GetBytes),
    ];
    private readonly KeyCache keys = new();
    private readonly char[] letters = new char[KeyCache.LongestKey];
    private IsoTime iso;

    // What the current message has given so far.
    private string? key;
    private string? fault;
    private long ticks;
    private double? value;
    private bool censored;

    /// <summary>A reading as <c>{"key":…,"time":…,"value":…}</c>.</summary>
    public static byte[] ToUtf8(Reading reading) => JsonFields.ToBytes(json => Write(json, reading));

    /// <summary>
    /// Reads a message. Where it cannot, the reading is marked as rejected, and <paramref name="reason"/> says why.
    /// </summary>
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
        Reset(messageTime);
        message = Trimmed(message);
        if (message.StartsWith("{"u8))
        {
            ReadObject(message);
        }
        else
        {
            value = ParseNumber(message);
            fault = value is null ? "the message is neither a JSON object nor a number" : null;
        }

        if (key is null && !messageKey.IsEmpty)
        {
            key = Intern(messageKey);
        }

        var series = key ?? Reading.DefaultKey;
        reason = fault ?? (value is null ? $"the message has no field '{fields.Value}'" : null);
        if (reason is not null)
        {
            return new(series, null, double.NaN) { IsRejected = true };
        }

        return new(value.GetValueOrDefault())
        {
            Key = series,
            Ticks = ticks,
            IsCensored = censored,
        };
    }

    private static void Write(Utf8JsonWriter json, Reading reading)
    {
        json.WriteStartObject();
        json.WriteString("key", reading.Key);
        json.Time("time", reading.Time);
        json.Number("value", reading.Value);
        if (reading.IsCensored)
        {
            json.WriteBoolean("censored", true);
        }

        json.WriteEndObject();
    }

    private static ReadOnlySpan<byte> Trimmed(ReadOnlySpan<byte> message)
    {
        var mark = Encoding.UTF8.Preamble;
        var text = message.StartsWith(mark) ? message[mark.Length..] : message;
        return text[Ascii.Trim(text)];
    }

    private static double? ParseNumber(ReadOnlySpan<byte> text)
    {
        if (Utf8Parser.TryParse(text, out double number, out var used) && used == text.Length)
        {
            return number;
        }

        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out number) ? number : null;
    }

    /// <summary>Whether a path has this name at this place.</summary>
    private static bool ContinuesWith(ReadOnlySpan<byte> path, int place, ReadOnlySpan<byte> name)
    {
        if (path.Length < place + name.Length)
        {
            return false;
        }

        // Only ASCII names can be compared in any letter case.
        var part = path.Slice(place, name.Length);
        return part.SequenceEqual(name) || Ascii.EqualsIgnoreCase(part, name);
    }

    private static ReadOnlySpan<byte> Unescaped(scoped ref Utf8JsonReader json) =>
        json.ValueIsEscaped ? Encoding.UTF8.GetBytes(json.GetString() ?? "") : json.ValueSpan;

    private void Reset(DateTimeOffset? messageTime)
    {
        key = null;
        fault = null;
        ticks = Clock.ToTicks(messageTime);
        value = null;
        censored = false;
    }

    private void ReadObject(ReadOnlySpan<byte> message)
    {
        try
        {
            var json = new Utf8JsonReader(message);
            json.Read();
            ReadFields(ref json, candidates: AllFields, matched: 0);

            // This throws if anything follows the object.
            json.Read();
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            fault = "the message is not valid JSON";
        }
    }

    /// <summary>
    /// The candidates are the fields whose paths agree with the object's over their first <paramref name="matched"/>
    /// bytes.
    /// </summary>
    private void ReadFields(ref Utf8JsonReader json, int candidates, int matched)
    {
        while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
        {
            var name = Unescaped(ref json);
            var end = matched + name.Length;
            var deeper = 0;
            json.Read();
            for (var field = 0; field < paths.Length; field++)
            {
                var path = paths[field].AsSpan();
                var isCandidate = (candidates & (1 << field)) != 0;
                if (!isCandidate || !ContinuesWith(path, matched, name))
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
        var isNull = json.TokenType == JsonTokenType.Null;
        var isScalar = json.TokenType is JsonTokenType.String or JsonTokenType.Number;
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
            case ValueField when isNull:
                value = double.NaN;
                break;
            case ValueField:
                value = isScalar ? ParseNumber(text) : null;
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

    private bool TryTime(ReadOnlySpan<byte> text) => iso.TryParse(text, out ticks, out _) || TryCountSince1970(text);

    private bool TryCountSince1970(ReadOnlySpan<byte> text) =>
        decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var count)
        && Epoch.TryTicks(count, Epoch.TicksPerUnit(count), out ticks);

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
