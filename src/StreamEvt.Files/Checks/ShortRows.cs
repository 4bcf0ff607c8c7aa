using StreamEvt.Files.Cells;
using StreamEvt.Files.Layout;
using StreamEvt.Files.Rows;

namespace StreamEvt.Files.Checks;

/// <summary>Judges a row that is some cells short. They are taken to be its last, unless its values show otherwise.</summary>
internal sealed class ShortRows(TableLayout layout, Action<int, string> warn)
{
    private const int FewestWholeRows = 8;

    private readonly Header header = layout.Header;
    private readonly NumberRange?[] ranges = new NumberRange?[layout.Header.Width];
    private bool callsForAWarning = AreUnusualIn(layout.Header);

    /// <summary>Whether a value is unlike its own column, and like one that may have moved into its place.</summary>
    public bool HasShifted(RowSource row)
    {
        foreach (var (column, mark, _) in layout.Values)
        {
            var isUnlikeItsOwn = Numbers.TryParse(row[column], mark, out var value) && RangeOf(column).IsFarFrom(value);
            if (isUnlikeItsOwn && FitsALaterColumn(value, column, header.Width - row.Count))
            {
                return true;
            }
        }

        if (callsForAWarning && LooksLikeData(row))
        {
            callsForAWarning = false;
            warn(
                row.Line,
                $"the row has {Show.Count(row.Count, "cell")}, and the table has {header.Width}. "
                    + "Such rows are read as lacking their last cells. If others are missing, mend the file."
            );
        }

        return false;
    }

    /// <summary>Rows that often leave out their last cells, or whose last is a remark, raise no question.</summary>
    private static bool AreUnusualIn(Header header) =>
        header.Kinds is [.., CellKind.Number]
        && header.Data.Take(FewestWholeRows).Count(row => row.Cells.Length >= header.Width) == FewestWholeRows;

    private bool LooksLikeData(RowSource row) =>
        layout.Needed.All(column => CellKinds.Of(row[column].ToString()) == header.Kinds[column]);

    private bool FitsALaterColumn(double value, int column, int cellsShort) =>
        Enumerable.Range(column + 1, cellsShort).Any(later => RangeOf(later).IsNear(value));

    private NumberRange RangeOf(int column) => ranges[column] ??= RangeInWholeRows(column);

    private NumberRange RangeInWholeRows(int column)
    {
        var whole = header.Data.Where(row => row.Cells.Length >= header.Width);
        var numbers = whole.Select(row => Numbers.WithEitherMark(row[column]));
        return NumberRange.Of([.. numbers.Where(number => double.IsFinite(number) && !ValueReader.IsNines(number))]);
    }
}
