using StreamEvt.Files.Cells;
using StreamEvt.Files.Rows;

namespace StreamEvt.Files.Layout;

/// <summary>
/// Finds the columns and the form of a table's times, from their names and their cells. A rule gives null where it
/// does not fit, and the first that fits settles it.
/// </summary>
internal sealed class TimeFinder(Header header)
{
    private const int RowsJudgedForClock = 100;

    // Of the month, day, hour, minute and second.
    private static readonly (int Least, int Most)[] PartRanges = [(1, 12), (1, 31), (0, 24), (0, 59), (0, 59)];

    /// <summary>Null where rows have no times.</summary>
    /// <exception cref="FormatException">The columns given hold no times.</exception>
    public TimeColumns? Find(IReadOnlyList<string> given)
    {
        var found = given switch
        {
            ["none"] => null,
            [] when header.HasNames => ColumnOfDates() ?? NamedParts(header.Columns) ?? NumbersNamedAsTime(),
            [] => ColumnOfDates() ?? LeadingParts() ?? LeadingNumbersInOrder(),
            _ => Given([.. given.Select(header.Find)]),
        };
        return found is null ? null : found with { Zone = header.Columns.FirstOrDefault(IsZoneColumn, -1) };
    }

    private TimeColumns Given(int[] columns)
    {
        var first = columns[0];
        var found =
            columns.Length == 1
                ? OneColumn(first) ?? AnyNumbersAsSeconds(first)
                : DateAndClock(columns) ?? AllNamedParts(columns) ?? PartsFromYearDown(columns);
        if (found is null)
        {
            var cell = InputException.Quote(header.Cells(first).FirstOrDefault());
            throw new FormatException($"{cell} in {header.Label(first)} is not a time in any known form.");
        }

        return found;
    }

    private TimeColumns? AnyNumbersAsSeconds(int column) =>
        header.Kinds[column] == CellKind.Number ? new(column) { Numeric = NumericTime.SinceEpoch(0) } : null;

    /// <summary>After a year comes a month or a day, and no time of day.</summary>
    private TimeColumns? DateAndClock(int[] columns)
    {
        var date = columns.Length == 2 ? OneColumn(columns[0]) : null;
        return date is null || date.Numeric == NumericTime.DecimalYear ? null : WithClock(date, columns[1]);
    }

    private TimeColumns? AllNamedParts(int[] columns) =>
        NamedParts(columns) is { } named && named.All.Length == columns.Length ? named : null;

    private static TimeColumns? PartsFromYearDown(int[] columns) =>
        columns.Length - 1 <= PartRanges.Length ? FromParts(columns[0], columns[1..]) : null;

    /// <summary>Of several, one that is named time is best, and then one that varies.</summary>
    private TimeColumns? ColumnOfDates() =>
        header
            .Columns.Where(column => header.Kinds[column] == CellKind.Date)
            .OrderByDescending(column => header.Plain(column) == "time")
            .ThenByDescending(header.Varies)
            .Select(column => WithAnyClock(new(column)))
            .FirstOrDefault();

    private TimeColumns? NumbersNamedAsTime() =>
        header
            .Columns.Where(column => TimeNames.IsTime(header.Plain(column)) || IsNamed(column, TimeNames.Year))
            .Select(OneColumn)
            .OfType<TimeColumns>()
            .Select(WithAnyClock)
            .FirstOrDefault();

    /// <summary>A year, with a month or a day, and perhaps more.</summary>
    private TimeColumns? NamedParts(IEnumerable<int> among)
    {
        // A column serves once, so that of two named mm the first is the month and the second the minute.
        var free = among.Distinct().ToList();
        int Take(string[] names)
        {
            var column = free.FirstOrDefault(column => IsNamed(column, names), -1);
            free.Remove(column);
            return column;
        }

        var year = Take(TimeNames.Year);
        var month = Take(TimeNames.Month);
        var day = Take(TimeNames.Day);
        var hour = day < 0 ? -1 : Take(TimeNames.Hour);
        var minute = hour < 0 ? -1 : Take(TimeNames.Minute);
        var second = minute < 0 ? -1 : Take(TimeNames.Second);
        if (year < 0 || (month < 0 && day < 0))
        {
            return null;
        }

        var date = FromParts(year, [month, day]);
        if (hour < 0)
        {
            return day < 0 ? date : WithAnyClock(date);
        }

        var hourIsWholeClock = header.Kinds[hour] == CellKind.Clock || !header.IsMostlyWithin(hour, 0, 24);
        return hourIsWholeClock ? WithClock(date, hour) : FromParts(year, [month, day, hour, minute, second]);
    }

    /// <summary>
    /// With no names, the first columns are a year and its parts if they look it and leave one for the value.
    /// </summary>
    private TimeColumns? LeadingParts()
    {
        bool IsPart(int column)
        {
            var (least, most) = PartRanges[column - 1];
            return column < header.Width - 1 && IsWholeWithin(column, least, most);
        }

        int[] parts = [.. Enumerable.Range(1, PartRanges.Length).TakeWhile(IsPart)];
        return parts.Length > 0 && IsWholeWithin(0, 1700, 2200) ? FromParts(0, parts) : null;
    }

    /// <summary>Spreadsheet serials are too like ordinary numbers to be believed without a name.</summary>
    private TimeColumns? LeadingNumbersInOrder()
    {
        var first = header.Width > 1 && RunsOneWay(0) ? OneColumn(0) : null;
        return first is null || first.Numeric == NumericTime.Serial ? null : WithAnyClock(first);
    }

    private bool RunsOneWay(int column)
    {
        var numbers = header.Cells(column).Select(cell => NumericTime.Number(cell)).ToList();
        var steps = numbers.Zip(numbers.Skip(1), (before, after) => Math.Sign((after - before) ?? 0)).ToList();
        return Math.Abs(steps.Sum()) >= 0.9 * steps.Count(step => step != 0);
    }

    private TimeColumns? OneColumn(int column) =>
        header.Kinds[column] switch
        {
            CellKind.Date => new(column),
            CellKind.Number when new NumericTimeFinder(header, column).Find() is { } form => new(column)
            {
                Numeric = form,
            },
            _ => null,
        };

    private static TimeColumns FromParts(int year, int[] parts) =>
        new(year) { Parts = [.. parts, .. Enumerable.Repeat(-1, PartRanges.Length - parts.Length)] };

    /// <summary>A date with no time of day takes one from another column, if any holds one.</summary>
    private TimeColumns WithAnyClock(TimeColumns date)
    {
        var clock = header.Columns.Except(date.All).FirstOrDefault(column => IsClockOf(date, column), -1);
        return clock >= 0 && IsAlwaysMidnight(date) ? WithClock(date, clock) : date;
    }

    private bool IsClockOf(TimeColumns date, int column)
    {
        var isNamed = IsNamed(column, TimeNames.Clock);
        if (header.Kinds[column] == CellKind.Clock)
        {
            var followsDate = column == date.All.Max() + 1;
            return isNamed || followsDate;
        }

        return isNamed && (HoldsClockDigits(column) || HoldsDottedClocks(column));
    }

    private bool HoldsClockDigits(int column) => IsWholeWithin(column, 0, 24_00_00);

    private bool HoldsDottedClocks(int column) =>
        header.Mostly(column, cell => cell is [.., '.', _, _] && TextTime.TryClock(cell, out _, out _));

    private bool IsAlwaysMidnight(TimeColumns date)
    {
        using var rows = new SampleRows(header.Data.Take(RowsJudgedForClock), "");
        var reader = new TimeReader(date, TimeZoneInfo.Utc);
        while (rows.Next())
        {
            if (reader.TryRead(rows, out var ticks) && ticks % TimeSpan.TicksPerDay != 0)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>A bare number loses its leading zeros, so the longest cell tells hh from hhmm and hhmmss.</summary>
    private TimeColumns WithClock(TimeColumns date, int clock)
    {
        var longest = header.Cells(clock).Select(cell => cell.Length).DefaultIfEmpty().Max();
        var digits = Math.Clamp(longest + longest % 2, 2, 6);
        return date with { Clock = clock, ClockDigits = digits };
    }

    private bool IsZoneColumn(int column) =>
        IsNamed(column, TimeNames.Zone) && header.Mostly(column, cell => Zones.Offset(cell) is not null);

    private bool IsNamed(int column, string[] names) => names.Contains(header.Plain(column));

    private bool IsWholeWithin(int column, int least, int most) =>
        header.IsMostlyWithin(column, least, most, whole: true);
}
