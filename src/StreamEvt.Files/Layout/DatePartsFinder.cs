using StreamEvt.Files.Cells;
using StreamEvt.Files.Rows;
using StreamEvt.Json;

namespace StreamEvt.Files.Layout;

/// <summary>Finds a date whose year, month and day have a column each. A rule gives null where it does not fit.</summary>
internal sealed class DatePartsFinder(Header header)
{
    // Of the month, day, hour, minute and second.
    private static readonly (int Least, int Most)[] PartRanges = [(1, 12), (1, 31), (0, 24), (0, 59), (0, 59)];

    private readonly ClockFinder clocks = new(header);

    public TimeColumns? AllNamedParts(int[] columns) =>
        NamedParts(columns) is { } named && named.All.Length == columns.Length ? named : null;

    public TimeColumns? YearAndItsPart(int[] columns) =>
        columns is [var year, var part] ? PartOfAYear(year, [part]) : null;

    public static TimeColumns? PartsFromYearDown(int[] columns) =>
        columns.Length - 1 <= PartRanges.Length ? FromParts(columns[0], columns[1..]) : null;

    /// <summary>A year, with a month or a day, and perhaps more.</summary>
    public TimeColumns? NamedParts(IEnumerable<int> among)
    {
        // A column serves once, so that of two named mm the first is the month and the second the minute.
        var free = among.Distinct().ToList();
        int Take(string[] names)
        {
            var column = free.FirstOrDefault(column => header.IsNamed(column, names), -1);
            free.Remove(column);
            return column;
        }

        free.RemoveAll(column => header.IsNamed(column, TimeNames.Year) && !header.IsWholeWithin(column, 0, 9999));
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
            return year < 0 ? null : PartOfAYear(year, free);
        }

        var date = FromParts(year, [month, day]);
        if (hour < 0)
        {
            return day < 0 ? date : clocks.WithAnyClock(date);
        }

        var hourIsWholeClock = header.Kinds[hour] == CellKind.Clock || !header.IsMostlyWithin(hour, 0, 24);
        return hourIsWholeClock ? clocks.WithClock(date, hour) : FromParts(year, [month, day, hour, minute, second]);
    }

    /// <summary>A quarter or a half, by the name of its column or the letter in its cells.</summary>
    private TimeColumns? PartOfAYear(int year, IEnumerable<int> among)
    {
        TimeColumns? Of(string[] names, char letter, int months)
        {
            bool Fits(int column) =>
                header.Mostly(column, cell =>
                    Periods.FirstMonth(cell, months) is >= 1 and <= 12
                    && (cell[0] == letter || header.IsNamed(column, names))
                );

            return among.FirstOrDefault(Fits, -1) is >= 0 and var part
                ? FromParts(year, [part]) with
                {
                    MonthsInAPart = months,
                }
                : null;
        }

        return Of(TimeNames.Quarter, 'Q', months: 3) ?? Of(TimeNames.HalfOfYear, 'H', months: 6);
    }

    /// <summary>What lies between a year and a day of the month, and runs from 1 to 12, is the month by any name.</summary>
    private int? MonthBetweenYearAndDay(int year, List<int> free)
    {
        var (month, day) = (year + 1, year + 2);
        var isBetween = year >= 0 && free.Contains(month) && free.Contains(day) && header.IsNamed(day, TimeNames.Day);
        return isBetween && header.IsWholeWithin(month, 1, 12) && header.IsWholeWithin(day, 1, 31) ? month : null;
    }

    /// <summary>With no names: a year, the day of the year, and then the same date again by month and day.</summary>
    /// <exception cref="FormatException">The columns could as well be the year down to the second.</exception>
    public TimeColumns? LeadingPartsWithDayOfYear()
    {
        const int Month = 2;
        var parts = PartsFrom(Month);
        if (parts.Length < 2 || !header.IsWholeWithin(0, 1700, 2200) || !header.Data.TrueForAll(RepeatsItsDate))
        {
            return null;
        }

        // In the first hour of a year, and a few others, both readings hold.
        var isPlain = !header.IsWholeWithin(1, 1, 12) || header.Varies(1) || header.Data.TrueForAll(HasDecimalHour);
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
            return column < header.Width - 1 && header.IsWholeWithin(column, least, most);
        }

        return [.. Enumerable.Range(month, PartRanges.Length).TakeWhile(IsPart)];
    }

    /// <summary>
    /// With no names, the first columns are a year and its parts if they look it and leave one for the value.
    /// </summary>
    public TimeColumns? LeadingParts()
    {
        var parts = PartsFrom(month: 1);
        return parts.Length > 0 && header.IsWholeWithin(0, 1700, 2200) ? FromParts(0, parts) : null;
    }

    private static TimeColumns FromParts(int year, int[] parts) =>
        new(year) { Parts = [.. parts, .. Enumerable.Repeat(-1, PartRanges.Length - parts.Length)] };
}
