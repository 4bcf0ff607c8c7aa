namespace StreamEvt.Files.Rows;

/// <summary>Tells a quoted cell that spans a few lines from a stray quote, which must spoil only its own row.</summary>
internal static class QuotedLines
{
    public const int NeedsMoreText = -1;

    private const int MostLines = 10;
    private const int LettersCompared = 5;
    private const string CellEnds = ",;\t|";

    /// <summary>The length of the row that a text starts with.</summary>
    /// <param name="text">The text at hand.</param>
    /// <param name="firstLength">The length of its first line.</param>
    /// <param name="isAll">Whether no more text is to be waited for.</param>
    public static int RowLength(ReadOnlySpan<char> text, int firstLength, bool isAll)
    {
        var first = text[..firstLength];
        if (!EndsInOpenCell(first))
        {
            return firstLength;
        }

        var end = firstLength;
        for (var lines = 1; lines < MostLines && end < text.Length; lines++)
        {
            var start = end + (text[end..].StartsWith("\r\n") ? 2 : 1);
            var length = text[start..].IndexOfAny('\n', '\r');
            if (length < 0 && !isAll)
            {
                return NeedsMoreText;
            }

            end = length < 0 ? text.Length : start + length;
            var line = text[start..end];
            if (StartsAlike(first, line))
            {
                break;
            }

            if (line.Count('"') % 2 == 1)
            {
                return ClosesCell(line) ? end : firstLength;
            }
        }

        return firstLength;
    }

    private static bool EndsInOpenCell(ReadOnlySpan<char> line)
    {
        if (line.Count('"') % 2 == 0 || line.StartsWith('#'))
        {
            return false;
        }

        // Doubled quotes within the cell come in pairs, so the last odd run of quotes opens it.
        var before = line.ToString().Replace("\"\"", "", StringComparison.Ordinal).AsSpan();
        before = before[..before.LastIndexOf('"')].TrimEnd(' ');
        return before.IsEmpty || CellEnds.Contains(before[^1]);
    }

    private static bool ClosesCell(ReadOnlySpan<char> line)
    {
        var after = line.ToString().Replace("\"\"", "", StringComparison.Ordinal).AsSpan();
        after = after[(after.IndexOf('"') + 1)..].TrimStart(' ');
        return after.IsEmpty || CellEnds.Contains(after[0]);
    }

    /// <summary>Whether a line starts as the first does, but for its digits, and so is a row of its own.</summary>
    private static bool StartsAlike(ReadOnlySpan<char> first, ReadOnlySpan<char> line)
    {
        first = first.TrimStart('"');
        line = line.TrimStart('"');
        var length = Math.Min(LettersCompared, Math.Min(first.Length, line.Length));
        for (var i = 0; i < length; i++)
        {
            if (first[i] != line[i] && !(char.IsAsciiDigit(first[i]) && char.IsAsciiDigit(line[i])))
            {
                return false;
            }
        }

        return length > 0;
    }
}
