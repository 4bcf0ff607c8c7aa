using StreamEvt.Files.Cells;
using StreamEvt.Files.Rows;

namespace StreamEvt.Files.Layout;

/// <summary>Some lines cut at one candidate separator, and the measures of how well that went.</summary>
internal sealed class SeparatorTrial
{
    private const int CellsJudged = 50;

    private readonly char separator;
    private readonly string file;
    private readonly List<(string[] Cells, string? Fault)> rows;
    private readonly int width;

    // The width without the columns at the end that are always empty.
    private readonly int filledWidth;

    public SeparatorTrial(List<string> lines, char separator, string file)
    {
        this.separator = separator;
        this.file = file;
        rows = lines.ConvertAll(line => DelimitedRows.Split(line, separator, file));
        width = TableBody.CommonestWidth(rows.Select(row => row.Cells));
        filledWidth = rows.Where(row => row.Cells.Length == width).Max(row => SampleRow.WidthOf(row.Cells));
    }

    public bool CutsNothing => width < 2 && separator != Separators.None;

    public double ShareOfEvenRows => (double)rows.Count(IsEven) / rows.Count;

    public double MeanWorthOfCells
    {
        get
        {
            var cells = rows.Where(IsEven)
                .SelectMany(row => row.Cells.Take(CellsJudged))
                .Where(cell => cell.Length > 0)
                .ToList();
            return cells.Sum(Worth) / Math.Max(1, cells.Count);
        }
    }

    /// <summary>Any text at all can be cut at blanks or left whole, so words say little for these two.</summary>
    private bool IsWeak => separator is ' ' or Separators.None;

    public bool AgreesWith(string header)
    {
        var names = DelimitedRows.Split(header, separator, file).Cells.Length;
        var isLeftUncut = separator == Separators.None && header.AsSpan().ContainsAny(",;\t");
        return names >= filledWidth && names <= width && !isLeftUncut;
    }

    private bool IsEven((string[] Cells, string? Fault) row) =>
        row.Fault is null && row.Cells.Length >= filledWidth && SampleRow.WidthOf(row.Cells) <= width;

    private double Worth(string cell) =>
        cell switch
        {
            _ when IsClean(cell) => 1,
            _ when HoldsStrongerSeparator(cell) => 0,
            _ when IsWeak => 0.3,
            _ => 0.6,
        };

    /// <summary>In a file of one column, only numbers will do.</summary>
    private bool IsClean(string cell) =>
        Numbers.IsMissing(cell) || (separator == Separators.None ? Numbers.IsNumber(cell) : CellKinds.IsDatum(cell));

    private bool HoldsStrongerSeparator(string cell) =>
        cell.AsSpan().ContainsAny("\t;|") || (IsWeak && cell.Contains(','));
}
