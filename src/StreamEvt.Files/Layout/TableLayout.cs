using StreamEvt.Files.Cells;
using StreamEvt.Files.Containers;
using StreamEvt.Files.Rows;

namespace StreamEvt.Files.Layout;

/// <summary>Reads one column of the whole file again, from a line on.</summary>
internal delegate IEnumerable<string> ColumnReader(int column, int firstLine);

/// <summary>Every choice that is made of how a file is read.</summary>
internal sealed class TableLayout
{
    /// <param name="container">The file.</param>
    /// <param name="file">Its name.</param>
    /// <param name="options">What the user says.</param>
    /// <param name="reread">Reads one column of the whole file again; null where the file cannot be read twice.</param>
    public TableLayout(Container container, string file, ReadOptions options, ColumnReader? reread)
    {
        Header = new(container, file, options.EarlierNames);
        var firstLine = Header.Rows.FirstOrDefault()?.Line ?? 0;
        Survey = column => reread?.Invoke(column, firstLine) ?? Header.Cells(column);
        try
        {
            Time = new TimeFinder(Header).Find(options.Time);
            if (Time is { Numeric: null, Parts: null, Date: var date })
            {
                Time = Time with
                {
                    Order = options.DateOrder ?? TimeFinder.SettleOrder(Header.Cells(date), () => Survey(date)),
                };
            }

            Zone = options.TimeZone
                ?? (
                    Time is null
                        ? null
                        : Zones.Declared(Time.All.Select(column => Header.Names[column]), Header.Preamble)
                )
                ?? TimeZoneInfo.Utc;

            var finder = new ColumnFinder(Header, Time);
            (Key, Censored, QualityFlag) = (
                finder.Key(options.Key),
                finder.Censored(options.Censored),
                finder.QualityFlag
            );
            Keep = [.. options.Keep.Select(rule => (Header.Find(rule.Key), rule.Value))];
            var guesses = options.Missing.Count == 0;
            Values =
            [
                .. finder
                    .Values(options.Values, Key, Censored)
                    .Select(column => new ValueColumn(
                        column,
                        options.DecimalMark is { } mark
                            ? mark == DecimalMark.Comma
                                ? ','
                                : '.'
                            : finder.DecimalMark(column, container.Separator),
                        options.Missing is ["none"] ? [] : [.. options.Missing, .. finder.DeclaredMarkers(column)],
                        guesses
                    )),
            ];
            if (Time is null && options.Time.Count == 0)
            {
                RefuseUnreadTimes();
            }
        }
        catch (FormatException error)
        {
            throw new InputException(file, 0, error.Message, error);
        }

        Order = Time is null || options.IsLive ? RowOrder.OldestFirst : FindOrder(Time);
    }

    public Header Header { get; }

    public TimeColumns? Time { get; }

    public TimeZoneInfo Zone { get; }

    public ValueColumn[] Values { get; }

    /// <summary>This and the other columns are -1 where there is none.</summary>
    public int Key { get; }

    public int Censored { get; }

    public int QualityFlag { get; }

    public (int Column, IReadOnlyList<string> Cells)[] Keep { get; }

    public RowOrder Order { get; }

    /// <summary>The cells of a column: of the whole file if it can be read twice, and else of the sample.</summary>
    public Func<int, IEnumerable<string>> Survey { get; }

    public int[] Used =>
        [
            .. Values
                .Select(value => value.Column)
                .Concat(Time?.All ?? [])
                .Concat(Keep.Select(rule => rule.Column))
                .Append(Key)
                .Append(Censored)
                .Where(column => column >= 0),
        ];

    /// <summary>The name of a value column's series. A repeated name gets the column's number.</summary>
    public string SeriesOf(int column) =>
        Header.Names[column].Length == 0
            ? Values.Length == 1
                ? Reading.DefaultKey
                : Header.Label(column)
            : Values.Count(value => Header.Names[value.Column] == Header.Names[column]) > 1
                ? $"{Header.Names[column]} {column + 1}"
                : Header.Names[column];

    /// <summary>Going by position when a column plainly holds times in some unknown form would be a silent misreading.</summary>
    private void RefuseUnreadTimes()
    {
        foreach (
            var column in Enumerable
                .Range(0, Header.Width)
                .Where(column =>
                    Header.Kinds[column] is CellKind.Text or CellKind.Clock
                    && column != Key
                    && Header.Plain(column) is "time" or "date" or "timestamp" or "datetime"
                )
        )
        {
            var row = Header.Data.Find(row => row[column].Length > 0);
            throw new FormatException(
                $"{InputException.Quote(row?[column])} on line {row?.Line} is not a date in any known form. Name other columns with --time, or give --time none to go by position."
            );
        }
    }

    private RowOrder FindOrder(TimeColumns time)
    {
        using var rows = new SampleRows(Header.Data, "");
        var (reader, last, rises, falls) = (
            new TimeReader(time, TimeZoneInfo.Utc),
            new Dictionary<string, long>(),
            0,
            0
        );
        while (rows.Next())
        {
            if (!reader.TryRead(rows, out var ticks))
            {
                continue;
            }

            if (last.TryGetValue(rows[Key].ToString(), out var before))
            {
                (rises, falls) = (rises + (ticks > before ? 1 : 0), falls + (ticks < before ? 1 : 0));
            }

            last[rows[Key].ToString()] = ticks;
        }

        return falls > 4 * rises ? RowOrder.NewestFirst
            : falls >= 10 && 3 * falls > rises ? RowOrder.Unordered
            : RowOrder.OldestFirst;
    }
}

/// <summary>A column of values, its decimal mark, its markers of missing values, and whether more may be guessed.</summary>
internal sealed record ValueColumn(int Column, char Mark, IReadOnlyList<string> Markers, bool Guesses);
