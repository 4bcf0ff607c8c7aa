using System.Text.RegularExpressions;

namespace StreamEvt.Files.Rows;

/// <summary>Rewrites a JSON array in place, piece by piece, so that each of its elements is one line.</summary>
internal sealed partial class JsonArrayCutter
{
    private int depth;
    private bool isInString;
    private bool isEscaped;

    /// <summary>Whether text starts an array of objects, of arrays or of numbers alone.</summary>
    public static bool IsArray(ReadOnlySpan<char> start) => ArrayStart().IsMatch(start);

    public void Cut(Span<char> text)
    {
        foreach (ref var letter in text)
        {
            letter = isInString ? InString(letter) : OutsideStrings(letter);
        }
    }

    [GeneratedRegex(@"^\[(?:\s*[{\[]|[-+\s0-9.,eEnulNa]*(?:\]\s*)?$)", RegexOptions.NonBacktracking)]
    private static partial Regex ArrayStart();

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
