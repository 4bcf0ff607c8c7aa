using System.Text;
using System.Text.Json;

namespace StreamEvt.Files.Rows;

/// <summary>One JSON object around an array of objects, as in <c>{"data":[...]}</c>.</summary>
/// <param name="Name">The field that holds the array.</param>
/// <param name="Start">How many characters come before the array.</param>
/// <param name="Depth">How many objects lie around it.</param>
internal sealed record JsonWrapper(string Name, int Start, int Depth)
{
    private const int MostTextSeen = 1 << 18;

    /// <summary>Looks at text that starts with an object, and takes none of it. Null for JSON Lines.</summary>
    public static JsonWrapper? Find(TextLines lines)
    {
        while (true)
        {
            var text = lines.PeekAtStart();
            var (wrapper, isSettled) = Look(Encoding.UTF8.GetBytes(text.ToString()));
            if (isSettled || text.Length >= MostTextSeen || !lines.Fill())
            {
                return wrapper;
            }
        }
    }

    /// <summary>It is not settled while more text could change the answer.</summary>
    private static (JsonWrapper? Wrapper, bool IsSettled) Look(ReadOnlySpan<byte> text)
    {
        var json = new Utf8JsonReader(text, isFinalBlock: false, state: default);
        JsonWrapper? found = null;
        var name = "";
        try
        {
            while (json.Read())
            {
                if (json is { TokenType: JsonTokenType.EndObject, CurrentDepth: 0 })
                {
                    var hasMoreLines = !text[(int)json.BytesConsumed..].Trim(" \t\r\n"u8).IsEmpty;
                    return hasMoreLines ? (null, true) : (found, found is null);
                }

                if (found is null && json.TokenType == JsonTokenType.PropertyName)
                {
                    name = Encoding.UTF8.GetString(json.ValueSpan);
                }

                if (found is null && StartsArrayOfObjects(json))
                {
                    found = new(name, Encoding.UTF8.GetCharCount(text[..(int)json.TokenStartIndex]), json.CurrentDepth);
                }
            }

            return (found, false);
        }
        catch (JsonException)
        {
            // The fault may be a bare NaN, or lie in one row, so the first two lines decide.
            var firstLine = text[..(text.IndexOf((byte)'\n') + 1)];
            var isFirstOfLines =
                firstLine.TrimEnd("\r\n"u8).EndsWith("}"u8) && text[firstLine.Length..].StartsWith("{"u8);
            return (isFirstOfLines ? null : found, true);
        }
    }

    /// <summary>The reader is a copy, so that looking ahead does not move the caller's.</summary>
    private static bool StartsArrayOfObjects(Utf8JsonReader json) =>
        json.TokenType == JsonTokenType.StartArray && json.Read() && json.TokenType == JsonTokenType.StartObject;
}
