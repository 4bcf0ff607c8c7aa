using StreamEvt.Files.Cells;
using StreamEvt.Files.Layout;

namespace StreamEvt.Files.Checks;

/// <summary>Words the doubts that are left of a table's times. Each is null where there is none.</summary>
internal sealed class TimeNotices(TableLayout table, TimeColumns time, ReadOptions options)
{
    private const int QuartersInAYear = 4;

    private readonly Header header = table.Header;

    public IEnumerable<string> All => new[] { OtherTimes(), UnusedZone(), FewMonths() }.OfType<string>();

    private bool HaveTheirOwnZone =>
        time is { Zone: >= 0 } or { Numeric.IsAbsolute: true }
        || time.All.Select(column => header.Cells(column).FirstOrDefault()).Any(HasZone);

    private bool HasZone(string? cell) =>
        (TextTime.TryParse(cell, time.Order, out _, out var hasZone) || TextTime.TryClock(cell, out _, out hasZone))
        && hasZone;

    private string? OtherTimes()
    {
        int[] values = [.. table.Values.Select(value => value.Column)];
        var rival = options.Time.Count == 0 ? new SideBySide(header, time, table.Survey).RivalOf(values) : -1;
        return rival < 0
            ? null
            : $"the times are taken from {header.List([time.Date])}, and {header.List([rival])} has others nearer "
                + $"the values. If those are theirs, give --time {header.Handle(rival)}.";
    }

    /// <summary>A zone does not bear on dates without a time of day.</summary>
    private string? UnusedZone()
    {
        var isDefault = options.TimeZone is null && table.DeclaredZone() is null && !HaveTheirOwnZone;
        if (!isDefault || ZoneFinder.Mention(header.Preamble) is not { } words)
        {
            return null;
        }

        return new ClockFinder(header).IsAlwaysMidnight(time)
            ? null
            : $"the text above the table says {InputException.Quote(words)}, and the times are read as UTC. "
                + "If they are not, give --time-zone.";
    }

    private string? FewMonths()
    {
        if (time is not { Parts: [>= 0 and var month, < 0, ..], MonthsInAPart: 1 })
        {
            return null;
        }

        var staysLow =
            header.Varies(time.Date) && header.Cells(month).All(cell => NumericTime.Number(cell) <= QuartersInAYear);
        return staysLow && !header.IsNamed(month, TimeNames.Month)
            ? $"{header.Label(month)} never passes {QuartersInAYear}, and is read as the month. "
                + "If it counts quarters, name it 'quarter', or give --time none to go by position."
            : null;
    }
}
