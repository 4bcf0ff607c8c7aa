using StreamEvt.Files.Cells;
using StreamEvt.Files.Rows;
using StreamEvt.Json;

namespace StreamEvt.Files.Layout;

/// <summary>
/// Finds the columns and the form of a table's times, from their names and their cells. A rule gives null where it
/// does not fit, and the first that fits settles it.
/// </summary>
internal sealed class TimeFinder(Header header)
{
    private const int RowsJudgedForClock = 100;
    private const int MostColumnsOfDatesJudged = 5;
    private const int ColumnsJudgedForDigits = 5;

    // Of the month, day, hour, minute and second.
    private static readonly (int Least, int Most)[] PartRanges = [(1, 12), (1, 31), (0, 24), (0, 59), (0, 59)];

    /// <summary>Null where rows have no times.</summary>
    /// <exception cref="FormatException">The columns given hold no times.</exception>
    public TimeColumns? Find(IReadOnlyList<string> given)
    {
        var found = given switch
        {
            ["none"] => null,
            [] when header.HasNames => ColumnOfDates()
                ?? NamedParts(header.Columns)
                ?? NumbersNamedAsTime()
                ?? DigitsOfDates(),
            [] => ColumnOfDates()
                ?? LeadingPartsWithDayOfYear()
                ?? LeadingParts()
                ?? LeadingNumbersInOrder()
                ?? DigitsOfDates(),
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
        var date = columns.Length <= 3 ? OneColumn(columns[0]) : null;
        if (date is null || date.Numeric == NumericTime.DecimalYear)
        {
            return null;
        }

        return WithClock(date, columns[1]) with
        {
            Minute = columns.Length == 3 ? columns[2] : -1,
        };
    }

    private TimeColumns? AllNamedParts(int[] columns) =>
        NamedParts(columns) is { } named && named.All.Length == columns.Length ? named : null;

    private static TimeColumns? PartsFromYearDown(int[] columns) =>
        columns.Length - 1 <= PartRanges.Length ? FromParts(columns[0], columns[1..]) : null;

    /// <summary>
    /// Of several, one that is named time is best, then one that varies, and then one that is not named local. It gives
    /// way to one that holds the same times more exactly.
    /// </summary>
    private TimeColumns? ColumnOfDates()
    {
        var candidates = header
            .Columns.Where(column => header.Kinds[column] == CellKind.Date)
            .OrderByDescending(column => header.Plain(column) == "time")
            .ThenByDescending(header.Varies)
            .ThenBy(column => header.Plain(column).Contains("local", StringComparison.Ordinal))
            .Take(MostColumnsOfDatesJudged)
            .Select(column => WithAnyClock(new(column)))
            .ToList();
        return candidates.Skip(1).FirstOrDefault(other => Refines(other, candidates[0])) ?? candidates.FirstOrDefault();
    }

    /// <summary>Whether some times are others before those were cut to the minute, the hour or the day.</summary>
    private bool Refines(TimeColumns fine, TimeColumns coarse)
    {
        var pairs = FirstTimes(fine).Zip(FirstTimes(coarse), (exact, cut) => (Exact: exact, Cut: cut)).ToList();
        long[] units = [TimeSpan.TicksPerMinute, TimeSpan.TicksPerHour, TimeSpan.TicksPerDay];
        var tellsMoreApart = pairs.DistinctBy(pair => pair.Exact).Count() > pairs.DistinctBy(pair => pair.Cut).Count();
        return tellsMoreApart
            && units.Any(unit => pairs.TrueForAll(pair => pair.Exact - pair.Exact % unit == pair.Cut));
    }

    /// <summary>Zero for a row that has none.</summary>
    private IEnumerable<long> FirstTimes(TimeColumns columns)
    {
        using var rows = new SampleRows(header.Data.Take(RowsJudgedForClock), "");
        var reader = new TimeReader(columns, TimeZoneInfo.Utc);
        while (rows.Next())
        {
            yield return reader.TryRead(rows, out var ticks) ? ticks : 0;
        }
    }

    private TimeColumns? NumbersNamedAsTime() =>
        header
            .Columns.Where(column => TimeNames.IsTime(header.Plain(column)) || IsNamed(column, TimeNames.Year))
            .Select(OneColumn)
            .OfType<TimeColumns>()
            .Select(WithAnyClock)
            .FirstOrDefault();

    /// <summary>Whatever its name, a column such as 19900102 that runs one way is no measurement.</summary>
    private TimeColumns? DigitsOfDates() =>
        header
            .Columns.Take(header.Width - 1)
            .Take(ColumnsJudgedForDigits)
            .Where(RunsOneWay)
            .Select(OneColumn)
            .OfType<TimeColumns>()
            .Where(time => time.Numeric == NumericTime.Compact || time.Numeric == NumericTime.YearMonth)
            .Select(WithAnyClock)
            .Where(time => time.All.Any(header.Varies))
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

        free.RemoveAll(column => IsNamed(column, TimeNames.Year) && !IsWholeWithin(column, 0, 9999));
        var year = Take(TimeNames.Year);
        var month = MonthBetweenYearAndDay(year, free) ?? Take(TimeNames.Month);
        free.Remove(month);
        var day = month < 0 ? Take([.. TimeNames.Day, .. TimeNames.DayOfYear]) : Take(TimeNames.Day);
        if (day < 0 && Take(TimeNames.DayOfYear) is >= 0 and var dayOfYear)
        {
            month = -1;
            day = dayOfYear;
        }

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

    /// <summary>What lies between a year and a day of the month, and runs from 1 to 12, is the month by any name.</summary>
    private int? MonthBetweenYearAndDay(int year, List<int> free)
    {
        var (month, day) = (year + 1, year + 2);
        var isBetween = year >= 0 && free.Contains(month) && free.Contains(day) && IsNamed(day, TimeNames.Day);
        return isBetween && IsWholeWithin(month, 1, 12) && IsWholeWithin(day, 1, 31) ? month : null;
    }

    /// <summary>With no names: a year, the day of the year, and then the same date again by month and day.</summary>
    /// <exception cref="FormatException">The columns could as well be the year down to the second.</exception>
    private TimeColumns? LeadingPartsWithDayOfYear()
    {
        const int Month = 2;
        var parts = PartsFrom(Month);
        if (parts.Length < 2 || !IsWholeWithin(0, 1700, 2200) || !header.Data.TrueForAll(RepeatsItsDate))
        {
            return null;
        }

        // In the first hour of a year, and a few others, both readings hold.
        var isPlain = !IsWholeWithin(1, 1, 12) || header.Varies(1) || header.Data.TrueForAll(HasDecimalHour);
        return isPlain
            ? FromParts(0, [.. parts.Take(4)])
            : throw new FormatException(
                "column 2 may be the month or the day of the year. Name the columns of the time with --time, as in 1,2,3,4."
            );
    }

    private static bool RepeatsItsDate(SampleRow row)
    {
        int At(int column) => int.TryParse(row[column], out var number) ? number : 0;
        return IsoTime.TryDate(At(0), At(2), At(3), out var midnight) && new DateTime(midnight).DayOfYear == At(1);
    }

    private static bool HasDecimalHour(SampleRow row)
    {
        double At(int column) => Numbers.WithEitherMark(row[column]);
        return Math.Abs(At(4) + At(5) / 60 - At(6)) < 0.01;
    }

    /// <summary>The columns from a month on that look like the parts of a time, and leave one for the value.</summary>
    private int[] PartsFrom(int month)
    {
        bool IsPart(int column)
        {
            var (least, most) = PartRanges[column - month];
            return column < header.Width - 1 && IsWholeWithin(column, least, most);
        }

        return [.. Enumerable.Range(month, PartRanges.Length).TakeWhile(IsPart)];
    }

    /// <summary>
    /// With no names, the first columns are a year and its parts if they look it and leave one for the value.
    /// </summary>
    private TimeColumns? LeadingParts()
    {
        var parts = PartsFrom(month: 1);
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

    private bool HoldsClockDigits(int column) => IsWholeWithin(column, 0, 24_00_00);

    private bool HoldsPaddedClocks(int column) =>
        header.Varies(column)
        && HoldsClockDigits(column)
        && header.Cells(column).All(cell => cell.Length is 4 or 6 && TextTime.TryClock(cell, out _, out _));

    private bool RepeatsDays(TimeColumns date) => FirstTimes(date).CountBy(ticks => ticks).Any(day => day.Value > 1);

    private bool HoldsDottedClocks(int column) =>
        header.Mostly(column, cell => cell is [.., '.', _, _] && TextTime.TryClock(cell, out _, out _));

    private bool IsAlwaysMidnight(TimeColumns date) => FirstTimes(date).All(ticks => ticks % TimeSpan.TicksPerDay == 0);

    /// <summary>A bare number loses its leading zeros, so the longest cell tells hh from hhmm and hhmmss.</summary>
    private TimeColumns WithClock(TimeColumns date, int clock)
    {
        var longest = header.Cells(clock).Select(cell => cell.Length).DefaultIfEmpty().Max();
        var digits = Math.Clamp(longest + longest % 2, 2, 6);
        var next = clock + 1;
        var hasMinutes =
            digits == 2 && next < header.Width && IsNamed(next, TimeNames.Minute) && IsWholeWithin(next, 0, 59);
        return date with { Clock = clock, ClockDigits = digits, Minute = hasMinutes ? next : -1 };
    }

    private bool IsZoneColumn(int column) =>
        IsNamed(column, TimeNames.Zone) && header.Mostly(column, cell => Zones.Offset(cell) is not null);

    private bool IsNamed(int column, string[] names) => names.Contains(header.Plain(column));

    private bool IsWholeWithin(int column, int least, int most) =>
        header.IsMostlyWithin(column, least, most, whole: true);
}
