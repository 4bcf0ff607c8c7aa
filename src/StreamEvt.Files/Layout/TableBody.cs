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
        var columns = Enumerable.Range(0, Width);
        Kinds = [.. columns.Select(column => CellKinds.Commonest(rows.Select(row => row[column])))];
        Typed = [.. columns.Where(column => Kinds[column] is CellKind.Number or CellKind.Date or CellKind.Clock)];
    }

    public int Width { get; }

    public CellKind[] Kinds { get; }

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
        var data = container.Names is null ? filled.FindAll(HasDatum) : filled;

        // In a table of words alone, the first row is taken for the names.
        var body = data.Count > 0 ? data : filled.Skip(1);
        return [.. body.TakeLast(RowsJudged)];
    }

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
