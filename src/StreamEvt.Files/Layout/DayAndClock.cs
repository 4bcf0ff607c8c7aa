using System.Text.RegularExpressions;
using StreamEvt.Files.Cells;
using StreamEvt.Files.Rows;

namespace StreamEvt.Files.Layout;

/// <summary>
/// Finds a day of the year with hhmm beside it, as loggers write them, by their numbers alone. The year is in the column
/// before them, or above the table.
/// </summary>
internal static partial class DayAndClock
{
    private const int FewestRows = 12;
    private const int LastDay = 366;
    private const int EndOfDay = 2400;

    /// <summary>The number of a logger's table may come before the year.</summary>
    public static TimeColumns? AfterAYear(Header header) =>
        header
            .Columns.Take(Math.Min(2, header.Width - 3))
            .Where(year => header.IsWholeWithin(year, 1900, 2100) && AreAt(header.Data, year + 1))
            .Select(year => Of(year, day: year + 1, clock: year + 2))
            .FirstOrDefault();

    public static TimeColumns? UnderAYear(Header header) =>
        header.Width > 2 && AreAt(header.Data, day: 0) ? WithYearAbove(header, day: 0) : null;

    /// <summary>Of columns that the user names, the first is the year or the day.</summary>
    /// <exception cref="FormatException">They are a day and a time, and no year is found.</exception>
    public static TimeColumns? Given(Header header, int[] columns)
    {
        if (columns.Length > 3 || columns[^1] != columns[^2] + 1 || !AreAt(header.Data, day: columns[^2]))
        {
            return null;
        }

        return columns is [var year, var day, var clock]
            ? Of(year, day, clock)
            : WithYearAbove(header, columns[0])
                ?? throw new FormatException(
                    "the days have no year. Write it, and no other, in a line above the table."
                );
    }

    /// <summary>Whether the first row is a header of numbers, since it has a year where the others have their day or time.</summary>
    public static bool IsUnderCodes(List<SampleRow> rows) =>
        rows is [var first, .. var rest]
        && Whole(first[0]) > LastDay
        && first.Cells.Take(2).Any(Year().IsMatch)
        && AreAt(rest.FindAll(row => row.HasContent), day: 0);

    private static TimeColumns Of(int year, int day, int clock) =>
        new(year)
        {
            Parts = [-1, day, -1, -1, -1],
            Clock = clock,
            ClockDigits = 4,
        };

    private static TimeColumns? WithYearAbove(Header header, int day)
    {
        var year = OnlyYearIn(header.Names.Skip(day).Take(2)) ?? OnlyYearIn(header.TitleLines);
        return year is null ? null : Of(year: day, day, clock: day + 1) with { FirstYear = year };
    }

    private static int? OnlyYearIn(IEnumerable<string> lines)
    {
        var years = lines.SelectMany(line => Year().Matches(line)).Select(match => match.Value).Distinct();
        return years.ToArray() is [var only] ? Whole(only) : null;
    }

    /// <summary>Nearly all rows must go on in time, most within a day, and some time of day must be more than minutes.</summary>
    private static bool AreAt(List<SampleRow> rows, int day)
    {
        var times = rows.Select(row => (Day: Whole(row[day]), Clock: Whole(row[day + 1])))
            .Where(time => time is { Day: >= 1 and <= LastDay, Clock: >= 0 and <= EndOfDay } && time.Clock % 100 < 60)
            .ToList();
        if (times.Count < Math.Max(FewestRows, 0.95 * rows.Count) || !times.Exists(time => time.Clock >= 100))
        {
            return false;
        }

        var steps = times.Zip(times.Skip(1), (before, after) => (Before: before, After: after)).ToList();
        var withinADay = steps.Count(step => step.After.Day == step.Before.Day && step.After.Clock > step.Before.Clock);
        var toALaterDay = steps.Count(step => step.After.Day > step.Before.Day);
        return withinADay > toALaterDay && withinADay + toALaterDay >= 0.95 * steps.Count - 1;
    }

    private static int Whole(string cell) => int.TryParse(cell, out var number) ? number : -1;

    [GeneratedRegex(@"(?<![0-9.])(?:19|20)[0-9]{2}(?![0-9]|\.[0-9])")]
    private static partial Regex Year();
}
