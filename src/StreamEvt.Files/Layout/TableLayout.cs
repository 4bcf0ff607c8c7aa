using StreamEvt.Files.Cells;
using StreamEvt.Files.Checks;
using StreamEvt.Files.Containers;

namespace StreamEvt.Files.Layout;

/// <summary>Reads one column of the whole file again, from a line on.</summary>
internal delegate IEnumerable<string> ColumnReader(int column, int firstLine);

/// <summary>Every choice that is made of how a file is read.</summary>
internal sealed class TableLayout
{
    private const int MostSpareColumns = 40;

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
            Time = new TimeFinder(Header).Find(options.Time);
            Finder = new(Header, Time);
            Keys = Finder.Keys(options.Key);
            Censored = Finder.Censored(options.Censored);
            QualityFlag = Finder.QualityFlag;
            Keep = [.. options.Keep.Select(rule => (Header.Find(rule.Key), rule.Value))];

            int[] covariates = [.. options.Covariates.Select(covariate => Header.Find(covariate.Name))];
            var named = options.Values.Count > 0 ? options.Values : [.. Header.Names.Intersect(options.WantedKeys)];
            var values = new ValueFinder(Header, Time, taken: [.. Keys, Censored, .. covariates], options).Find(named);
            RefuseDoubleUse(values.Intersect(covariates));
            Time = Time is null ? null : WithDateOrder(TimeOf(values, Time));
            Zone = options.TimeZone ?? DeclaredZone() ?? TimeZoneInfo.Utc;
            var forms = new ValueForms(Header, Time, container.Separator);
            SuggestsDecimalComma = forms.SuggestsDecimalComma;
            Values = [.. values.Select(column => forms.Of(column, options))];
            Covariates = [.. covariates.Select(column => forms.Of(column, options))];
            PossibleKeys = options.Key is null ? Finder.PossibleKeys(Spare, isStream: reread is null) : [];
            var units = new UnitFinder(Header, container.Units);
            Units = [.. values.Select(units.Find)];
            UnitColumns = units.ColumnsOfUnits([.. values]);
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

    public bool SuggestsDecimalComma { get; }

    /// <summary>In the order of the options.</summary>
    public ValueColumn[] Covariates { get; }

    /// <summary>Of each column of values; null where the file gives none.</summary>
    public string?[] Units { get; }

    /// <summary>The columns that give each row's unit, with the place of their values in <see cref="Values"/>.</summary>
    public (int Place, int Column)[] UnitColumns { get; }

    public ColumnFinder Finder { get; }

    /// <summary>The columns that together name a row's series.</summary>
    public int[] Keys { get; set; }

    /// <summary>The columns to keep an eye on, until the whole file has been checked.</summary>
    public PossibleKey[] PossibleKeys { get; set; }

    /// <summary>The line of the names of a second table over the same times, from which on nothing is read.</summary>
    public int EndLine { get; set; } = int.MaxValue;

    /// <summary>This and the other columns are -1 where there is none.</summary>
    public int Censored { get; }

    public int QualityFlag { get; }

    public (int Column, IReadOnlyList<string> Cells)[] Keep { get; }

    public RowOrder Order { get; set; }

    /// <summary>The columns that are read.</summary>
    public int[] Used => [.. Needed, .. Covariates.Select(covariate => covariate.Column)];

    /// <summary>The columns that are not read and hold no flags, labels first.</summary>
    public int[] Spare =>
        [
            .. Header
                .Columns.Except(Used)
                .Where(column =>
                    Header.Kinds[column] != CellKind.Empty && !ColumnFinder.IsFlagName(Header.Plain(column))
                )
                .OrderByDescending(Finder.IsLabel)
                .Take(MostSpareColumns),
        ];

    /// <summary>The columns without which a row gives no reading.</summary>
    public int[] Needed
    {
        get
        {
            var values = Values.Select(value => value.Column);
            int[] all = [.. values, .. Time?.All ?? [], .. Keep.Select(rule => rule.Column), .. Keys, Censored];
            return Array.FindAll(all, column => column >= 0);
        }
    }

    /// <summary>The zone that the header gives, or null.</summary>
    public TimeZoneInfo? DeclaredZone() =>
        Time is null ? null : ZoneFinder.Find(Time.All.Select(column => Header.Names[column]), Header.Preamble);

    /// <summary>The first column is always wanted, since it tells comments and empty rows from data.</summary>
    public HashSet<int> Wanted(bool withSpare = false) =>
        [
            0,
            .. Used,
            .. UnitColumns.Select(units => units.Column),
            .. PossibleKeys.Select(key => key.Column),
            .. withSpare ? Spare : [],
        ];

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

    private TimeColumns TimeOf(int[] values, TimeColumns found) =>
        options.Time.Count == 0 ? new SideBySide(Header, found, Survey).TimeOf(values) : found;

    private TimeColumns WithDateOrder(TimeColumns time)
    {
        if (!time.IsText)
        {
            return time;
        }

        var order = options.DateOrder ?? DateOrderFinder.Find(Header.Cells(time.Date), () => Survey(time.Date));
        return time with { Order = order };
    }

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
        !Keys.Contains(column)
        && Header.Kinds[column] is CellKind.Text or CellKind.Clock
        && Header.Plain(column) is "time" or "date" or "timestamp" or "datetime";
}
