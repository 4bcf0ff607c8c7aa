using System.Text.RegularExpressions;
using StreamEvt.Files.Rows;

namespace StreamEvt.Files.Layout;

/// <summary>
/// The rows of the right width just above the data. The most distinct and usual of them holds the names; the rest are
/// units and the like.
/// </summary>
internal sealed partial class NameRows
{
    private const int MostRows = 6;
    private const int MostSpacesInAName = 3;

    private readonly TableBody body;
    private readonly char? separator;
    private bool hasUncommentedRow;

    public NameRows(TableBody body, IEnumerable<SampleRow> aboveData, char? separator)
    {
        this.body = body;
        this.separator = separator;
        Gather(aboveData.Reverse());
        Chosen = Rows.Where(NamesEnoughColumns).MaxBy(Merit);
    }

    /// <summary>From the top down, without comment marks, and with each cell over its column.</summary>
    public List<SampleRow> Rows { get; } = [];

    /// <summary>The row of the names, or null.</summary>
    public SampleRow? Chosen { get; }

    /// <summary>Any one of these makes a comment prose, and no row of names.</summary>
    private Func<SampleRow, bool>[] SignsOfProse =>
        [HasSentence, HasFieldLabel, IsOverOneColumn, HasOtherWidth, IsOverUncommentedRow];

    public static bool HasUsualName(SampleRow row) => row.Cells.Any(UsualName().IsMatch);

    /// <summary>The chosen names, with repeated ones told apart.</summary>
    public string[]? QualifiedNames() => Chosen is null ? null : RepeatedNames.TellApart(Rows, Rows.IndexOf(Chosen));

    [GeneratedRegex(@"date|time|year|datum|yyyy|^(?:ts|yy|value|key|close|zeit)$", RegexOptions.IgnoreCase)]
    private static partial Regex UsualName();

    private void Gather(IEnumerable<SampleRow> upwards)
    {
        foreach (var written in upwards)
        {
            var isComment = written.IsComment && !NamesFirstColumnByMark(written);
            var bare = isComment ? Uncommented(written) : written;
            if (IsBlankOrUnderline(bare))
            {
                continue;
            }

            var row = UnitsInPlace(bare) ?? Spanning(bare) ?? Aligned(bare);
            var isProse = isComment && SignsOfProse.Any(sign => sign(row));
            if (isProse || IsFactsOverNames(row) || IsTooNarrow(row) || IsTooWide(row))
            {
                return;
            }

            Rows.Insert(0, row);
            hasUncommentedRow |= !isComment;
            if (Rows.Count == MostRows)
            {
                return;
            }
        }
    }

    /// <summary>A column of row numbers may be called just #.</summary>
    private bool NamesFirstColumnByMark(SampleRow row) =>
        row[0] == "#"
        && separator != ' '
        && row.Width > 1
        && row.Cells.Length >= body.Width
        && body.Kinds[0] == CellKind.Number;

    private SampleRow Uncommented(SampleRow row)
    {
        var first = row[0].TrimStart('#', '%').Trim();
        var markWasACell = first.Length == 0 && separator == ' ';
        return new(row.Line, markWasACell ? row.Cells[1..] : [first, .. row.Cells[1..]], row.Text);
    }

    /// <summary>Where blanks are the separator, a column without a unit has no cell, so only its place tells whose a unit is.</summary>
    private SampleRow? UnitsInPlace(SampleRow row)
    {
        var isShortRowOverData = separator == ' ' && Rows.Count == 0 && row.Cells.Length < body.Width;
        if (!isShortRowOverData || 2 * row.Cells.Count(UnitFinder.IsUnitCell) <= row.Cells.Length)
        {
            return null;
        }

        var cells = body.Places?.CellsOf(row.Text);
        return new(row.Line, cells?.Length == body.Width ? cells : [.. Enumerable.Repeat("", body.Width)], row.Text);
    }

    /// <summary>A row of words that each span several columns may end with the last word.</summary>
    private SampleRow? Spanning(SampleRow row) =>
        Rows.Count > 0 && row.Cells is ["", ..] && row.Cells.Length < body.Width
            ? new(row.Line, [.. row.Cells, .. Enumerable.Repeat("", body.Width - row.Cells.Length)], row.Text)
            : null;

    /// <summary>Gives a row that is one name short an empty name, where it is plain which column has none.</summary>
    private SampleRow Aligned(SampleRow row)
    {
        var isOneShort = row.Cells.Length == body.Width - 1 && row.Width == row.Cells.Length;
        if (!isOneShort || body.Kinds[^1] == CellKind.Empty)
        {
            return row;
        }

        var unnamed = ClockCutFromItsDate() ?? RowLabels(row);
        return unnamed is { } column
            ? new(row.Line, [.. row.Cells[..column], "", .. row.Cells[column..]], row.Text)
            : row;
    }

    /// <summary>Where blanks are the separator, they also cut a date from its time of day.</summary>
    private int? ClockCutFromItsDate()
    {
        var clock = Array.IndexOf(body.Kinds, CellKind.Clock);
        return separator == ' ' && clock > 0 && body.Kinds[clock - 1] == CellKind.Date ? clock : null;
    }

    /// <summary>R writes quoted names, and none for the labels in the first column.</summary>
    private int? RowLabels(SampleRow row) =>
        body.Width > 2 && row.Text.StartsWith('"') && (!UsualName().IsMatch(row[0]) || HasDatesAfterLabels) ? 0 : null;

    private bool HasDatesAfterLabels => body.Kinds is [CellKind.Number, CellKind.Date, ..];

    private static bool IsBlankOrUnderline(SampleRow row) => row.Cells.All(cell => cell.AsSpan().Trim("-=_* ").IsEmpty);

    private static bool HasSentence(SampleRow row) => row.Cells.Any(cell => cell.Count(' ') > MostSpacesInAName);

    private static bool HasFieldLabel(SampleRow row) => row.Cells.Any(cell => cell.EndsWith(':'));

    private bool IsOverOneColumn(SampleRow row) => body.Width == 1;

    private bool HasOtherWidth(SampleRow row) => row.Cells.Length != body.Width;

    private bool IsOverUncommentedRow(SampleRow row) => hasUncommentedRow;

    private bool IsFactsOverNames(SampleRow row) => Rows.Exists(HasUsualName) && row.Cells.Any(CellKinds.IsDatum);

    private bool IsTooNarrow(SampleRow row) => row.Cells.Length < body.NeededCells;

    /// <summary>
    /// Only the row next to the data may name columns that the data leave out, and only with a true separator.
    /// </summary>
    private bool IsTooWide(SampleRow row) =>
        row.Width > body.Width && (separator is ' ' or Separators.None || Rows.Count > 0);

    /// <summary>
    /// More than half of the columns that matter. Of two columns, the first may be an index with no name.
    /// </summary>
    private bool NamesEnoughColumns(SampleRow row)
    {
        var named = row.Cells.Count(cell => cell.Length > 0);
        var unnamedIndex = body.Width == 2 && row[0].Length == 0 ? 1 : 0;
        return 2 * named > Math.Min(body.NeededCells, body.Typed.Length + 1) - unnamedIndex;
    }

    private double Merit(SampleRow row) =>
        ShareOfDistinctNames(row) + BonusForUsualName(row) - PenaltyForFieldLabel(row) + NudgeTowardsTheData(row);

    private double ShareOfDistinctNames(SampleRow row) =>
        (double)row.Cells.Where(cell => cell.Length > 0).Distinct().Count() / Math.Max(row.Width, body.NeededCells);

    private static double BonusForUsualName(SampleRow row) => HasUsualName(row) ? 1 : 0;

    private static double PenaltyForFieldLabel(SampleRow row) => row[0].EndsWith(':') ? 1 : 0;

    /// <summary>
    /// Over a narrow table, a preamble's fields are as wide as the names. A tie then goes to the lowest row, unless it
    /// has units.
    /// </summary>
    private double NudgeTowardsTheData(SampleRow row)
    {
        var hasUnits = row.Cells.Any(cell =>
            cell is ['(' or '[', ..] || (cell.Length > 2 && UnitFinder.IsUnitCell(cell))
        );
        return body.Width <= 2 && !hasUnits ? 1e-7 * row.Line : 0;
    }
}
