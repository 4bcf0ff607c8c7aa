using StreamEvt.Files.Cells;
using StreamEvt.Files.Checks;
using StreamEvt.Files.Layout;
using StreamEvt.Files.Rows;

namespace StreamEvt.Files;

/// <summary>
/// Follows the headers further down a file. Under one with the same columns in any order the table goes on, and under
/// any other it does not.
/// </summary>
internal sealed class TableBreaks(TableLayout layout, Action<int, string> tell)
{
    private readonly Header header = layout.Header;

    // Where each of the first header's columns lies now; null if they have not moved.
    private int[]? places;
    private int cellsInARow;

    // The line of the latest names that the table went on under.
    private int? namesLine;

    /// <summary>Whether the rows now belong to a table that is not read.</summary>
    public bool IsInOtherTable { get; private set; }

    /// <summary>Whether the rows cannot be read as they stand.</summary>
    public bool HasChanged { get; private set; }

    /// <summary>Whether a line lies under later names where the first header has its units or the like.</summary>
    public bool IsUnderNames(int line) => line - namesLine <= header.RowsBelowNames;

    /// <summary>Whether a row is a header, which then holds for the rows after it.</summary>
    public bool TryBegin(RowSource row)
    {
        var names = NamesIn(row);
        var isSame = names.AsSpan().SequenceEqual(header.NamesAsWritten);
        if (!isSame && IsUnderNames(row.Line) && HasOnlyWords(names))
        {
            CompareUnits(names, row.Line);
            return true;
        }

        if (!isSame && header.Repeats(row))
        {
            return true;
        }

        if (!isSame && !header.IsOtherHeader(names))
        {
            return false;
        }

        if (row.Line >= layout.EndLine)
        {
            Leave(row.Line, "another table begins, over the same times. Only the first is read.");
            return true;
        }

        int[]? found = isSame ? null : [.. header.Columns.Select(column => PlaceOf(column, names))];
        var lacking = layout.Needed.FirstOrDefault(column => found?[column] < 0, -1);
        if (lacking >= 0)
        {
            Leave(row.Line, $"another table begins, with no column '{header.Label(lacking)}'. Its rows are not read.");
            return true;
        }

        places = found;
        namesLine = row.Line;
        cellsInARow = names.Length;
        IsInOtherTable = false;
        HasChanged = found is not null;
        return true;
    }

    /// <summary>Puts a row's cells in the order of the first header.</summary>
    public void Align(RowSource row)
    {
        if (places is not null)
        {
            row.Rearrange(places, cellsInARow);
        }
    }

    private static string[] NamesIn(RowSource row)
    {
        var names = row.ToArray();
        if (names is [var first, .. var rest] && first != "#")
        {
            return [first.TrimStart('\uFEFF', '#', '%', ' '), .. rest];
        }

        return names;
    }

    private static bool HasOnlyWords(string[] cells) =>
        !cells.Any(CellKinds.IsDatum) && cells.Any(cell => cell is "m" || !Numbers.IsMissing(cell));

    /// <summary>In a short row, such as blanks leave, it is not known which cell is whose.</summary>
    private void CompareUnits(string[] cells, int line)
    {
        var depth = line - namesLine.GetValueOrDefault() - 1;
        foreach (var column in layout.Values.Concat(layout.Covariates).Select(value => value.Column))
        {
            var before = header.BelowNames(column).ElementAt(depth);
            string?[] now =
                cells.Length >= cellsInARow ? [cells.ElementAtOrDefault(places?[column] ?? column)] : [.. cells];
            if (before.Length > 0 && !now.Contains(before) && now is not [null])
            {
                var change = UnitWatch.Change(header.Label(column), before, string.Join(' ', now));
                tell(line, $"{change} Give each table a file of its own, or choose one with --from or --to.");
            }
        }
    }

    /// <summary>Of columns with the same name, the second is again the second.</summary>
    private int PlaceOf(int column, string[] names)
    {
        var written = header.NamesAsWritten;
        bool IsNamesake(string? name) =>
            string.Equals(name, written.ElementAtOrDefault(column), StringComparison.OrdinalIgnoreCase);

        var earlier = written.Take(column).Count(IsNamesake);
        return Enumerable
            .Range(0, names.Length)
            .Where(place => IsNamesake(names[place]))
            .Skip(earlier)
            .FirstOrDefault(-1);
    }

    private void Leave(int line, string cause)
    {
        if (!IsInOtherTable)
        {
            tell(line, cause);
        }

        IsInOtherTable = true;
        HasChanged = true;
    }
}
