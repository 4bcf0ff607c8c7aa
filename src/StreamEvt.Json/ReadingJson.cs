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
public sealed class ReadingJson
{
    // Places in paths. The covariates follow the values.
    private const int KeyField = 0;
    private const int TimeField = 1;
    private const int CensoredField = 2;
    private const int FirstValueField = 3;

    private readonly ReadingFields fields;
    private readonly byte[][] paths;
    private readonly ValueField[] values;
    private readonly Reading[] readings;
    private readonly char[] letters = new char[KeyCache.LongestKey];
    private IsoTime iso;

    // What the current message has given so far. Its key lies in the letters.
    private int? keyLength;
    private string? fault;
    private long ticks;
    private double[]? covariates;
    private bool censored;

    /// <summary>Makes a reader of messages with these names of fields.</summary>
    public ReadingJson(ReadingFields fields)
    {
        ArgumentNullException.ThrowIfNull(fields);
        this.fields = fields;
        string[] names = fields.Values.Count > 0 ? [.. fields.Values.Distinct()] : [fields.Value];
        values = Array.ConvertAll(names, name => new ValueField(name, isAlone: names.Length == 1));
        readings = new Reading[values.Length];

        var covariateNames = fields.Covariates.Select(covariate => covariate.Name);
        string[] all = [fields.Key, fields.Time, fields.Censored, .. names, .. covariateNames];
        paths = Array.ConvertAll(all, Encoding.UTF8.GetBytes);
    }

    private int FirstCovariateField => FirstValueField + values.Length;

    /// <summary>A reading as <c>{"key":…,"time":…,"value":…}</c>.</summary>
    public static byte[] ToUtf8(Reading reading) => ToUtf8(reading, []);

    /// <summary>A reading with a further field for each covariate, which is null where that is missing.</summary>
    /// <exception cref="ArgumentException">A covariate is named like one of the reading's own fields.</exception>
    public static byte[] ToUtf8(Reading reading, IReadOnlyList<Covariate> covariates)
    {
        ArgumentNullException.ThrowIfNull(covariates);
        return JsonFields.ToBytes(json => ReadingMessage.Write(json, reading, covariates));
    }

    /// <summary>
    /// Reads a message of one value. Where it cannot, the reading is marked as rejected, and <paramref name="reason"/>
    /// says why.
    /// </summary>
    /// <param name="message">The message, in UTF-8.</param>
    /// <param name="messageKey">The key to use if the message names none; empty for the default key.</param>
    /// <param name="messageTime">The time to use if the message has no time field.</param>
    /// <param name="reason">Null, or why the message cannot be read.</param>
    /// <exception cref="InvalidOperationException">Several fields hold values, which needs <see cref="ReadAll"/>.</exception>
    public Reading Read(
        ReadOnlySpan<byte> message,
        ReadOnlySpan<byte> messageKey,
        DateTimeOffset? messageTime,
        out string? reason
    ) =>
        ReadAll(message, messageKey, messageTime, out reason) is [var only]
            ? only
            : throw new InvalidOperationException("A message of several values is read with ReadAll.");

    /// <summary>
    /// Reads a message as one reading for each field of values. They are valid until the next call. A value that is not
    /// a number spoils only its own reading.
    /// </summary>
    /// <param name="message">The message, in UTF-8.</param>
    /// <param name="messageKey">The key to use if the message names none; empty for no key.</param>
    /// <param name="messageTime">The time to use if the message has no time field.</param>
    /// <param name="reason">Null, or why some or all of the readings are rejected.</param>
    public ReadOnlySpan<Reading> ReadAll(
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
            ReadBareNumber(message);
        }

        if (keyLength is null && !messageKey.IsEmpty)
        {
            TakeKey(messageKey);
        }

        if (!Array.Exists(values, value => value.IsPresent))
        {
            fault ??= $"the message has no field {string.Join(" or ", values.Select(value => $"'{value.Name}'"))}";
        }

        for (var i = 0; i < values.Length; i++)
        {
            readings[i] = ToReading(values[i]);
        }

        var unreadable = Array.Find(values, value => value.Number is null);
        reason = fault ?? (unreadable is null ? null : $"the field '{unreadable.Name}' is not a number");
        return readings;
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
        keyLength = null;
        fault = null;
        ticks = Clock.ToTicks(messageTime);
        censored = false;
        foreach (var value in values)
        {
            value.Reset();
        }

        // Readings may be kept, so each message has an array of its own.
        if (fields.Covariates.Count > 0)
        {
            covariates = new double[fields.Covariates.Count];
            Array.Fill(covariates, double.NaN);
        }
    }

    private Reading ToReading(ValueField value)
    {
        var series = keyLength is { } length ? value.Keys.Get(letters.AsSpan(0, length)) : value.Series;
        if (fault is not null || value.Number is not { } number)
        {
            return new(series, null, double.NaN) { IsRejected = true };
        }

        return new(number)
        {
            Key = series,
            Ticks = ticks,
            IsCensored = censored,
            Covariates = covariates,
        };
    }

    private void ReadBareNumber(ReadOnlySpan<byte> message)
    {
        if (values is not [var only])
        {
            fault = "the message is not a JSON object";
            return;
        }

        only.Take(ParseNumber(message));
        fault = only.Number is null ? "the message is neither a JSON object nor a number" : null;
    }

    private void ReadObject(ReadOnlySpan<byte> message)
    {
        try
        {
            var json = new Utf8JsonReader(message);
            json.Read();
            ReadFields(ref json, parent: []);

            // This throws if anything follows the object.
            json.Read();
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            fault = "the message is not valid JSON";
        }
    }

    /// <summary>The parent is the object's own path with a dot after it, and empty for the message itself.</summary>
    private void ReadFields(ref Utf8JsonReader json, scoped ReadOnlySpan<byte> parent)
    {
        while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
        {
            var name = Unescaped(ref json);
            var end = parent.Length + name.Length;
            ReadOnlySpan<byte> deeper = [];
            json.Read();
            for (var field = 0; field < paths.Length; field++)
            {
                var path = paths[field].AsSpan();
                if (!ContinuesWith(path, parent.Length, name) || !ContinuesWith(path, 0, parent))
                {
                    continue;
                }

                if (path.Length == end)
                {
                    Take(field, ref json);
                }
                else if (path[end] == '.')
                {
                    deeper = path[..(end + 1)];
                }
            }

            if (!deeper.IsEmpty && json.TokenType == JsonTokenType.StartObject)
            {
                ReadFields(ref json, deeper);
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
                TakeKey(text);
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
            case CensoredField:
                censored = text.SequenceEqual("true"u8) || text.SequenceEqual("1"u8);
                break;
            case >= FirstValueField when isNull:
                TakeNumber(field, double.NaN);
                break;
            case >= FirstValueField:
                TakeNumber(field, isScalar ? ParseNumber(text) : null);
                break;
        }
    }

    /// <summary>Null stands for what is not a number.</summary>
    private void TakeNumber(int field, double? number)
    {
        if (field < FirstCovariateField)
        {
            values[field - FirstValueField].Take(number);
        }
        else if (covariates is not null && number is { } known && double.IsFinite(known))
        {
            covariates[field - FirstCovariateField] = known;
        }
    }

    private bool TryTime(ReadOnlySpan<byte> text) => iso.TryParse(text, out ticks, out _) || TryCountSince1970(text);

    private bool TryCountSince1970(ReadOnlySpan<byte> text) =>
        decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var count)
        && Epoch.TryTicks(count, Epoch.TicksPerUnit(count), out ticks);

    private void TakeKey(ReadOnlySpan<byte> text)
    {
        if (Utf8.ToUtf16(text, letters, out _, out var length, replaceInvalidSequences: false) == OperationStatus.Done)
        {
            keyLength = length;
            return;
        }

        keyLength = null;
        fault ??= $"the key is not UTF-8 text of at most {KeyCache.LongestKey} characters";
    }
}
