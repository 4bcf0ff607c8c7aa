using StreamEvt.Files.Layout;

namespace StreamEvt.Files;

/// <summary>The order of a file's rows in time. Its readings come oldest first in any case.</summary>
public enum RowOrder
{
    /// <summary>The rows are read as they come.</summary>
    OldestFirst,

    /// <summary>The whole file is read, and turned round.</summary>
    NewestFirst,

    /// <summary>The whole file is read, and sorted.</summary>
    Unordered,
}

/// <summary>
/// How a file is read: what its <see cref="ReadOptions"/> said, and what was found from its first rows. A column is
/// given by its name, or as <c>column 3</c> where it has none.
/// </summary>
public sealed class FileLayout
{
    private const int MostValueColumnsNamed = 16;

    private readonly TableLayout table;

    internal FileLayout(string format, TableLayout table)
    {
        Format = format;
        this.table = table;
    }

    /// <summary>The packing and the format in words, such as <c>gzip, UTF-8 text, comma-separated</c>.</summary>
    public string Format { get; }

    /// <summary>The number of the line that names the columns, from 1; null where no line does.</summary>
    public int? HeaderLine => table.Header.Line > 0 ? table.Header.Line : null;

    /// <summary>The columns that together give a row's time; empty where rows go by position.</summary>
    public IReadOnlyList<string> TimeColumns => [.. (table.Time?.All ?? []).Select(table.Header.Label)];

    /// <summary>How times are written, in words such as <c>day first</c>; null where there are none.</summary>
    public string? TimeForm =>
        table.Time switch
        {
            null => null,
            { Numeric: { } numeric } => numeric.Name,
            { FirstYear: { } year } => $"day of {year} and hhmm",
            { Parts: not null } => "in parts",
            { Order: DateOrder.Dmy } => "day first",
            { Order: DateOrder.Mdy } => "month first",
            _ => "text",
        };

    /// <summary>The zone of times that name none; null where there are no times.</summary>
    public TimeZoneInfo? TimeZone => table.Time is null ? null : table.Zone;

    /// <summary>The order of the rows.</summary>
    public RowOrder Order => table.Order;

    /// <summary>The columns that are read as values.</summary>
    public IReadOnlyList<string> ValueColumns => [.. table.Values.Select(value => table.Header.Label(value.Column))];

    /// <summary>The unit of each of <see cref="ValueColumns"/>, as the file writes it; null where it gives none.</summary>
    public IReadOnlyList<string?> Units => table.Units;

    /// <summary>The unit that all columns of values have, or null.</summary>
    public string? Unit => Units.Distinct().ToArray() is [var shared] ? shared : null;

    /// <summary>The columns that are read as covariates.</summary>
    public IReadOnlyList<string> CovariateColumns =>
        [.. table.Covariates.Select(covariate => table.Header.Label(covariate.Column))];

    /// <summary>The decimal mark of the first column of values.</summary>
    public DecimalMark DecimalMark => table.Values[0].Mark == ',' ? DecimalMark.Comma : DecimalMark.Point;

    /// <summary>The column that names each row's series, or several, parted by commas; null where none does.</summary>
    public string? KeyColumn => table.Keys is [] ? null : string.Join(',', table.Keys.Select(table.Header.Label));

    /// <summary>The column that marks right-censored values, or null.</summary>
    public string? CensoredColumn => Label(table.Censored);

    /// <summary>
    /// A column that looks like a quality flag, or null. Only <see cref="ReadOptions.Keep"/> uses one.
    /// </summary>
    public string? QualityFlagColumn => Label(table.QualityFlag);

    private string HeaderWords
    {
        get
        {
            if (HeaderLine is { } line)
            {
                return $"line {line}";
            }

            return table.Header.HasNames ? "the file's own fields" : "none";
        }
    }

    private string TimeColumnWords => string.Join(", ", TimeColumns);

    private string CovariateColumnWords => string.Join(", ", CovariateColumns);

    private string ZoneWords =>
        table.Time switch
        {
            { Zone: >= 0 } => "each in its own zone",
            { Numeric.IsAbsolute: true } => "UTC",
            _ => $"default zone {table.Zone.Id}",
        };

    private string ValueColumnWords =>
        table.Values.Length > MostValueColumnsNamed
            ? $"{table.Values.Length} columns"
            : string.Join(", ", ValueColumns);

    /// <summary>The layout for people to read: the format, the header, the columns, the time and the values.</summary>
    public IReadOnlyList<(string Topic, string Words)> Describe()
    {
        var time = table.Time is null
            ? "none, so rows go by position"
            : $"{TimeColumnWords} ({TimeForm}, {ZoneWords}), {Names.Of(Order)}";
        (string, string)[] covariates = CovariateColumns is [] ? [] : [("covariates", CovariateColumnWords)];
        (string, string)[] unit = Unit is null ? [] : [("unit", Unit)];
        return
        [
            ("format", Format),
            ("header", HeaderWords),
            ("columns", table.Header.List(table.Header.Columns)),
            ("time", time),
            ("values", $"{ValueColumnWords}, with a decimal {Names.Of(DecimalMark)}"),
            .. unit,
            .. covariates,
        ];
    }

    /// <summary>The layout in one line.</summary>
    public override string ToString() => string.Join("; ", Clauses());

    private IEnumerable<string> Clauses()
    {
        yield return Format;
        yield return table.Time is null
            ? "no times, so by position"
            : $"times in '{TimeColumnWords}' ({TimeForm}, {ZoneWords})";
        var values = table.Values.Length > MostValueColumnsNamed ? ValueColumnWords : $"'{ValueColumnWords}'";
        yield return $"values in {values}{(DecimalMark == DecimalMark.Comma ? " (decimal comma)" : "")}";
        if (CovariateColumns is not [])
        {
            yield return $"covariates in '{CovariateColumnWords}'";
        }

        if (KeyColumn is not null)
        {
            yield return $"keys in '{KeyColumn}'";
        }

        if (CensoredColumn is not null)
        {
            yield return $"censoring in '{CensoredColumn}'";
        }

        if (table.Values[0].Markers.Count > 0)
        {
            yield return $"missing as {string.Join(", ", table.Values[0].Markers)}";
        }

        if (Order != RowOrder.OldestFirst)
        {
            yield return $"{Names.Of(Order)}, so sorted";
        }
    }

    private string? Label(int column) => column < 0 ? null : table.Header.Label(column);
}
