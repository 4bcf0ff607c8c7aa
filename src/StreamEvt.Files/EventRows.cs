using StreamEvt.Diagnostics;
using StreamEvt.Files.Cells;
using StreamEvt.Files.Layout;
using StreamEvt.Files.Rows;

namespace StreamEvt.Files;

/// <summary>Turns rows into known events. A bad row is named and left out.</summary>
internal sealed class EventRows
{
    private readonly List<KnownEvent> events = [];
    private readonly List<(int Line, string Cause)> faults = [];
    private readonly Header header;
    private readonly string file;
    private readonly Action<string> warn;
    private readonly bool isStrict;
    private readonly Bound start;
    private readonly Bound end;
    private readonly int key;

    /// <exception cref="FormatException">A column is absent, or holds no times.</exception>
    public EventRows(Header header, ReadOptions options, string file, Action<string> warn)
    {
        this.header = header;
        this.file = file;
        this.warn = warn;
        isStrict = options.IsStrict;
        key = header.Columns.FirstOrDefault(column => header.Plain(column) == "key", -1);

        var starts = FindTime("start");
        var ends = FindTime("end");
        var dates = header.Data.SelectMany(row => new[] { row[starts.Date], row[ends.Date] });
        var order = options.DateOrder ?? DateOrderFinder.Find(dates, () => dates);
        var declaredZone = ZoneFinder.Find([header.Names[starts.Date], header.Names[ends.Date]], header.Preamble);
        var zone = declaredZone ?? options.TimeZone ?? TimeZoneInfo.Utc;
        start = new("start", starts, new(starts with { Order = order }, zone));
        end = new("end", ends, new(ends with { Order = order }, zone));
    }

    public void ReadAll(RowSource rows)
    {
        do
        {
            while (rows.Next())
            {
                if (IsData(rows) && Add(rows) is { } cause)
                {
                    faults.Add((rows.Line, cause));
                }
            }
        } while (rows.Fill());
    }

    /// <summary>Names the bad rows, and gives the events of the others.</summary>
    public List<KnownEvent> Finish()
    {
        if (faults is [var first, ..] && (isStrict || faults.Count > events.Count))
        {
            var others = faults.Count > 1 ? $" {Show.Count(faults.Count)} rows are bad in all." : "";
            throw new InputException(file, first.Line, $"{first.Cause}.{others}");
        }

        foreach (var (line, cause) in faults)
        {
            warn(InputException.Describe(file, line, $"{cause}, so the row is left out."));
        }

        return events;
    }

    private TimeColumns FindTime(string name) => new TimeFinder(header).Find([name]) ?? new(header.Find(name));

    private bool IsData(RowSource row)
    {
        var cells = new SampleRow(row.Line, row.ToArray(), "");
        var isComment = cells.IsComment && (key != 0 || cells.Width < header.Width);
        return row.Fault is not null || (cells.Width > 0 && !isComment && !header.Repeats(row));
    }

    /// <summary>Null if the row was added, and else why not.</summary>
    private string? Add(RowSource row)
    {
        if (row.Fault is { } fault)
        {
            return fault;
        }

        if (start.Read(row) is not { } from)
        {
            return start.Fault(row);
        }

        if (end.Read(row) is not { } to)
        {
            return end.Fault(row);
        }

        if (to < from)
        {
            return "the end lies before the start";
        }

        events.Add(new(from, to, row[key].IsEmpty ? null : row[key].ToString()));
        return null;
    }

    /// <summary>The start or the end of each row.</summary>
    private sealed record Bound(string Name, TimeColumns Columns, TimeReader Reader)
    {
        public DateTimeOffset? Read(RowSource row) => Reader.TryRead(row, out var ticks) ? Clock.ToTime(ticks) : null;

        public string Fault(RowSource row) =>
            row[Columns.Date].IsEmpty
                ? $"there is no {Name}"
                : $"the {Name} {InputException.Quote(row[Columns.Date])} is not a time";
    }
}
