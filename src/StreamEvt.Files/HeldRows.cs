using StreamEvt.Files.Layout;
using StreamEvt.Files.Rows;

namespace StreamEvt.Files;

/// <summary>A line over a later header that the first header does not have over it.</summary>
internal sealed record Title(int Line, string Text, bool HasNewWords);

/// <summary>
/// Lines that give no reading and may be no part of the table: a title, a footer, or a table of another kind. They are
/// bad rows only if the table goes on after them without a new header.
/// </summary>
internal sealed class HeldRows(TableLayout layout, Action<int, string> tell)
{
    private const int MostHeld = 100_000;

    private readonly List<(int Line, string Cause, string Text)> rows = [];
    private int lastBlankLine = -1;
    private bool isUnderNewTitle;

    /// <summary>Whether <see cref="Release"/> has anything to do.</summary>
    public bool IsWaiting { get; private set; }

    /// <summary>The first line of names under a new title, or 0.</summary>
    public int SecondTitleLine { get; private set; }

    /// <summary>What stands over the latest header, until the table goes on; null if nothing new does.</summary>
    public Title? NewTitle { get; private set; }

    public void NoteBlank(int line) => lastBlankLine = line;

    public bool TryHold(RowSource row, string cause)
    {
        if (rows.Count == MostHeld || (!isUnderNewTitle && LooksLikeData(row)))
        {
            return false;
        }

        rows.Add((row.Line, cause, string.Join(' ', row.ToArray()).Trim()));
        IsWaiting = true;
        return true;
    }

    /// <summary>The table goes on, so the lines that were held are bad rows.</summary>
    public (int Line, string Cause)[] Release()
    {
        (int, string)[] bad = [.. rows.Select(row => (row.Line, row.Cause))];
        NewTitle = null;
        rows.Clear();
        isUnderNewTitle = false;
        IsWaiting = false;
        return bad;
    }

    public void NoteHeader(int line, bool isRead)
    {
        if (rows.Count == 0)
        {
            return;
        }

        // After a table of another kind, only the last line can be told to be a title.
        NewTitle = isRead ? FindNewTitle(isUnderNewTitle ? rows[^1..] : rows) : null;
        if (isUnderNewTitle || !isRead)
        {
            PassOver();
        }

        rows.Clear();
        isUnderNewTitle = true;
        SecondTitleLine = SecondTitleLine > 0 ? SecondTitleLine : line;
    }

    public void PassOver()
    {
        if (rows is [var first, ..])
        {
            var what = isUnderNewTitle ? "a table of another kind" : "text after the table";
            tell(first.Line, $"{what} is passed over, up to line {rows[^1].Line}.");
            rows.Clear();
        }
    }

    private static string Words(string text) => string.Concat(text.Where(char.IsLetter));

    private static string WordsAndNumbers(string text) => string.Concat(text.Where(char.IsLetterOrDigit));

    private Title? FindNewTitle(List<(int Line, string Cause, string Text)> lines)
    {
        string[] first = ["", .. layout.Header.Preamble];
        var knownLines = first.Select(WordsAndNumbers).ToHashSet();
        var knownWords = first.Select(Words).ToHashSet();
        return lines
            .Where(line => !knownLines.Contains(WordsAndNumbers(line.Text)))
            .Select(line => new Title(line.Line, line.Text, HasNewWords: !knownWords.Contains(Words(line.Text))))
            .MaxBy(title => title.HasNewWords);
    }

    /// <summary>A whole row with a number for its value, or one with any number that follows straight on from the data.</summary>
    private bool LooksLikeData(RowSource row)
    {
        var value = row[layout.Values[0].Column].ToString();
        var isWhole = row.Count == layout.Header.Width && CellKinds.Of(value) == CellKind.Number;
        var followsData = rows.Count == 0 && lastBlankLine != row.Line - 1;
        return isWhole || (followsData && row.ToArray().Any(cell => cell is [>= '0' and <= '9', ..]));
    }
}
