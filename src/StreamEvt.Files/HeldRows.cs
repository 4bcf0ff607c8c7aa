using StreamEvt.Files.Layout;
using StreamEvt.Files.Rows;

namespace StreamEvt.Files;

/// <summary>
/// Lines that give no reading and may be no part of the table: a title, a footer, or a table of another kind. They are
/// bad rows only if the table goes on after them without a new header.
/// </summary>
internal sealed class HeldRows(TableLayout layout, Action<int, string> tell)
{
    private const int MostHeld = 100_000;

    private readonly List<(int Line, string Cause)> rows = [];
    private int lastBlankLine = -1;
    private bool isUnderNewTitle;

    /// <summary>Whether <see cref="Release"/> has anything to do.</summary>
    public bool IsWaiting { get; private set; }

    /// <summary>The first line of names under a new title, or 0.</summary>
    public int SecondTitleLine { get; private set; }

    public void NoteBlank(int line) => lastBlankLine = line;

    public bool TryHold(RowSource row, string cause)
    {
        if (rows.Count == MostHeld || (!isUnderNewTitle && LooksLikeData(row)))
        {
            return false;
        }

        rows.Add((row.Line, cause));
        IsWaiting = true;
        return true;
    }

    /// <summary>The table goes on, so the lines that were held are bad rows.</summary>
    public (int Line, string Cause)[] Release()
    {
        (int, string)[] bad = [.. rows];
        rows.Clear();
        isUnderNewTitle = false;
        IsWaiting = false;
        return bad;
    }

    public void NoteHeader(int line)
    {
        if (rows.Count == 0)
        {
            return;
        }

        PassOver();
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

    /// <summary>A whole row with a number for its value, or one with any number that follows straight on from the data.</summary>
    private bool LooksLikeData(RowSource row)
    {
        var value = row[layout.Values[0].Column].ToString();
        var isWhole = row.Count == layout.Header.Width && CellKinds.Of(value) == CellKind.Number;
        var followsData = rows.Count == 0 && lastBlankLine != row.Line - 1;
        return isWhole || (followsData && row.ToArray().Any(cell => cell is [>= '0' and <= '9', ..]));
    }
}
