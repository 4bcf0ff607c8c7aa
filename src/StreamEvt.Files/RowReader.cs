using System.Globalization;
using System.Runtime.CompilerServices;
using StreamEvt.Files.Cells;
using StreamEvt.Files.Containers;
using StreamEvt.Files.Layout;
using StreamEvt.Files.Rows;
using StreamEvt.Json;

namespace StreamEvt.Files;

/// <summary>
/// Turns rows into readings, by a layout. A bad row gives rejected readings, and is counted and named.
/// </summary>
internal sealed class RowReader
{
    private const int MostBlanksInARow = 1_000_000;
    private const int FirstNoticeWithACount = 10;

    private readonly TableLayout layout;
    private readonly TimeReader? time;
    private readonly ValueSource[] values;
    private readonly CovariateReader[] covariates;
    private readonly TimeBounds span;
    private readonly Action<string> warn;
    private readonly string file;
    private readonly bool isStrict;
    private readonly bool mayGuess;
    private readonly bool isByBlanks;
    private readonly int width;
    private readonly int key;

    // Only text has comments, and a key in the first column may itself start with a comment's mark.
    private readonly bool mayComment;

    // How many cells a row of text needs to reach all that are read; 0 for formats whose cells cannot shift.
    private readonly int neededCells;

    // Empty lines that are missing values if another row follows.
    private int pendingBlanks;
    private bool hasReadCovariates;

    public RowReader(TableLayout layout, ReadOptions options, char? separator, string file, Action<string> warn)
    {
        this.layout = layout;
        this.file = file;
        this.warn = warn;
        isStrict = options.IsStrict;
        mayGuess = options.Missing.Count == 0;
        isByBlanks = separator == ' ';
        width = layout.Header.Width;
        key = layout.Key;
        mayComment = separator is not null && key != 0;
        neededCells = separator is null ? 0 : layout.Needed.Max() + 1;
        time = layout.Time is { } columns ? new(columns, layout.Zone, layout.Order == RowOrder.NewestFirst) : null;
        values = [.. layout.Values.Select(value => Prepare(value, options.KeyPrefix))];
        covariates = [.. layout.Covariates.Zip(options.Covariates, Prepare)];
        span = TimeBounds.Of(options, layout.Zone);
    }

    public long Rows { get; private set; }

    public long BadRows { get; private set; }

    /// <summary>How many readings lay outside the span that is used.</summary>
    public long LeftOut { get; private set; }

    /// <summary>The covariates that were missing in every row that was used.</summary>
    public IEnumerable<string> EmptyCovariates =>
        covariates.Where(covariate => hasReadCovariates && !covariate.HasValues).Select(covariate => covariate.Label);

    /// <summary>The first bad row, in words.</summary>
    public string? FirstFault { get; private set; }

    public List<double> GuessedMarkers { get; } = [];

    /// <summary>A reader that says nothing, stops at nothing, and spends no time on markers.</summary>
    public static RowReader ForRehearsal(TableLayout layout, ReadOptions options, Container container)
    {
        var quiet = options with { IsStrict = false, Missing = ["none"] };
        return new(layout, quiet, container.Separator, container.File, _ => { });
    }

    /// <summary>Appends the readings of the current row.</summary>
    [MethodImpl(HotPath.Options)]
    public void Read(RowSource row, List<Reading> readings)
    {
        if (row[0] is [] or ['#' or '%', ..] && IsNoData(row))
        {
            return;
        }

        if (pendingBlanks > 0)
        {
            AddPendingBlanks(readings);
        }

        var ticks = Clock.None;
        var isUsable = HasSoundShape(row) && (time is null || time.TryRead(row, out ticks)) && !HasOverlongKey(row);
        if (!isUsable)
        {
            RejectRow(row, readings);
            return;
        }

        if (span.Excludes(ticks))
        {
            Rows++;
            LeftOut += values.Length;
            return;
        }

        var measuredWith = covariates.Length == 0 ? null : ReadCovariates(row);
        var kept = layout.Keep.Length == 0 || IsKept(row);
        var censored = layout.Censored >= 0 && IsTrue(row[layout.Censored]);
        var badColumn = -1;
        foreach (ref readonly var column in values.AsSpan())
        {
            var value = double.NaN;
            var isRead = !kept || column.Reader.TryRead(row[column.Column], out value);
            if (!isRead && layout.Header.Repeats(row))
            {
                return;
            }

            if (!isRead)
            {
                badColumn = column.Column;
            }

            readings.Add(
                new(value)
                {
                    Key = key < 0 || row[key].IsEmpty ? column.Series : column.Keys.Get(row[key]),
                    Ticks = ticks,
                    Covariates = measuredWith,
                    Line = row.Line,
                    IsCensored = censored,
                    IsRejected = !isRead,
                }
            );
        }

        Rows++;
        if (badColumn >= 0)
        {
            ReportValue(row, badColumn);
        }
    }

    private static bool IsTrue(ReadOnlySpan<char> cell) =>
        cell is "1" or "1.0" or "1,0" or "T" or "y" or "Y"
        || cell.Equals("true", StringComparison.OrdinalIgnoreCase)
        || cell.Equals("yes", StringComparison.OrdinalIgnoreCase);

    private ValueSource Prepare(ValueColumn value, string keyPrefix)
    {
        var name = layout.SeriesOf(value.Column);
        var keySuffix = layout.Values.Length > 1 ? $"/{name}" : "";
        return new(value.Column, ReaderOf(value, name), keyPrefix + name, new KeyCache(keyPrefix, keySuffix));
    }

    private CovariateReader Prepare(ValueColumn source, Covariate covariate)
    {
        var label = layout.Header.Label(source.Column);
        return new(source.Column, label, covariate.IsDirection, ReaderOf(source, label), warn);
    }

    private ValueReader ReaderOf(ValueColumn value, string name)
    {
        var reader = new ValueReader(
            value.Mark,
            value.Markers,
            survey: mayGuess ? () => layout.Survey(value.Column) : null,
            announce: (number, isMarker) => Announce(name, number, isMarker)
        );
        foreach (var cell in layout.Header.Cells(value.Column))
        {
            reader.Preview(cell);
        }

        return reader;
    }

    /// <summary>Readings may be kept after their batch, so each row has an array of its own.</summary>
    private double[] ReadCovariates(RowSource row)
    {
        hasReadCovariates = true;
        var numbers = new double[covariates.Length];
        for (var i = 0; i < numbers.Length; i++)
        {
            numbers[i] = covariates[i].Read(row);
        }

        return numbers;
    }

    private void AddPendingBlanks(List<Reading> readings)
    {
        readings.AddRange(Enumerable.Repeat(new Reading(values[0].Series, null, double.NaN), pendingBlanks));
        Rows += pendingBlanks;
        pendingBlanks = 0;
    }

    /// <summary>
    /// Comments and empty rows are passed over. In a file of one column an empty line before more values is a missing
    /// one.
    /// </summary>
    private bool IsNoData(RowSource row)
    {
        if (!row[0].IsEmpty)
        {
            return mayComment && !Numbers.IsMissing(row[0]);
        }

        if (HasCellsFrom(row, 1))
        {
            return false;
        }

        if (width == 1 && pendingBlanks < MostBlanksInARow)
        {
            pendingBlanks++;
        }

        return row.Fault is null;
    }

    private static bool HasCellsFrom(RowSource row, int first)
    {
        for (var column = first; column < row.Count; column++)
        {
            if (!row[column].IsEmpty)
            {
                return true;
            }
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool HasSoundShape(RowSource row) => (row.Fault is null && row.Count == width) || ShapeFault(row) is null;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool HasOverlongKey(RowSource row) => row[key].Length > KeyCache.LongestKey;

    /// <summary>A row may lack or add cells only where that cannot have moved the ones that are read.</summary>
    private string? ShapeFault(RowSource row)
    {
        var cellsCanShift = neededCells > 0;
        if (row.Fault is not null && (!cellsCanShift || row.Count <= neededCells))
        {
            return row.Fault;
        }

        var isShort = row.Count < neededCells;
        var isLong = cellsCanShift && HasCellsFrom(row, width);
        var mayHideAGap = isByBlanks && row.Count != width;
        return isShort || isLong || mayHideAGap
            ? $"the row has {Show.Count(row.Count, "cell")}, and the table has {width}"
            : null;
    }

    private bool IsKept(RowSource row)
    {
        foreach (var (column, cells) in layout.Keep)
        {
            var found = false;
            for (var i = 0; i < cells.Count; i++)
            {
                found |= row[column].Equals(cells[i], StringComparison.OrdinalIgnoreCase);
            }

            if (!found)
            {
                return false;
            }
        }

        return true;
    }

    private void RejectRow(RowSource row, List<Reading> readings)
    {
        if (layout.Header.Repeats(row) || (row[0].StartsWith('#') && !mayComment))
        {
            return;
        }

        // What stands in the key column of a bad row may be anything, so it starts no series.
        foreach (var column in values)
        {
            var series = column.Keys.Known(row[key]) ?? column.Series;
            readings.Add(new(series, null, double.NaN) { Line = row.Line, IsRejected = true });
        }

        Rows++;
        Report(row, ShapeFault(row) ?? KeyFault(row) ?? TimeFault(row));
    }

    private string? KeyFault(RowSource row) =>
        HasOverlongKey(row) ? $"the key is longer than {KeyCache.LongestKey} characters" : null;

    private string TimeFault(RowSource row)
    {
        var cells = (layout.Time?.All ?? []).Select(column => row[column].ToString());
        return $"{InputException.Quote(string.Join(' ', cells))} is not a time";
    }

    private void ReportValue(RowSource row, int column) =>
        Report(row, $"{InputException.Quote(row[column])} in {layout.Header.Label(column)} is not a number");

    private void Report(RowSource row, string cause)
    {
        if (isStrict)
        {
            throw new InputException(file, row.Line, $"{cause}.");
        }

        FirstFault ??= $"line {row.Line}: {cause}";
        BadRows++;
        if (Repeats.IsWorthANotice(BadRows))
        {
            var count = BadRows >= FirstNoticeWithACount ? $" ({BadRows} so far; not all are shown)" : "";
            warn(InputException.Describe(file, row.Line, $"{cause}, so the row is rejected{count}."));
        }
    }

    private void Announce(string series, double number, bool isMarker)
    {
        if (isMarker)
        {
            GuessedMarkers.Add(number);
        }

        var shown = number.ToString(CultureInfo.InvariantCulture);
        var verdict = isMarker
            ? "is taken as a marker of missing values. If it is a true value, give --missing none."
            : $"is kept as a true value. If it marks missing ones, give --missing={shown}.";
        warn(InputException.Describe(file, 0, $"{shown} in {series} {verdict}"));
    }

    /// <summary>
    /// A column of values. <c>Series</c> is the key of rows that name none, and <c>Keys</c> has the others.
    /// </summary>
    private readonly record struct ValueSource(int Column, ValueReader Reader, string Series, KeyCache Keys);
}
