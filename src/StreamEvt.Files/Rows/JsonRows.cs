using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace StreamEvt.Files.Rows;

/// <summary>
/// JSON Lines as rows: each field is a column, and a nested one is named by its path, as in <c>gas.ch4</c>.
/// </summary>
internal sealed partial class JsonRows(TextLines lines, string file) : RowSource(file)
{
    public const int DeepestNesting = 32;

    // Lines of several shapes may take turns, and learning each anew would cost more than it saves.
    private const int MissesBeforeLearning = 16;

    private readonly Dictionary<string, int> columns = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<JsonShape.Place> places = [];
    private byte[] bytes = [];
    private char[] scratch = [];
    private char[] parsedCells = [];
    private JsonShape? shape;
    private int misses;
    private bool hasArray;

    /// <summary>The names of the columns so far.</summary>
    public List<string> Names { get; } = [];

    /// <summary>Whether new fields still become columns.</summary>
    public bool IsLearning { get; set; } = true;

    /// <summary>Whether a line may also be one value, or an array whose values are its cells.</summary>
    public bool TakesBareValues { get; init; }

    /// <summary>Makes a column of a field that has not come yet.</summary>
    public void Expect(string path) => ColumnOf(path);

    [MethodImpl(HotPath.Options)]
    public override bool Next()
    {
        if (!lines.Next())
        {
            return false;
        }

        Line = lines.Line;
        var line = lines.Current.Trim();
        if (!TryCutAsBefore(line))
        {
            // The parser copies cells, which must not land in the text that is being read.
            Text = parsedCells;
            Parse(line);
            parsedCells = Text;
        }

        return true;
    }

    public override bool Fill() => lines.Fill();

    public override void Dispose() => lines.Dispose();

    /// <summary>Python writes NaN and Infinity bare, which JSON does not allow.</summary>
    [GeneratedRegex(@"""(?:[^""\\]|\\.)*""|NaN|-?Infinity", RegexOptions.NonBacktracking)]
    private static partial Regex StringOrNonFinite();

    private static int CopyValue(ref Utf8JsonReader json, Span<char> target) =>
        json.TokenType switch
        {
            JsonTokenType.String => json.CopyString(target),
            JsonTokenType.Null => 0,
            _ => Encoding.UTF8.GetChars(json.ValueSpan, target),
        };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryCutAsBefore(ReadOnlySpan<char> line)
    {
        if (shape is null || !lines.Buffer.AsSpan().Overlaps(line, out var start))
        {
            return false;
        }

        StartRowIn(lines.Buffer);
        return shape.TryCut(Text, start, start + line.Length, AddEmptyCells(Names.Count));
    }

    private void Parse(ReadOnlySpan<char> line)
    {
        Clear();
        if (line.IsEmpty)
        {
            return;
        }

        if (line.Contains("NaN", StringComparison.Ordinal) || line.Contains("Infinity", StringComparison.Ordinal))
        {
            line = StringOrNonFinite()
                .Replace(line.ToString(), match => match.Value[0] == '"' ? match.Value : "\"NaN\"");
        }

        if (scratch.Length < 2 * line.Length)
        {
            // Twice what this line can need, so that slightly longer ones fit too.
            bytes = new byte[6 * line.Length];
            scratch = new char[4 * line.Length];
        }

        try
        {
            ReadLine(bytes.AsSpan(0, Encoding.UTF8.GetBytes(line, bytes)));
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            Fault = $"the line is not valid JSON, or is nested more than {DeepestNesting} deep";
        }
    }

    private void ReadLine(ReadOnlySpan<byte> line)
    {
        var json = new Utf8JsonReader(line, new() { MaxDepth = DeepestNesting });
        if (json.Read() && json.TokenType == JsonTokenType.StartObject)
        {
            places.Clear();
            hasArray = false;
            ReadObject(ref json, 0);

            // This throws if anything follows the object.
            json.Read();
            LearnShape(line);
        }
        else if (TakesBareValues)
        {
            ReadBareValues(ref json);
        }
        else
        {
            Fault = "the line is not a JSON object";
        }

        if (Count < Names.Count)
        {
            SetCell(Names.Count - 1, "");
        }
    }

    private void LearnShape(ReadOnlySpan<byte> line)
    {
        misses++;
        if (misses >= MissesBeforeLearning && !hasArray)
        {
            shape = new(line, places);
            misses = 0;
        }
    }

    private void ReadBareValues(ref Utf8JsonReader json)
    {
        do
        {
            var isOwnBracket =
                json is { CurrentDepth: 0, TokenType: JsonTokenType.StartArray or JsonTokenType.EndArray };
            if (!isOwnBracket)
            {
                SetCell(Count, scratch.AsSpan(0, CopyValue(ref json, scratch)));
                json.Skip();
            }
        } while (json.Read());
    }

    /// <summary>The path so far lies at the start of the scratch buffer.</summary>
    private void ReadObject(ref Utf8JsonReader json, int prefix)
    {
        while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
        {
            var length = prefix + json.CopyString(scratch.AsSpan(prefix));
            json.Read();
            if (json.TokenType == JsonTokenType.StartObject)
            {
                scratch[length] = '.';
                ReadObject(ref json, length + 1);
                continue;
            }

            var column = ColumnOf(scratch.AsSpan(0, length));
            var value = scratch.AsSpan(length);
            var size = CopyValue(ref json, value);
            if (column >= 0)
            {
                SetCell(column, value[..size]);
            }

            hasArray |= json.TokenType == JsonTokenType.StartArray;
            places.Add(new((int)json.TokenStartIndex, (int)json.BytesConsumed, column));
            json.Skip();
        }
    }

    /// <summary>-1 for a field that came too late to be a column.</summary>
    private int ColumnOf(ReadOnlySpan<char> path)
    {
        if (columns.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(path, out var column))
        {
            return column;
        }

        if (!IsLearning)
        {
            return -1;
        }

        var name = path.ToString();
        columns[name] = Names.Count;
        Names.Add(name);
        return Names.Count - 1;
    }
}
