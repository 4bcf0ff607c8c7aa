using StreamEvt.Files.Cells;
using StreamEvt.Files.Containers;

namespace StreamEvt.Files.Layout;

/// <summary>Reads one column of the whole file again, from a line on.</summary>
internal delegate IEnumerable<string> ColumnReader(int column, int firstLine);

/// <summary>Every choice that is made of how a file is read.</summary>
internal sealed class TableLayout
{
    private readonly ReadOptions options;
    private readonly ColumnReader? reread;

    /// <param name="container">The file.</param>
    /// <param name="file">Its name.</param>
    /// <param name="options">What the user says.</param>
    /// <param name="reread">Null where the file cannot be read twice.</param>
    public TableLayout(Container container, string file, ReadOptions options, ColumnReader? reread)
    {
        this.options = options;
        this.reread = reread;
        Header = new(container, file, options.EarlierNames);
        try
        {
            Time = FindTime();
            Zone = options.TimeZone ?? DeclaredZone() ?? TimeZoneInfo.Utc;

            var finder = new ColumnFinder(Header, Time, options.MergesSeries ? VariesAnywhere : Header.Varies);
            Key = finder.Key(options.Key);
            Censored = finder.Censored(options.Censored);
            QualityFlag = finder.QualityFlag;
            Keep = [.. options.Keep.Select(rule => (Header.Find(rule.Key), rule.Value))];

            int[] covariates = [.. options.Covariates.Select(covariate => Header.Find(covariate.Name))];
            var values = new ValueFinder(Header, Time, taken: [Key, Censored, .. covariates]).Find(options.Values);
            RefuseDoubleUse(values.Intersect(covariates));
            var forms = new ValueForms(Header, Time, container.Separator);
            Values = [.. values.Select(column => forms.Of(column, options))];
            Covariates = [.. covariates.Select(column => forms.Of(column, options))];
            RefuseUnreadTimes();
            RefuseSpanWithoutTimes();
        }
        catch (FormatException error)
        {
            throw new InputException(file, 0, error.Message, error);
        }
    }

    public Header Header { get; }

    public TimeColumns? Time { get; }

    public TimeZoneInfo Zone { get; }

    public ValueColumn[] Values { get; }

    /// <summary>In the order of the options.</summary>
    public ValueColumn[] Covariates { get; }

    /// <summary>This and the other columns are -1 where there is none.</summary>
    public int Key { get; }

    public int Censored { get; }

    public int QualityFlag { get; }

    public (int Column, IReadOnlyList<string> Cells)[] Keep { get; }

    public RowOrder Order { get; set; }

    /// <summary>The columns that are read.</summary>
    public int[] Used => [.. Needed, .. Covariates.Select(covariate => covariate.Column)];

    /// <summary>The columns without which a row gives no reading.</summary>
    public int[] Needed
    {
        get
        {
            var values = Values.Select(value => value.Column);
            int[] all = [.. values, .. Time?.All ?? [], .. Keep.Select(rule => rule.Column), Key, Censored];
            return Array.FindAll(all, column => column >= 0);
        }
    }

    /// <summary>The cells of a column: of the whole file if it can be read twice, and else of the sample.</summary>
    public IEnumerable<string> Survey(int column) =>
        reread?.Invoke(column, Header.Rows.FirstOrDefault()?.Line ?? 0) ?? Header.Cells(column);

    /// <summary>The name of a value column's series. A repeated name gets the column's number.</summary>
    public string SeriesOf(int column)
    {
        var name = Header.Names[column];
        if (name.Length == 0)
        {
            return Values.Length == 1 ? Reading.DefaultKey : Header.Label(column);
        }

        var isRepeated = Values.Count(value => Header.Names[value.Column] == name) > 1;
        return isRepeated ? $"{name} {column + 1}" : name;
    }

    private TimeColumns? FindTime()
    {
        var time = new TimeFinder(Header).Find(options.Time);
        if (time is not { IsText: true })
        {
            return time;
        }

        var order = options.DateOrder ?? DateOrderFinder.Find(Header.Cells(time.Date), () => Survey(time.Date));
        return time with { Order = order };
    }

    /// <summary>In a file that is sorted by key, the first rows all have the same one.</summary>
    private bool VariesAnywhere(int column) =>
        Survey(column).Where(cell => !Numbers.IsMissing(cell) && cell != Header.Names[column]).Distinct().Skip(1).Any();

    private TimeZoneInfo? DeclaredZone() =>
        Time is null ? null : ZoneFinder.Find(Time.All.Select(column => Header.Names[column]), Header.Preamble);

    private void RefuseDoubleUse(IEnumerable<int> columns)
    {
        if (columns.ToArray() is [var column, ..])
        {
            throw new FormatException($"{Header.Label(column)} is named both for values and as a covariate.");
        }
    }

    private void RefuseSpanWithoutTimes()
    {
        if (Time is null && (options.From ?? options.To) is not null)
        {
            throw new FormatException("--from and --to need times, and the rows have none. Name them with --time.");
        }
    }

    /// <summary>
    /// Going by position when a column plainly holds times in some unknown form would be a silent misreading.
    /// </summary>
    private void RefuseUnreadTimes()
    {
        var fellBackOnPosition = Time is null && options.Time.Count == 0;
        var column = fellBackOnPosition ? Header.Columns.FirstOrDefault(PlainlyHoldsTimes, -1) : -1;
        if (column < 0)
        {
            return;
        }

        var row = Header.Data.Find(row => row[column].Length > 0);
        throw new FormatException(
            $"{InputException.Quote(row?[column])} on line {row?.Line} is not a date in any known form. "
                + "Name other columns with --time, or give --time none to go by position."
        );
    }

    private bool PlainlyHoldsTimes(int column) =>
        column != Key
        && Header.Kinds[column] is CellKind.Text or CellKind.Clock
        && Header.Plain(column) is "time" or "date" or "timestamp" or "datetime";
}
