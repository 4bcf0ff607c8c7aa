using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using StreamEvt.Files.Cells;
using StreamEvt.Files.Checks;
using StreamEvt.Files.Containers;
using StreamEvt.Files.Layout;
using StreamEvt.Files.Rows;
using StreamEvt.Json;

namespace StreamEvt.Files;

/// <summary>
/// Turns rows into readings, by a layout. A bad row gives rejected readings, and is counted and named.
/// </summary>
internal sealed partial class RowReader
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
    private readonly int rotations;
    private readonly KeyReader keys;
    private readonly TableBreaks breaks;
    private readonly HeldRows held;
    private readonly bool isLive;
    private readonly bool isRehearsal;
    private readonly bool stopsAtNewTitle;
    private readonly UnitWatch? units;

    // Formats that keep their names apart from their rows have no titles, footers or further headers.
    private readonly bool mayHoldText;

    // Only text has comments, and a key in the first column may itself start with a comment's mark.
    private readonly bool mayComment;

    // How many cells a row of text needs to reach all that are read; 0 for formats whose cells cannot shift.
    private readonly int neededCells;

    // Empty lines that are missing values if another row follows.
    private int pendingBlanks;
    private bool hasReadCovariates;
    private KeyWatch? keyWatch;
    private DateOrderWatch? orderWatch;
    private KeySpellings? spellings;
    private long notices;

    /// <summary>Without <paramref name="warn"/> it rehearses: it stops at nothing, and spends no time on markers.</summary>
    public RowReader(TableLayout layout, ReadOptions options, Container container, Action<string>? warn)
    {
        var separator = container.Separator;
        this.layout = layout;
        this.warn = warn ?? (_ => { });
        file = container.File;
        isRehearsal = warn is null;
        isLive = options.IsLive;
        rotations = layout.Time is null ? options.Rotations : 0;
        isStrict = options.IsStrict && !isRehearsal;
        mayGuess = options.Missing.Count == 0 && !isRehearsal;
        mayHoldText = container.Names is null;
        breaks = new(layout, Tell);
        held = new(layout, Tell);
        stopsAtNewTitle = !isRehearsal && options.Key is null && layout.Keys is [];
        units = isRehearsal || layout.UnitColumns is [] ? null : new(layout, Tell);
        isByBlanks = separator == ' ';
        width = layout.Header.Width;
        keys = new(layout.Keys);
        var watched = Array.FindAll(layout.PossibleKeys, key =>
            !layout.Keys.Contains(key.Column) && (key.IsNamed || !isRehearsal)
        );
        keyWatch = watched is [] ? null : new(watched);
        orderWatch = DateOrderWatch.For(layout.Time, options);
        spellings = isRehearsal ? null : new();
        mayComment = separator is not null && !layout.Keys.Contains(0);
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

    public List<string> GuessedMarkers { get; } = [];

    /// <summary>A column outside the key that has begun to tell series apart, or -1.</summary>
    public int LateKey { get; private set; } = -1;

    /// <summary>Where and how the order of day and month has changed, or null.</summary>
    public (int Line, string Cause)? OrderChange { get; private set; }

    public int SecondTitleLine => held.SecondTitleLine;

    /// <summary>Appends the readings of the current row.</summary>
    [MethodImpl(HotPath.Options)]
    public void Read(RowSource row, List<Reading> readings)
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
        var isUsable =
            HasSoundShape(row)
            && (time?.TryRead(row, out ticks) ?? !IsSummary(row))
            && key.Length <= KeyCache.LongestKey;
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
            ReportNewTitle();
            RejectHeldRows(readings);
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

            readings.Add(
                new(value)
                {
                    Key = key.IsEmpty ? column.Series : column.Keys.Known(key) ?? AddKey(column.Keys, key, row.Line),
                    Ticks = ticks,
                    Covariates = measuredWith,
                    Line = row.Line,
                    Rotations = rotations,
                    IsCensored = censored || isAbove,
                    IsRejected = !isRead,
                }
            );
        }

        units?.Check(row, readings);
        Rows++;
        if (badColumn >= 0)
        {
            ReportValue(row, badColumn);
        }

        if (keyWatch?.Check(row, readings[^1].Key, ticks) is >= 0 and var lateKey)
        {
            ReportLateKey(row, lateKey);
        }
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
            new(name, cause => Tell(cause), GuessedMarkers)
        );
        if (value.IsMarkInDoubt && !isRehearsal)
        {
            reader.SettleMark = cell => SettleMark(value.Column, cell);
            reader.MayGroupByPoint = value.MayGroupByPoint;
        }

        foreach (var cell in layout.Header.Cells(value.Column))
        {
            reader.Preview(cell);
        }

        return reader;
    }

    private char SettleMark(int column, string cell)
    {
        var cells = layout.Survey(column).Append(cell);
        if (Numbers.Evidence(cells) is { } mark)
        {
            return mark;
        }

        var doubtful = cell.Contains(',') ? cell : ValueForms.DoubtfulPoint(cells);
        return doubtful is null ? '.' : throw new InputException(file, 0, ValueForms.DoubtOfMark(doubtful));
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

    private string AddKey(KeyCache known, ReadOnlySpan<char> key, int line)
    {
        if (spellings?.Check(key.ToString()) is { } warning)
        {
            spellings = null;
            warn(InputException.Describe(file, line, warning));
        }

        return known.Get(key);
    }

    private void AddPendingBlanks(List<Reading> readings)
    {
        var missing = new Reading(values[0].Series, null, double.NaN) { Rotations = rotations };
        readings.AddRange(Enumerable.Repeat(missing, pendingBlanks));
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
            if (isComment && layout.Header.StartsAsNames(row[0]))
            {
                IsHeader(row);
            }

            return isComment;
        }

        if (HasCellsFrom(row, 1))
        {
            return false;
        }

        held.NoteBlank(row.Line);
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

    /// <summary>A row may lack or add cells only where that cannot have moved the ones that are read.</summary>
    private string? ShapeFault(RowSource row)
    {
        var cellsCanShift = neededCells > 0;
        var mayHideAGap = isByBlanks && row.Count != width;
        if (row.Fault is not null && (!cellsCanShift || mayHideAGap || row.Count <= neededCells))
        {
            return row.Fault;
        }

        var isShort = row.Count < neededCells;
        var isLong = cellsCanShift && HasCellsFrom(row, width);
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

    /// <summary>Without times, only its label tells a row of totals from a reading.</summary>
    private bool IsSummary(RowSource row) =>
        width > 1 && row[0] is [> '9', ..] && SummaryLabel().IsMatch(row[0]) && !layout.Keys.Contains(0);

    [GeneratedRegex("^(?:(?:grand )?totals?|sum|summe|gesamt|average|mean):?$", RegexOptions.IgnoreCase)]
    private static partial Regex SummaryLabel();

    private bool IsHeader(RowSource row)
    {
        if (!mayHoldText || !breaks.TryBegin(row))
        {
            return false;
        }

        held.NoteHeader(row.Line, isRead: !breaks.IsInOtherTable);
        return true;
    }

    private void RejectRow(RowSource row, List<Reading> readings)
    {
        if (IsHeader(row) || (row[0].StartsWith('#') && !mayComment))
        {
            return;
        }

        WatchDateOrder(row);
        var cause = ShapeFault(row) ?? KeyFault(row) ?? (time is null ? "the row sums up others" : TimeFault(row));
        var mayWait = mayHoldText && !isLive && Rows > BadRows;
        if (mayWait && held.TryHold(row, cause))
        {
            return;
        }

        RejectHeldRows(readings);
        Reject(row.Line, keys.Read(row), cause, readings);
    }

    private void WatchDateOrder(RowSource row)
    {
        if (layout.Time is not { } columns || orderWatch?.Check(row[columns.Date], row.Line) is not { } change)
        {
            return;
        }

        OrderChange = change;
        orderWatch = null;
        if (!isLive)
        {
            throw new InputException(file, change.Line, change.Cause);
        }

        warn(InputException.Describe(file, change.Line, change.Cause));
    }

    /// <summary>A title that differs only in its numbers may just bear the date of another download.</summary>
    private void ReportNewTitle()
    {
        if (held.NewTitle is not { } title)
        {
            return;
        }

        var found = $"the table goes on under a new title, {InputException.Quote(title.Text)}";
        if (stopsAtNewTitle && title.HasNewWords)
        {
            const string Remedy = "Give each table a file of its own, or --key none to read the rows as one series.";
            throw new InputException(file, title.Line, $"{found}, and may be another series. {Remedy}");
        }

        Tell(title.Line, $"{found}. Its rows are read as if the title were not there, into the same series.");
    }

    private void RejectHeldRows(List<Reading> readings)
    {
        foreach (var (line, cause) in held.Release())
        {
            Reject(line, "", cause, readings);
        }
    }

    private void Reject(int line, ReadOnlySpan<char> key, string cause, List<Reading> readings)
    {
        // What stands in the key column of a bad row may be anything, so it starts no series.
        foreach (var column in values)
        {
            var series = column.Keys.Known(key) ?? column.Series;
            readings.Add(
                new(series, null, double.NaN)
                {
                    Line = line,
                    Rotations = rotations,
                    IsRejected = true,
                }
            );
        }

        Rows++;
        Report(line, cause);
    }

    private string? KeyFault(RowSource row) =>
        keys.Read(row).Length > KeyCache.LongestKey ? $"the key is longer than {KeyCache.LongestKey} characters" : null;

    private string TimeFault(RowSource row)
    {
        var cells = (layout.Time?.All ?? []).Select(column => row[column].ToString());
        return $"{InputException.Quote(string.Join(' ', cells))} is not a time";
    }

    private void ReportValue(RowSource row, int column) =>
        Report(row.Line, $"{InputException.Quote(row[column])} in {layout.Header.Label(column)} is not a number");

    private void Report(int line, string cause)
    {
        if (isStrict)
        {
            throw new InputException(file, line, $"{cause}.");
        }

        FirstFault ??= $"line {line}: {cause}";
        BadRows++;
        if (Repeats.IsWorthANotice(BadRows))
        {
            var count = BadRows >= FirstNoticeWithACount ? $" ({BadRows} so far; not all are shown)" : "";
            warn(InputException.Describe(file, line, $"{cause}, so the row is rejected{count}."));
        }
    }

    /// <summary>The readings so far have gone out under another key, so it is too late to mend the layout.</summary>
    private void ReportLateKey(RowSource row, int column)
    {
        LateKey = column;
        keyWatch = null;
        var all = string.Join(',', layout.Keys.Append(column).Select(layout.Header.Handle));
        var cause =
            $"{InputException.Quote(row[column])} in {layout.Header.Label(column)} looks like another series. "
            + $"Give --key \"{all}\" to keep series apart, or --key none to read the rows as one.";
        if (!isLive && !isRehearsal)
        {
            throw new InputException(file, row.Line, cause);
        }

        Tell(row.Line, cause);
    }

    private void Tell(string cause) => warn(InputException.Describe(file, 0, cause));

    private void Tell(int line, string cause)
    {
        notices++;
        if (Repeats.IsWorthANotice(notices))
        {
            warn(InputException.Describe(file, line, cause));
        }
    }

    /// <summary>
    /// A column of values. <c>Series</c> is the key of rows that name none, and <c>Keys</c> has the others.
    /// </summary>
    private readonly record struct ValueSource(int Column, ValueReader Reader, string Series, KeyCache Keys);
}
