using System.Runtime.CompilerServices;
using StreamEvt.Files.Cells;
using StreamEvt.Files.Layout;
using StreamEvt.Files.Rows;
using StreamEvt.Json;

namespace StreamEvt.Files;

/// <summary>Turns rows into readings, by a layout. A bad row gives rejected readings, and is counted and named.</summary>
internal sealed class RowReader
{
    private readonly TableLayout layout;
    private readonly TimeReader? time;
    private readonly (int Column, ValueReader Reader, string Series, KeyCache Keys)[] values;
    private readonly Action<string> warn;
    private readonly string file;
    private readonly bool isStrict,
        mayComment,
        isByBlanks;
    private readonly int needed,
        width,
        key;
    private int blanks;

    public RowReader(TableLayout layout, ReadOptions options, char? separator, string file, Action<string> warn)
    {
        (this.layout, this.file, this.warn, isStrict, isByBlanks) = (
            layout,
            file,
            warn,
            options.IsStrict,
            separator == ' '
        );
        (needed, width, key) = (separator is null ? 0 : layout.Used.Max() + 1, layout.Header.Width, layout.Key);
        mayComment = separator is not null && key != 0;
        time = layout.Time is { } columns ? new(columns, layout.Zone, layout.Order == RowOrder.NewestFirst) : null;
        values =
        [
            .. layout.Values.Select(value =>
            {
                var (name, column) = (layout.SeriesOf(value.Column), value.Column);
                var reader = new ValueReader(
                    value.Mark,
                    value.Markers,
                    value.Guesses ? () => layout.Survey(column) : null,
                    (number, isMarker) => Announce(name, number, isMarker)
                );
                foreach (var cell in layout.Header.Cells(column))
                {
                    reader.Preview(cell);
                }
                return (
                    column,
                    reader,
                    options.KeyPrefix + name,
                    new KeyCache(options.KeyPrefix, layout.Values.Length > 1 ? $"/{name}" : "")
                );
            }),
        ];
    }

    public long Rows { get; private set; }

    public long BadRows { get; private set; }

    /// <summary>The first bad row, in words.</summary>
    public string? FirstFault { get; private set; }

    public List<double> GuessedMarkers { get; } = [];

    /// <summary>Appends the readings of the current row.</summary>
    [MethodImpl(HotPath.Options)]
    public void Read(RowSource row, List<Reading> readings)
    {
        if (row[0] is [] or ['#' or '%', ..] && IsNoData(row))
        {
            return;
        }

        for (; blanks > 0; blanks--, Rows++)
        {
            readings.Add(new(values[0].Series, null, double.NaN));
        }

        var ticks = Clock.None;
        if (
            ((row.Fault is not null || row.Count != width) && Misshapen(row) is not null)
            || (time is not null && !time.TryRead(row, out ticks))
            || row[key].Length > KeyCache.LongestKey
        )
        {
            RejectRow(row, readings);
            return;
        }

        var (kept, censored, bad) = (
            layout.Keep.Length == 0 || IsKept(row),
            layout.Censored >= 0 && IsTrue(row[layout.Censored]),
            -1
        );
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
                bad = column.Column;
            }

            readings.Add(
                new(value)
                {
                    Key = key < 0 || row[key].IsEmpty ? column.Series : column.Keys.Get(row[key]),
                    Ticks = ticks,
                    Line = row.Line,
                    IsCensored = censored,
                    IsRejected = !isRead,
                }
            );
        }

        Rows++;
        if (bad >= 0)
        {
            ReportValue(row, bad);
        }
    }

    private static bool IsTrue(ReadOnlySpan<char> cell) =>
        cell is "1" or "1.0" or "1,0" or "T" or "y" or "Y"
        || cell.Equals("true", StringComparison.OrdinalIgnoreCase)
        || cell.Equals("yes", StringComparison.OrdinalIgnoreCase);

    /// <summary>Comments and empty rows are passed over. In a file of one column an empty line before more values is a missing one.</summary>
    private bool IsNoData(RowSource row)
    {
        if (!row[0].IsEmpty)
        {
            return mayComment && !Numbers.IsMissing(row[0]);
        }

        for (var column = 1; column < row.Count; column++)
        {
            if (!row[column].IsEmpty)
            {
                return false;
            }
        }

        if (width == 1 && blanks < 1_000_000)
        {
            blanks++;
        }

        return row.Fault is null;
    }

    /// <summary>A row may lack or add cells only where that cannot have moved the ones that are read.</summary>
    private string? Misshapen(RowSource row)
    {
        if (row.Fault is not null && (needed == 0 || row.Count <= needed))
        {
            return row.Fault;
        }

        var extra = false;
        for (var column = width; column < row.Count; column++)
        {
            extra |= !row[column].IsEmpty;
        }

        return row.Count < needed || (extra && needed > 0) || (isByBlanks && row.Count != width)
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

        var cause = Misshapen(row)
            ?? (
                row[key].Length > KeyCache.LongestKey
                    ? $"the key is longer than {KeyCache.LongestKey} characters"
                    : $"{InputException.Quote(string.Join(' ', (layout.Time?.All ?? []).Select(column => row[column].ToString())))} is not a time"
            );

        // What stands in the key column of a bad row may be anything, so it starts no series.
        foreach (var column in values)
        {
            readings.Add(
                new(column.Keys.Known(row[key]) ?? column.Series, null, double.NaN)
                {
                    Line = row.Line,
                    IsRejected = true,
                }
            );
        }

        Rows++;
        Report(row, cause);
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
        if (Repeats.IsWorthANotice(++BadRows))
        {
            warn(
                InputException.Describe(
                    file,
                    row.Line,
                    $"{cause}, so the row is rejected{(BadRows >= 10 ? $" ({BadRows} so far; not all are shown)" : "")}."
                )
            );
        }
    }

    private void Announce(string series, double number, bool isMarker)
    {
        if (isMarker)
        {
            GuessedMarkers.Add(number);
        }

        warn(
            InputException.Describe(
                file,
                0,
                isMarker
                    ? FormattableString.Invariant(
                        $"{number} in {series} is taken as a marker of missing values. If it is a true value, give --missing none."
                    )
                    : FormattableString.Invariant(
                        $"{number} in {series} is kept as a true value. If it marks missing ones, give --missing={number}."
                    )
            )
        );
    }
}
