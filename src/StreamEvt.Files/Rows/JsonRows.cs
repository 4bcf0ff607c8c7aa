using System.Text;
using System.Text.Json;

namespace StreamEvt.Files.Rows;

/// <summary>JSON Lines as rows: each field is a column, and a nested one is named by its path, as in <c>gas.ch4</c>.</summary>
internal sealed class JsonRows(TextLines lines, string file) : RowSource(file)
{
    public const int DeepestNesting = 32;

    private readonly Dictionary<string, int> columns = new(StringComparer.OrdinalIgnoreCase);
    private byte[] bytes = [];
    private char[] scratch = [];

    /// <summary>The names of the columns so far.</summary>
    public List<string> Names { get; } = [];

    /// <summary>Whether new fields still become columns.</summary>
    public bool IsLearning { get; set; } = true;

    public override bool Next()
    {
        if (!lines.Next())
        {
            return false;
        }

        Line = lines.Line;
        Clear();
        var line = lines.Current.Trim();
        if (line.IsEmpty)
        {
            return true;
        }

        if (scratch.Length < 2 * line.Length)
        {
            (bytes, scratch) = (new byte[6 * line.Length], new char[4 * line.Length]);
        }

        try
        {
            var json = new Utf8JsonReader(
                bytes.AsSpan(0, Encoding.UTF8.GetBytes(line, bytes)),
                new() { MaxDepth = DeepestNesting }
            );
            if (json.Read() && json.TokenType == JsonTokenType.StartObject)
            {
                ReadObject(ref json, 0);
            }
            else
            {
                Fault = "the line is not a JSON object";
            }

            if (Fault is null)
            {
                json.Read();
            }

            if (Count < Names.Count)
            {
                SetCell(Names.Count - 1, "");
            }
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            Fault = $"the line is not valid JSON, or is nested more than {DeepestNesting} deep";
        }

        return true;
    }

    public override bool Fill() => lines.Fill();

    public override void Dispose() => lines.Dispose();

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

            if (
                !columns.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(scratch.AsSpan(0, length), out var column)
            )
            {
                column = IsLearning ? Names.Count : -1;
                if (IsLearning)
                {
                    Names.Add(new(scratch, 0, length));
                }

                if (IsLearning)
                {
                    columns[Names[^1]] = column;
                }
            }

            var value = scratch.AsSpan(length);
            var size =
                json.TokenType == JsonTokenType.String ? json.CopyString(value)
                : json.TokenType == JsonTokenType.Null ? 0
                : Encoding.UTF8.GetChars(json.ValueSpan, value);
            if (column >= 0)
            {
                SetCell(column, value[..size]);
            }

            json.Skip();
        }
    }
}
