using System.Text.RegularExpressions;

namespace StreamEvt.Files.Rows;

/// <summary>Rewrites a JSON array in place, piece by piece, so that each of its elements is one line.</summary>
/// <param name="file">The name of the file.</param>
/// <param name="wrapper">The object around the array; null where there is none.</param>
internal sealed partial class JsonArrayCutter(string file, JsonWrapper? wrapper)
{
    private int depth;
    private bool isInString;
    private bool isEscaped;
    private bool isPastArray;
    private char lastPastArray;

    /// <summary>Whether text starts an array of objects, of arrays or of numbers alone.</summary>
    public static bool IsArray(ReadOnlySpan<char> start) => ArrayStart().IsMatch(start);

    public void Cut(Span<char> text)
    {
        foreach (ref var letter in text)
        {
            if (isPastArray)
            {
                PassOver(letter);
                letter = ' ';
                continue;
            }

            letter = isInString ? InString(letter) : OutsideStrings(letter);
        }
    }

    [GeneratedRegex(@"^\[(?:\s*[{\[]|[-+\s0-9.,eEnulNa]*(?:\]\s*)?$)", RegexOptions.NonBacktracking)]
    private static partial Regex ArrayStart();

    /// <summary>The rest of the wrapper may hold anything but more rows.</summary>
    private void PassOver(char letter)
    {
        if (isInString)
        {
            InString(letter);
            return;
        }

        var startsMoreRows = letter == '{' && (lastPastArray == '[' || depth == -wrapper?.Depth);
        if (startsMoreRows)
        {
            var cause =
                $"the JSON holds more than one array of objects, the first in {InputException.Quote(wrapper?.Name)}. "
                + "Give the array of the readings a file of its own.";
            throw new InputException(file, 0, cause);
        }

        isInString = letter == '"';
        depth += letter is '{' or '[' ? 1 : 0;
        depth -= letter is '}' or ']' ? 1 : 0;
        lastPastArray = char.IsWhiteSpace(letter) ? lastPastArray : letter;
    }

    private char InString(char letter)
    {
        isInString = isEscaped || letter != '"';
        isEscaped = !isEscaped && letter == '\\';
        return letter;
    }

    private char OutsideStrings(char letter)
    {
        switch (letter)
        {
            case '"':
                isInString = true;
                return letter;
            case '[' or '{':
                depth++;
                return depth == 1 ? ' ' : letter;
            case ']' or '}':
                depth--;
                isPastArray = depth == 0 && wrapper is not null;
                return depth == 0 ? '\n' : letter;
            case ',' when depth == 1:
                return '\n';
            case '\n' or '\r':
                return ' ';
            default:
                return letter;
        }
    }
}
