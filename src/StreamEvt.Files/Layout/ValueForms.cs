using System.Text.RegularExpressions;
using StreamEvt.Files.Cells;

namespace StreamEvt.Files.Layout;

/// <summary>A column of values, its decimal mark, and its markers of missing values.</summary>
internal sealed record ValueColumn(int Column, char Mark, IReadOnlyList<string> Markers)
{
    /// <summary>Whether the first rows hold only whole numbers, so that the point is a mere guess.</summary>
    public bool IsMarkInDoubt { get; init; }

    /// <summary>Whether whole hundreds, or the ways of the file, suggest that a point may part thousands.</summary>
    public bool MayGroupByPoint { get; init; }
}

/// <summary>Finds how a column's values are written: their decimal mark, and what marks a missing one.</summary>
internal sealed partial class ValueForms(Header header, TimeColumns? time, char? separator)
{
    private const int OtherColumnsJudged = 50;
    private const int OtherCellsJudged = 100;
    private const int LongestDeclaration = 2000;
    private const int TellingRatio = 10;

    /// <summary>Semicolons and dates such as 31.01.2024 are written where a point parts thousands.</summary>
    public bool SuggestsDecimalComma => separator == ';' || (separator is not (null or ',') && HasDottedDates);

    /// <exception cref="FormatException">Every comma, or every point, could be either mark.</exception>
    public ValueColumn Of(int column, ReadOptions options)
    {
        char? mark = options.DecimalMark switch
        {
            null => MarkInOwnCells(column) ?? MarkInOtherColumns(),
            DecimalMark.Comma => ',',
            _ => '.',
        };
        string[] markers = options.Missing is ["none"] ? [] : [.. options.Missing, .. DeclaredMarkers(column)];
        return new(column, mark ?? PointUnlessInDoubt(column), markers)
        {
            IsMarkInDoubt = mark is null,
            MayGroupByPoint = mark is null && (SuggestsDecimalComma || MayGroupByPoint(column)),
        };
    }

    public static string DoubtOfMark(string cell) =>
        $"in numbers such as '{cell}' the {(cell.Contains(',') ? "comma" : "point")} may mark decimals or thousands. "
        + "Give --decimal comma or point.";

    /// <summary>
    /// Of cells that fit either mark, one such as 1.067 beside 986, which as a decimal would be far the smaller; or null.
    /// </summary>
    public static string? DoubtfulPoint(IEnumerable<string> cells)
    {
        var largestWhole = cells.Where(IsWholeHundreds).Select(Size).DefaultIfEmpty().Max();
        return cells.FirstOrDefault(cell => cell.Contains('.') && TellingRatio * Size(cell) < largestWhole);
    }

    /// <summary>Whether a whole number lies among those with a point, read as decimals, as 413 does beside 412.125.</summary>
    public static bool HasWholeAmongDecimals(IEnumerable<string> cells)
    {
        var wholes = new HashSet<double>();
        var rounded = new HashSet<double>();
        foreach (var cell in cells.Where(Numbers.IsNumber))
        {
            (cell.Contains('.') ? rounded : wholes).Add(Math.Round(Size(cell)));
        }

        var (least, most) = (rounded.DefaultIfEmpty().Min(), rounded.DefaultIfEmpty().Max());
        return wholes.Any(whole => whole > 0 && whole >= least - 1 && whole <= most + 1);
    }

    private static double Size(string cell) => Math.Abs(Numbers.WithEitherMark(cell));

    private static bool IsWholeHundreds(string cell) =>
        !cell.Contains('.') && Size(cell) is >= 100 and < 1000 and var size && !ValueReader.IsNines(size);

    /// <summary>Where commas part the cells, or cells have types, a point marks decimals.</summary>
    private bool MayGroupByPoint(int column) =>
        separator is not (null or ',') && header.Cells(column).Any(IsWholeHundreds);

    private bool HasDottedDates =>
        time is { IsText: true, Order: DateOrder.Dmy } && header.Mostly(time.Date, cell => cell.Count('.') >= 2);

    [GeneratedRegex(
        @"(?:\b(?<column>\w+):)?"
            + @"(?:(?<sure>_FillValue|missing_value|nodata_value)|missing|no[ _]?data|fill[ _]?value|dummy)"
            + @"[^0-9-]{0,40}(?<marker>-?[0-9]+(?:\.[0-9]+)?(?:e[-+]?[0-9]+)?)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Declaration();

    /// <summary>
    /// After a loose word such as "missing" may come a count, so only a number that looks a marker is one.
    /// </summary>
    private static bool IsCredible(Match declaration)
    {
        if (declaration.Groups["sure"].Success)
        {
            return true;
        }

        return Numbers.TryParse(declaration.Groups["marker"].Value, '.', out var marker)
            && (marker < 0 || ValueReader.IsNines(marker));
    }

    private char? MarkInOwnCells(int column) => Numbers.Evidence(header.Cells(column));

    /// <summary>Only in separated text are all columns sure to be written alike.</summary>
    private char? MarkInOtherColumns()
    {
        if (separator is null)
        {
            return null;
        }

        var numeric = header.Columns.Except(time?.All ?? []).Where(column => header.Kinds[column] == CellKind.Number);
        var cells = numeric.Take(OtherColumnsJudged).SelectMany(column => header.Cells(column).Take(OtherCellsJudged));
        return Numbers.Evidence(cells);
    }

    private char PointUnlessInDoubt(int column)
    {
        var doubtful = header.Cells(column).FirstOrDefault(cell => cell.Contains(',') && Numbers.IsNumber(cell));
        doubtful ??= MayGroupByPoint(column) ? DoubtfulPoint(header.Cells(column)) : null;
        return doubtful is null ? '.' : throw new FormatException(DoubtOfMark(doubtful));
    }

    /// <summary>The markers that the text above the table declares, for this column or for all.</summary>
    private IEnumerable<string> DeclaredMarkers(int column) =>
        header
            .Preamble.Where(line => line.Length <= LongestDeclaration)
            .Select(line => Declaration().Match(line))
            .Where(match => match.Success && AppliesTo(column, match) && IsCredible(match))
            .Select(match => match.Groups["marker"].Value)
            .Distinct();

    private bool AppliesTo(int column, Match declaration)
    {
        var named = declaration.Groups["column"];
        return !named.Success || named.Value.Equals(header.Names[column], StringComparison.OrdinalIgnoreCase);
    }
}
