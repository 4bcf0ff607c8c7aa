using StreamEvt.Files.Cells;
using StreamEvt.Files.Containers;
using StreamEvt.Files.Rows;

namespace StreamEvt.Files.Layout;

/// <summary>
/// What a table's rows look like, and so where they start. It is judged from the last rows of the sample, which lie
/// furthest from any preamble.
/// </summary>
internal sealed class TableBody
{
    private const int RowsJudged = 60;
    private const int CellsJudged = 200;
    private const int FewestRowsInATable = 3;
    private const int FewestRowsToBearOutNames = 8;

    /// <exception cref="InputException">The sample has no rows of data.</exception>
    public TableBody(Container container, string file)
    {
        var rows = LastRows(container);
        if (rows.Count == 0)
        {
            var hasText = container.Sample.Exists(row => row.Width > 0);
            var cause = hasText ? "the file has no rows of data." : "the file is empty.";
            throw new InputException(file, 0, cause) { IsEmpty = true };
        }

        Width = container.Names?.Length ?? CommonestWidth(rows.Select(row => row.Cells));
        LastLine = container.Names is null ? rows.FindLast(row => row.Cells.Length == Width)?.Line ?? 0 : int.MaxValue;
        Places = (container.Rows as DelimitedRows)?.Aligned;
        var columns = Enumerable.Range(0, Width);
        Kinds = [.. columns.Select(column => CellKinds.Commonest(rows.Select(row => row[column])))];
        Typed = [.. columns.Where(column => Kinds[column] is CellKind.Number or CellKind.Date or CellKind.Clock)];
    }

    public int Width { get; }

    /// <summary>The last line of the sample that is a whole row of the first table.</summary>
    public int LastLine { get; }

    public CellKind[] Kinds { get; }

    /// <summary>Where the columns stand, if blanks align them.</summary>
    public AlignedColumns? Places { get; }

    /// <summary>The columns of numbers, dates and times of day.</summary>
    public int[] Typed { get; }

    /// <summary>How many cells a row needs to reach the last typed column.</summary>
    public int NeededCells => Typed.Length == 0 ? 1 : Typed[^1] + 1;

    /// <summary>A tie goes to the wider rows.</summary>
    public static int CommonestWidth(IEnumerable<string[]> rows) =>
        rows.CountBy(cells => cells.Length).MaxBy(count => (count.Value, count.Key)).Key;

    /// <summary>The place in the sample of the table's first row of data.</summary>
    public int FindStart(List<SampleRow> sample)
    {
        var firstGood = sample.FindIndex(IsData);
        if (firstGood < 0)
        {
            var names = sample.FindIndex(row => row.HasContent);
            return Math.Min(names + 1, sample.Count);
        }

        if (DayAndClock.IsUnderCodes(sample[firstGood..]))
        {
            return firstGood + 1;
        }

        firstGood = PastMetadata(sample, firstGood);

        // Bad or missing first rows are rows all the same, as long as a header stands above them.
        var first = firstGood;
        while (first > 1 && IsSpoiltData(sample[first - 1]))
        {
            first--;
        }

        return first < firstGood && MayBeHeader(sample[first - 1]) ? first : firstGood;
    }

    private static List<SampleRow> LastRows(Container container)
    {
        var filled = container.Sample.FindAll(row => row.HasContent);
        var data = container.Names is null ? FittingTheirNames(FirstTable(filled)).FindAll(HasDatum) : filled;

        // In a table of words alone, the first row is taken for the names.
        var body = data.Count > 0 ? data : filled.Skip(1);
        return [.. body.TakeLast(RowsJudged)];
    }

    /// <summary>
    /// The rows before a second header that shares names with the first, unless it merely repeats it straight after the
    /// data, as where files were joined.
    /// </summary>
    private static List<SampleRow> FirstTable(List<SampleRow> rows)
    {
        SampleRow? names = null;
        var dataRows = 0;
        var lastDataRow = 0;
        foreach (var (place, row) in rows.Index())
        {
            if (HasDatum(row))
            {
                var fitsNames = row.Cells.Length == names?.Cells.Length;
                dataRows += fitsNames ? 1 : 0;
                lastDataRow = fitsNames ? place : lastDataRow;
            }
            else if (names is not null && dataRows >= FewestRowsInATable && SharesMostNames(row, names))
            {
                var isMereRepeat = lastDataRow == place - 1 && row.Cells.SequenceEqual(names.Cells);
                if (!isMereRepeat)
                {
                    return rows[..(lastDataRow + 1)];
                }
            }
            else if (row.Width > 1 && (names is null || dataRows == 0 || row.Cells.Length > names.Cells.Length))
            {
                names = row;
                dataRows = 0;
            }
        }

        return rows;
    }

    /// <summary>Names that their first rows bear out give the width, whatever becomes of the rows after those.</summary>
    private static List<SampleRow> FittingTheirNames(List<SampleRow> rows)
    {
        var lastNames = rows.FindLastIndex(row => row.Width > 1 && !HasDatum(row));
        if (lastNames < 0)
        {
            return rows;
        }

        var below = rows[(lastNames + 1)..];
        bool Fits(SampleRow row) => row.Cells.Length == rows[lastNames].Cells.Length;
        var areBorneOut = below.TakeWhile(Fits).Count() >= FewestRowsToBearOutNames;
        var lastRowsDiffer = areBorneOut && 2 * below.TakeLast(RowsJudged).Count(Fits) <= RowsJudged;
        return lastRowsDiffer && below.Exists(row => !Fits(row)) ? below.FindAll(Fits) : rows;
    }

    private static bool SharesMostNames(SampleRow row, SampleRow names) =>
        2 * row.Cells.Intersect(names.Cells).Count(name => name.Length > 0) > names.Width;

    /// <summary>A row or two of a station's facts can pass for data. The true names then come under them.</summary>
    private int PastMetadata(List<SampleRow> sample, int firstGood)
    {
        var within = Math.Min(FewestRowsInATable, sample.Count - firstGood);
        var names = sample.FindIndex(firstGood, within, IsRowOfNames);
        if (names < 0 || sample.Take(firstGood).Any(row => SharesMostNames(row, sample[names])))
        {
            return firstGood;
        }

        return Math.Max(firstGood, sample.FindIndex(names, IsData));
    }

    private bool IsRowOfNames(SampleRow row) =>
        row.HasContent
        && NameRows.HasUsualName(row)
        && !HasDatum(row)
        && Typed.Count(column => CellKinds.Of(row[column]) == CellKind.Text) > 1;

    private static bool HasDatum(SampleRow row) => row.Cells.Take(CellsJudged).Any(CellKinds.IsDatum);

    /// <summary>
    /// A row of data has a date where the body has, or without dates mostly numbers where it has them.
    /// </summary>
    private bool IsData(SampleRow row)
    {
        if (!row.HasContent || !HasFittingWidth(row))
        {
            return false;
        }

        var date = Array.IndexOf(Kinds, CellKind.Date);
        return date >= 0 ? Matches(row, date) : MatchesMoreThanItHasWords(row) && !NameRows.HasUsualName(row);
    }

    private bool HasFittingWidth(SampleRow row)
    {
        var reachesTypedColumns = Typed.Length > 0 && row.Cells.Length >= NeededCells;
        return row.Cells.Length == Width || (reachesTypedColumns && row.Width <= Width);
    }

    private bool MatchesMoreThanItHasWords(SampleRow row)
    {
        var matching = Typed.Count(column => Matches(row, column));
        var words = Typed.Count(column => CellKinds.Of(row[column]) == CellKind.Text);
        return matching > words;
    }

    private bool IsSpoiltData(SampleRow row) =>
        row.HasContent && !NameRows.HasUsualName(row) && (MatchesSomewhere(row) || IsLoneMissingWord(row));

    private bool MatchesSomewhere(SampleRow row) => Typed.Any(column => Matches(row, column));

    /// <summary>A single letter, such as M, is more likely the column's name.</summary>
    private bool IsLoneMissingWord(SampleRow row) => Width == 1 && Numbers.IsMissing(row[0]) && row[0].Length > 1;

    private bool MayBeHeader(SampleRow row) => row.Width > 0 && row.Cells.Length == Width && !IsSpoiltData(row);

    private bool Matches(SampleRow row, int column) => CellKinds.Of(row[column]) == Kinds[column];
}
