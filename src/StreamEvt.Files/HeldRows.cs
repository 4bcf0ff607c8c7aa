using StreamEvt.Files.Checks;
using StreamEvt.Files.Layout;
using StreamEvt.Files.Rows;

namespace StreamEvt.Files;

/// <summary>
/// Lines that give no reading and may be no part of the table: a title, a footer, or a table of another kind. They are
/// bad rows only if the table goes on after them without a new header.
/// </summary>
internal sealed class HeldRows(TableLayout layout, Titles titles, Action<int, string> tell)
{
    private const int MostHeld = 100_000;

    private readonly List<(int Line, string Cause, string Text)> rows = [];
    private int lastBlankLine = -1;
    private bool isUnderNewTitle;
    private Title? newTitle;
    private Title? newComment;
    private bool isCommentATitle;

    /// <summary>Whether <see cref="Release"/> has anything to do.</summary>
    public bool IsWaiting { get; private set; }

    /// <summary>The first line of names under a new title, or 0.</summary>
    public int SecondTitleLine { get; private set; }

    public void NoteBlank(int line) => lastBlankLine = line;

    /// <summary>A comment is a title if it restates one, or if a header follows it.</summary>
    public void NoteComment(RowSource row)
    {
        if (titles.Of(row.Line, TextOf(row)) is not { } comment || Titles.TellsOfARestart(comment))
        {
            return;
        }

        if (!isCommentATitle)
        {
            isCommentATitle = titles.Restates(comment);
            newComment = isCommentATitle ? comment : newComment ?? comment;
        }

        IsWaiting = true;
    }

    /// <summary>The table goes on, so whatever stands over its next rows is judged.</summary>
    public void ReportTitle(bool timesGoOn)
    {
        if (newTitle is not null)
        {
            titles.Report(newTitle, timesGoOn);
        }
        else if (isCommentATitle && newComment is not null)
        {
            titles.Warn(newComment);
        }

        newTitle = null;
        newComment = null;
        isCommentATitle = false;
    }

    public bool TryHold(RowSource row, string cause)
    {
        if (rows.Count == MostHeld || (!isUnderNewTitle && LooksLikeData(row) && !BeginsAsATitle(row)))
        {
            return false;
        }

        rows.Add((row.Line, cause, TextOf(row)));
        IsWaiting = true;
        return true;
    }

    /// <summary>The table goes on, so the lines that were held are bad rows.</summary>
    public (int Line, string Cause)[] Release()
    {
        (int, string)[] bad = [.. rows.Select(row => (row.Line, row.Cause))];
        rows.Clear();
        isUnderNewTitle = false;
        IsWaiting = newTitle is not null || newComment is not null;
        return bad;
    }

    public void NoteHeader(int line, bool isRead)
    {
        isCommentATitle |= isRead && newComment is not null;
        if (rows.Count == 0)
        {
            return;
        }

        // After a table of another kind, only the last line can be told to be a title.
        newTitle = isRead ? FindNewTitle(isUnderNewTitle ? rows[^1..] : rows) : null;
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

    private static string TextOf(RowSource row) => string.Join(' ', row.ToArray()).Trim();

    private Title? FindNewTitle(List<(int Line, string Cause, string Text)> lines) =>
        lines.Select(line => titles.Of(line.Line, line.Text)).OfType<Title>().MaxBy(Weight);

    private static int Weight(Title title) => (title.HasNewWords ? 1 : 0) + (Titles.TellsOfARestart(title) ? 0 : 2);

    /// <summary>A whole row with a number for its value, or one with any number that follows straight on from the data.</summary>
    private bool LooksLikeData(RowSource row)
    {
        var value = row[layout.Values[0].Column].ToString();
        var isWhole = row.Count == layout.Header.Width && CellKinds.Of(value) == CellKind.Number;
        var followsData = rows.Count == 0 && lastBlankLine != row.Line - 1;
        return isWhole || (followsData && row.ToArray().Any(cell => cell is [>= '0' and <= '9', ..]));
    }

    /// <summary>A logger's line of facts may hold numbers, and comes again where its files were joined.</summary>
    private bool BeginsAsATitle(RowSource row)
    {
        var first = row[0].ToString();
        return first is [>= 'A', ..]
            && !layout.Keys.Contains(0)
            && layout.Header.TitleLines.Any(title => title.TrimStart('"').StartsWith(first, StringComparison.Ordinal));
    }
}
