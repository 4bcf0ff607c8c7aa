using System.Runtime.CompilerServices;
using StreamEvt.Files.Cells;
using StreamEvt.Files.Checks;
using StreamEvt.Files.Containers;
using StreamEvt.Files.Layout;
using StreamEvt.Files.Rows;
using StreamEvt.Json;

namespace StreamEvt.Files;

/// <summary>Turns rows into readings, by a layout. A bad row gives rejected readings.</summary>
internal sealed class RowReader
{
    private const int MostBlanksInARow = 1_000_000;

    private readonly TableLayout layout;
    private readonly TimeReader? time;
    private readonly ValueReaders readers;
    private readonly ValueSource[] values;
    private readonly CovariateReader[] covariates;
    private readonly TimeBounds span;
    private readonly KeyReader keys;
    private readonly RowShape shape;
    private readonly TableBreaks breaks;
    private readonly HeldRows held;
    private readonly bool isLive;
    private readonly int rotations;

    // Formats that keep their names apart from their rows have no titles, footers or further headers.
    private readonly bool mayHoldText;

    // Only text has comments, and a key in the first column may itself start with a comment's mark.
    private readonly bool mayComment;

    // Empty lines that are missing values if another row follows.
    private int pendingBlanks;
    private bool hasReadCovariates;
    private long previousTicks;
    private string latestKey = "";

    /// <summary>Without <paramref name="warn"/> it rehearses: it stops at nothing, and spends no time on markers.</summary>
    public RowReader(TableLayout layout, ReadOptions options, Container container, Action<string>? warn)
    {
        this.layout = layout;
        isLive = options.IsLive;
        rotations = layout.Time is null ? options.Rotations : 0;
        mayHoldText = container.Names is null;
        mayComment = container.Separator is not null && !layout.Keys.Contains(0);
        Messages = new(container.File, options, warn);
        Watches = new(layout, options, Messages);
        shape = new(layout, container.Separator, Messages.Warn);
        breaks = new(layout, Messages.Tell);
        held = new(layout, new(layout, options, Messages), Messages.Tell);
        keys = new(layout.Keys);
        time = layout.Time is { } columns ? new(columns, layout.Zone, layout.Order == RowOrder.NewestFirst) : null;
        readers = new(layout, options, Messages);
        values = [.. layout.Values.Select(value => Prepare(value, options.KeyPrefix))];
        covariates =
        [
            .. layout.Covariates.Zip(options.Covariates, (source, covariate) => Prepare(source, covariate, warn)),
        ];
        span = TimeBounds.Of(options, layout.Zone);
    }

    public RowMessages Messages { get; }

    public RowWatches Watches { get; }

    public long Rows { get; private set; }

    /// <summary>How many readings lay outside the span that is used.</summary>
    public long LeftOut { get; private set; }

    /// <summary>The covariates that were missing in every row that was used.</summary>
    public IEnumerable<string> EmptyCovariates =>
        covariates.Where(covariate => hasReadCovariates && !covariate.HasValues).Select(covariate => covariate.Label);

    public IReadOnlyList<string> GuessedMarkers => readers.GuessedMarkers;

    public int SecondTitleLine => held.SecondTitleLine;

    /// <summary>Appends the readings of the current row.</summary>
    [MethodImpl(HotPath.Options)]
    public void Read(RowSource row, ReadingBuffer readings)
    {
        if (row[0] is [] or ['#' or '%', ..] && IsNoData(row))
        {
            return;
        }

        if (breaks.HasChanged)
        {
            if (IsHeader(row) || breaks.IsInOtherTable)
            {
                return;
            }

            breaks.Align(row);
        }

        if (pendingBlanks > 0)
        {
            AddPendingBlanks(readings);
        }

        var ticks = Clock.None;
        var key = keys.Read(row);
        var series = key.IsEmpty ? values[0].Series : values[0].Keys.Known(key);
        var isUsable =
            shape.IsSound(row)
            && (time?.TryRead(row, out ticks) ?? !shape.IsSummary(row))
            && (series is not null || (key.Length <= KeyCache.LongestKey && !shape.IsFooter(row)));
        if (!isUsable)
        {
            RejectRow(row, readings);
            return;
        }

        // Without times a header has the shape of a row.
        if (time is null && row[values[0].Column] is [> '9', ..] && IsHeader(row))
        {
            return;
        }

        if (held.IsWaiting)
        {
            held.ReportTitle(TimesGoOn(ticks));
            RejectHeldRows(readings);
        }

        previousTicks = ticks;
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
            var isAbove = false;
            var isRead = !kept || column.Reader.TryRead(row[column.Column], out value, out isAbove);
            if (!isRead && time is null && IsHeader(row))
            {
                return;
            }

            if (!isRead)
            {
                badColumn = column.Column;
            }

            series ??= SeriesOf(column, key, row.Line);
            readings.AddPlace() = new(value)
            {
                Key = series,
                Ticks = ticks,
                Covariates = measuredWith,
                Line = row.Line,
                Rotations = rotations,
                IsCensored = censored || isAbove,
                IsRejected = !isRead,
            };

            // Only that of the first column has been looked up.
            series = null;
        }

        Rows++;
        if (badColumn >= 0)
        {
            ReportValue(row, badColumn);
        }

        Watches.CheckRow(row, readings, ticks);
    }

    /// <summary>Ends the file.</summary>
    public void Finish() => held.PassOver();

    private static bool IsTrue(ReadOnlySpan<char> cell) =>
        cell is "1" or "1.0" or "1,0" or "T" or "y" or "Y"
        || cell.Equals("true", StringComparison.OrdinalIgnoreCase)
        || cell.Equals("yes", StringComparison.OrdinalIgnoreCase);

    private ValueSource Prepare(ValueColumn value, string keyPrefix)
    {
        var name = layout.SeriesOf(value.Column);
        var keySuffix = layout.Values.Length > 1 ? $"/{name}" : "";
        return new(value.Column, readers.For(value, name), keyPrefix + name, new KeyCache(keyPrefix, keySuffix));
    }

    private CovariateReader Prepare(ValueColumn source, Covariate covariate, Action<string>? warn)
    {
        var label = layout.Header.Label(source.Column);
        return new(source.Column, label, covariate.IsDirection, readers.For(source, label), warn ?? (_ => { }));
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private string SeriesOf(in ValueSource column, ReadOnlySpan<char> key, int line) =>
        key.IsEmpty ? column.Series : column.Keys.Known(key) ?? AddKey(column.Keys, key, line);

    private string AddKey(KeyCache known, ReadOnlySpan<char> key, int line)
    {
        Watches.CheckNewKey(key, line);
        latestKey = key.ToString();
        return known.Get(key);
    }

    private bool TimesGoOn(long ticks) =>
        layout.Order == RowOrder.NewestFirst ? ticks <= previousTicks : ticks >= previousTicks;

    private void AddPendingBlanks(ReadingBuffer readings)
    {
        var missing = new Reading(values[0].Series, null, double.NaN) { Rotations = rotations };
        for (var blank = 0; blank < pendingBlanks; blank++)
        {
            readings.AddPlace() = missing;
        }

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
            var isComment = mayComment && !Numbers.IsMissing(row[0]);
            var mayBeHeader = layout.Header.StartsAsNames(row[0]) || breaks.IsUnderNames(row.Line);
            if (isComment && !(mayBeHeader && IsHeader(row)))
            {
                held.NoteComment(row);
            }

            return isComment;
        }

        if (RowShape.HasCellsFrom(row, 1))
        {
            return false;
        }

        held.NoteBlank(row.Line);
        if (layout.Header.Width == 1 && pendingBlanks < MostBlanksInARow)
        {
            pendingBlanks++;
        }

        return row.Fault is null;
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

    private bool IsHeader(RowSource row)
    {
        if (!mayHoldText || !breaks.TryBegin(row))
        {
            return false;
        }

        held.NoteHeader(row.Line, isRead: !breaks.IsInOtherTable);
        return true;
    }

    private void RejectRow(RowSource row, ReadingBuffer readings)
    {
        if (IsHeader(row) || (row[0].StartsWith('#') && !mayComment))
        {
            return;
        }

        Watches.CheckBadRow(row);
        var cause = shape.FaultOf(row, keys.Read(row).Length);
        var mayWait = mayHoldText && !isLive && Rows > Messages.BadRows;
        if (mayWait && held.TryHold(row, cause))
        {
            return;
        }

        RejectHeldRows(readings);
        Reject(row.Line, keys.Read(row), cause, readings);
    }

    private void RejectHeldRows(ReadingBuffer readings)
    {
        foreach (var (line, cause) in held.Release())
        {
            Reject(line, "", cause, readings);
        }
    }

    private void Reject(int line, ReadOnlySpan<char> key, string cause, ReadingBuffer readings)
    {
        // What stands in the key column of a bad row may be anything, so it starts no series: the newest one counts it.
        foreach (var column in values)
        {
            var series = column.Keys.Known(key) ?? column.Keys.Known(latestKey) ?? column.Series;
            readings.AddPlace() = new(series, null, double.NaN)
            {
                Line = line,
                Rotations = rotations,
                IsRejected = true,
            };
        }

        Rows++;
        Messages.ReportBadRow(line, cause);
    }

    private void ReportValue(RowSource row, int column) =>
        Messages.ReportBadRow(
            row.Line,
            $"{InputException.Quote(row[column])} in {layout.Header.Label(column)} is not a number"
        );

    /// <summary>
    /// A column of values. <c>Series</c> is the key of rows that name none, and <c>Keys</c> has the others.
    /// </summary>
    private readonly record struct ValueSource(int Column, ValueReader Reader, string Series, KeyCache Keys);
}
