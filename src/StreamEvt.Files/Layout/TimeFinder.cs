using StreamEvt.Files.Cells;

namespace StreamEvt.Files.Layout;

/// <summary>
/// Finds the columns and the form of a table's times, from their names and their cells. A rule gives null where it
/// does not fit, and the first that fits settles it.
/// </summary>
internal sealed class TimeFinder(Header header)
{
    private const int MostColumnsOfDatesJudged = 5;
    private const int ColumnsJudgedForDigits = 5;

    private readonly ClockFinder clocks = new(header);
    private readonly DatePartsFinder parts = new(header);

    /// <summary>Null where rows have no times.</summary>
    /// <exception cref="FormatException">The columns given hold no times.</exception>
    public TimeColumns? Find(IReadOnlyList<string> given)
    {
        var found = given switch
        {
            ["none"] => null,
            [] when header.HasNames => ColumnOfDates()
                ?? parts.NamedParts(header.Columns)
                ?? NumbersNamedAsTime()
                ?? CountsSince1970()
                ?? DayAndClock.UnderAYear(header)
                ?? DigitsOfDates(),
            [] => ColumnOfDates()
                ?? parts.LeadingPartsWithDayOfYear()
                ?? DayAndClock.AfterAYear(header)
                ?? DayAndClock.UnderAYear(header)
                ?? parts.LeadingParts()
                ?? LeadingNumbersInOrder()
                ?? DigitsOfDates(),
            _ => Given([.. given.Select(header.Find)]),
        };
        if (found is null)
        {
            return null;
        }

        return WithAnyHalfOfDay(found) with
        {
            Zone = header.Columns.FirstOrDefault(IsZoneColumn, -1),
        };
    }

    /// <summary>AM and PM count if they follow a time of day that has no hour above 12.</summary>
    private TimeColumns WithAnyHalfOfDay(TimeColumns time)
    {
        var next = time.All.Max() + 1;
        if (time.HalfOfDay >= 0 || !HoldsHalvesOfDays(next))
        {
            return time;
        }

        var lastHour = clocks.FirstTimes(time).Select(ticks => new DateTime(ticks).Hour).DefaultIfEmpty().Max();
        return lastHour is >= 1 and <= 12 ? time with { HalfOfDay = next } : time;
    }

    private bool HoldsHalvesOfDays(int column) =>
        header.Mostly(column, cell => TimeReader.IsAfternoon(cell) is not null);

    private TimeColumns Given(int[] columns)
    {
        if (columns is [_, .., var last] && HoldsHalvesOfDays(last))
        {
            return Given(columns[..^1]) with { HalfOfDay = last };
        }

        var first = columns[0];
        var found =
            columns.Length == 1
                ? OneColumn(first) ?? AnyNumbersAsSeconds(first)
                : DayAndClock.Given(header, columns)
                    ?? DateAndClock(columns)
                    ?? parts.AllNamedParts(columns)
                    ?? parts.YearAndItsPart(columns)
                    ?? DatePartsFinder.PartsFromYearDown(columns);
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

        return clocks.WithClock(date, columns[1]) with
        {
            Minute = columns.Length == 3 ? columns[2] : -1,
        };
    }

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
            .Select(column => clocks.WithAnyClock(new(column)))
            .ToList();
        return candidates.Skip(1).FirstOrDefault(other => Refines(other, candidates[0])) ?? candidates.FirstOrDefault();
    }

    /// <summary>Whether some times are others before those were cut to the minute, the hour or the day.</summary>
    private bool Refines(TimeColumns fine, TimeColumns coarse)
    {
        var pairs = clocks
            .FirstTimes(fine)
            .Zip(clocks.FirstTimes(coarse), (exact, cut) => (Exact: exact, Cut: cut))
            .ToList();
        long[] units = [TimeSpan.TicksPerMinute, TimeSpan.TicksPerHour, TimeSpan.TicksPerDay];
        var tellsMoreApart = pairs.DistinctBy(pair => pair.Exact).Count() > pairs.DistinctBy(pair => pair.Cut).Count();
        return tellsMoreApart
            && units.Any(unit => pairs.TrueForAll(pair => pair.Exact - pair.Exact % unit == pair.Cut));
    }

    private TimeColumns? NumbersNamedAsTime() =>
        header
            .Columns.Where(column => TimeNames.IsTime(header.Plain(column)) || header.IsNamed(column, TimeNames.Year))
            .Select(OneColumn)
            .OfType<TimeColumns>()
            .Select(clocks.WithAnyClock)
            .FirstOrDefault();

    /// <summary>A name such as t may be a temperature's, so the numbers must be those of a time too.</summary>
    private TimeColumns? CountsSince1970() =>
        header
            .Columns.Where(column => TimeNames.MayBeTime(header.Plain(column)) && RunsOneWay(column))
            .Select(OneColumn)
            .FirstOrDefault(time => time is { Numeric.IsAbsolute: true });

    /// <summary>Whatever its name, a column such as 19900102 that runs one way is no measurement.</summary>
    private TimeColumns? DigitsOfDates() =>
        header
            .Columns.Take(header.Width - 1)
            .Take(ColumnsJudgedForDigits)
            .Where(RunsOneWay)
            .Select(OneColumn)
            .OfType<TimeColumns>()
            .Where(time => time.Numeric == NumericTime.Compact || time.Numeric == NumericTime.YearMonth)
            .Select(clocks.WithAnyClock)
            .Where(time => time.All.Any(header.Varies))
            .FirstOrDefault();

    /// <summary>Spreadsheet serials are too like ordinary numbers to be believed without a name.</summary>
    private TimeColumns? LeadingNumbersInOrder()
    {
        var first = header.Width > 1 && RunsOneWay(0) ? OneColumn(0) : null;
        return first is null || first.Numeric == NumericTime.Serial ? null : clocks.WithAnyClock(first);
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

    private bool IsZoneColumn(int column) =>
        header.IsNamed(column, TimeNames.Zone) && header.Mostly(column, cell => Zones.Offset(cell) is not null);
}
