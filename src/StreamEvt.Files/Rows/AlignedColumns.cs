using System.Text.RegularExpressions;

namespace StreamEvt.Files.Rows;

/// <summary>Where the columns of blank-aligned text stand in a line.</summary>
internal sealed partial class AlignedColumns((int Start, int End)[] spans)
{
    private const int LinesJudged = 60;
    private const int FewestLines = 3;
    private const int LongestLine = 10_000;

    public int Count => spans.Length;

    /// <summary>Where the last column ends.</summary>
    public int End { get; } = spans[^1].End;

    /// <summary>Null unless each column starts, or ends, at one place in most of the last lines.</summary>
    public static AlignedColumns? Find(IEnumerable<string> lines)
    {
        var rows = lines
            .Where(line => line.Length <= LongestLine && MayBeRow(line))
            .TakeLast(LinesJudged)
            .Select(line => Cell().Matches(line))
            .GroupBy(cells => cells.Count)
            .MaxBy(alike => alike.Count())
            ?.ToList();
        if (rows is not { Count: >= FewestLines })
        {
            return null;
        }

        var spans = new (int, int)[rows[0].Count];
        for (var column = 0; column < spans.Length; column++)
        {
            var start = Commonest(rows.Select(cells => cells[column].Index));
            var end = Commonest(rows.Select(cells => cells[column].Index + cells[column].Length));
            if (2 * Math.Max(start.Value, end.Value) <= rows.Count || start.Key >= end.Key)
            {
                return null;
            }

            spans[column] = (start.Key, end.Key);
        }

        return new(spans);
    }

    /// <summary>The one column that is blank in a row that runs on past the last, or -1.</summary>
    public int FindGap(ReadOnlySpan<char> line)
    {
        if (!MayBeRow(line) || line.Length <= End)
        {
            return -1;
        }

        var gap = -1;
        for (var column = 0; column < spans.Length; column++)
        {
            var (start, end) = spans[column];
            if (!line[Math.Max(start - 1, 0)..(end + 1)].IsWhiteSpace())
            {
                continue;
            }

            // Several gaps are rather the sign of a line that is spaced in another way.
            if (gap >= 0)
            {
                return -1;
            }

            gap = column;
        }

        return gap;
    }

    /// <summary>The words of a line, each in the column that it stands over; null if one stands over none, or two share one.</summary>
    public string[]? CellsOf(string line)
    {
        string[] cells = [.. spans.Select(_ => "")];
        foreach (Match word in Cell().Matches(line))
        {
            var column = Array.FindIndex(spans, span => word.Index < span.End && span.Start < word.Index + word.Length);
            if (column < 0 || cells[column].Length > 0)
            {
                return null;
            }

            cells[column] = word.Value;
        }

        return cells;
    }

    /// <summary>Whether a cell that starts here lies in this column, and in no other.</summary>
    public bool Holds(int column, int start) =>
        start < spans[column].End && (column == 0 || start >= spans[column - 1].End);

    private static bool MayBeRow(ReadOnlySpan<char> line) =>
        line is not ['#' or '%', ..] && !line.Contains('\t') && NumberOfItsOwn().IsMatch(line);

    private static KeyValuePair<int, int> Commonest(IEnumerable<int> places) =>
        places.CountBy(place => place).MaxBy(count => count.Value);

    [GeneratedRegex(@"\S+")]
    private static partial Regex Cell();

    [GeneratedRegex(@"(?:^| )[-+]?\.?[0-9]")]
    private static partial Regex NumberOfItsOwn();
}
