using StreamEvt.Files.Cells;
using StreamEvt.Files.Rows;

namespace StreamEvt.Files.Layout;

/// <summary>Finds the time of day that goes with a date.</summary>
internal sealed class ClockFinder(Header header)
{
    private const int RowsJudged = 100;

    /// <summary>Zero for a row that has none.</summary>
    public IEnumerable<long> FirstTimes(TimeColumns columns)
    {
        using var rows = new SampleRows(header.Data.Take(RowsJudged), "");
        var reader = new TimeReader(columns, TimeZoneInfo.Utc);
        while (rows.Next())
        {
            yield return reader.TryRead(rows, out var ticks) ? ticks : 0;
        }
    }

    /// <summary>A date with no time of day takes one from another column, if any holds one.</summary>
    public TimeColumns WithAnyClock(TimeColumns date)
    {
        var clock = header.Columns.Except(date.All).FirstOrDefault(column => IsClockOf(date, column), -1);
        return clock >= 0 && IsAlwaysMidnight(date) ? WithClock(date, clock) : date;
    }

    private bool IsClockOf(TimeColumns date, int column)
    {
        var isNamed = header.IsNamed(column, TimeNames.Clock);
        var followsDate = column == date.All.Max() + 1;
        if (header.Kinds[column] == CellKind.Clock)
        {
            return isNamed || followsDate;
        }

        if (!header.HasNames)
        {
            return followsDate && column < header.Width - 1 && HoldsPaddedClocks(column) && RepeatsDays(date);
        }

        return isNamed && (HoldsClockDigits(column) || HoldsDottedClocks(column));
    }

    private bool HoldsClockDigits(int column) => header.IsWholeWithin(column, 0, 24_00_00);

    private bool HoldsPaddedClocks(int column) =>
        header.Varies(column)
        && HoldsClockDigits(column)
        && header.Cells(column).All(cell => cell.Length is 4 or 6 && TextTime.TryClock(cell, out _, out _));

    private bool RepeatsDays(TimeColumns date) => FirstTimes(date).CountBy(ticks => ticks).Any(day => day.Value > 1);

    private bool HoldsDottedClocks(int column) =>
        header.Mostly(column, cell => cell is [.., '.', _, _] && TextTime.TryClock(cell, out _, out _));

    public bool IsAlwaysMidnight(TimeColumns date) => FirstTimes(date).All(ticks => ticks % TimeSpan.TicksPerDay == 0);

    /// <summary>A bare number loses its leading zeros, so the longest cell tells hh from hhmm and hhmmss.</summary>
    public TimeColumns WithClock(TimeColumns date, int clock)
    {
        var longest = header.Cells(clock).Select(cell => cell.Length).DefaultIfEmpty().Max();
        var digits = Math.Clamp(longest + longest % 2, 2, 6);
        var next = clock + 1;
        var hasMinutes =
            digits == 2
            && next < header.Width
            && header.IsNamed(next, TimeNames.Minute)
            && header.IsWholeWithin(next, 0, 59);
        return date with { Clock = clock, ClockDigits = digits, Minute = hasMinutes ? next : -1 };
    }
}
