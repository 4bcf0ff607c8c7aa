using StreamEvt.Files.Cells;
using StreamEvt.Files.Rows;

namespace StreamEvt.Files.Layout;

/// <summary>Finds the separator that cuts the last lines of a sample most evenly into numbers and times, and agrees with a header.</summary>
internal static class Separators
{
    /// <summary>Stands for a file of one column, since no line holds it.</summary>
    public const char None = '\n';
    private const int LinesJudged = 40;
    private const int MostHeaderRepeats = 5;

    // In the order in which a tie is settled.
    private static readonly char[] Candidates = ['\t', ';', '|', ',', None, ' '];

    public static string Describe(char separator) =>
        separator switch
        {
            '\t' => "tab-separated",
            ';' => "semicolon-separated",
            ',' => "comma-separated",
            ' ' => "space-separated",
            None => "one column",
            _ => $"separated by {separator}",
        };

    public static char Detect(List<string> lines, string file)
    {
        var plain = lines.FindAll(line => line.AsSpan().Trim(" \t;,|") is [not ('#' or '%'), ..]);
        var body = plain.FindAll(line => line.AsSpan().ContainsAnyInRange('0', '9')).TakeLast(LinesJudged).ToList();
        if (body.Count == 0)
        {
            body = plain;
        }

        // Rows with long keys are mostly letters too, but unlike a header they say the same words again and again.
        var heads = plain
            .Take(300)
            .Where(line => line.Count(char.IsLetter) > line.Count(char.IsDigit))
            .GroupBy(line => string.Concat(line.Where(char.IsLetter)))
            .Where(alike => alike.Count() <= MostHeaderRepeats)
            .Select(alike => alike.First())
            .TakeLast(5)
            .ToList();
        return Candidates
            .Index()
            .MaxBy(candidate => Score(body, heads, candidate.Item, file) - 0.02 * candidate.Index)
            .Item;
    }

    /// <summary>Whether a line is a row of values, and no comment, header or field of a preamble.</summary>
    public static bool LooksLikeData(string line, string file) =>
        !line.TrimStart().StartsWith('#')
        && Split(line, Detect([line], file), file) is var cells
        && !cells[0].EndsWith(':')
        && cells.Any(Numbers.IsNumber)
        && 3 * cells.Count(cell => Numbers.IsMissing(cell) || IsDatum(cell)) >= cells.Length;

    public static bool IsDatum(string cell) =>
        Numbers.IsNumber(cell) || TextTime.IsDate(cell) || TextTime.IsClock(cell);

    private static string[] Split(string line, char separator, string file) =>
        DelimitedRows.Split(line, separator, file).Cells;

    private static double Score(List<string> body, List<string> heads, char separator, string file)
    {
        var rows = body.ConvertAll(line => DelimitedRows.Split(line, separator, file));
        if (rows.Count == 0)
        {
            return separator == ',' ? 1 : 0;
        }

        var width = rows.CountBy(row => row.Cells.Length).MaxBy(count => (count.Value, count.Key)).Key;
        if (width < 2 && separator != None)
        {
            return -1;
        }

        var filled = rows.Where(row => row.Cells.Length == width)
            .Max(row => Array.FindLastIndex(row.Cells, cell => cell.Length > 0) + 1);
        var even = rows.FindAll(row =>
            row.Fault is null && row.Cells.Length >= filled && row.Cells.Skip(width).All(cell => cell.Length == 0)
        );
        var cells = even.SelectMany(row => row.Cells.Take(50)).Where(cell => cell.Length > 0).ToList();

        // A cell of words counts for something, unless a stronger separator lies unused within it.
        var clean = cells.Sum(cell =>
            Numbers.IsMissing(cell) || (separator == None ? Numbers.IsNumber(cell) : IsDatum(cell)) ? 1
            : cell.AsSpan().ContainsAny("\t;|") || (separator is ' ' or None && cell.Contains(',')) ? 0
            : separator is ' ' or None ? 0.3
            : 0.6
        );
        var agrees = heads.Exists(head =>
            Split(head, separator, file) is var names
            && names.Length >= filled
            && names.Length <= width
            && (separator != None || !head.AsSpan().ContainsAny(",;\t"))
        );
        return (double)even.Count / rows.Count * (clean / Math.Max(1, cells.Count)) + (agrees ? 0.4 : 0);
    }
}
