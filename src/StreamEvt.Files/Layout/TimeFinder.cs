using System.Text.RegularExpressions;
using StreamEvt.Files.Cells;
using StreamEvt.Files.Rows;

namespace StreamEvt.Files.Layout;

/// <summary>Finds the columns and the form of a table's times, from their names and their cells.</summary>
internal sealed partial class TimeFinder(Header header)
{
    private static readonly string[][] PartNames =
    [
        .. "year yyyy yy yr jahr|month mo mm mon monat|day dd dy doy day_of_year jday tag|hour hh hr uur stunde|minute min mn mi mm|second sec ss"
            .Split('|')
            .Select(names => names.Split(' ')),
    ];

    private IEnumerable<int> Columns => Enumerable.Range(0, header.Width);

    /// <summary>Whether a column's name says that it is a time or a part of one, and so no measurement.</summary>
    public static bool IsTimeName(string plain) =>
        TimeName().IsMatch(plain) || PartNames.Any(names => names.Contains(plain) && plain != "min");

    /// <summary>Null where rows have no times.</summary>
    /// <exception cref="FormatException">The columns given hold no times.</exception>
    public TimeColumns? Find(IReadOnlyList<string> given)
    {
        if (given is ["none"])
        {
            return null;
        }

        if (given.Count == 0)
        {
            return WithZone(ByContent() ?? (header.HasNames ? ByPartNames(Columns) ?? ByName() : Unnamed()));
        }

        int[] columns = [.. given.Select(header.Find)];
        var found =
            columns.Length == 1
                ? Single(columns[0])
                    ?? (
                        header.Kinds[columns[0]] == CellKind.Number
                            ? new(columns[0]) { Numeric = NumericTime.SinceEpoch(0) }
                            : null
                    )
            : columns.Length == 2 && Single(columns[0]) is { } date && date.Numeric != NumericTime.DecimalYear
                ? WithClock(date, columns[1])
            : ByPartNames(columns) is { } named && named.All.Length == columns.Length ? named
            : columns.Length <= 6
                ? new(columns[0]) { Parts = [.. columns[1..], .. Enumerable.Repeat(-1, 6 - columns.Length)] }
            : null;
        return WithZone(found)
            ?? throw new FormatException(
                $"{InputException.Quote(header.Cells(columns[0]).FirstOrDefault())} in {header.Label(columns[0])} is not a time in any known form."
            );
    }

    /// <summary>Settles the order of day and month by which of them every date allows, and then by which keeps the rows in order.</summary>
    /// <exception cref="FormatException">The dates do not settle it.</exception>
    public static DateOrder SettleOrder(IEnumerable<string> sample, Func<IEnumerable<string>>? whole)
    {
        var first = sample.FirstOrDefault(TextTime.IsDate) ?? "";
        if (Unordered().Match(first) is not { Success: true } form)
        {
            return DateOrder.Ymd;
        }

        DateOrder[] orders =
            form.Groups[2].Length == 2 ? [DateOrder.Dmy, DateOrder.Mdy, DateOrder.Ymd] : [DateOrder.Dmy, DateOrder.Mdy];
        DateOrder[] Best(IEnumerable<string> cells)
        {
            var tallies = new (long Failures, long Rises, long Falls, long Last)[orders.Length];
            foreach (var cell in cells)
            {
                for (var i = 0; i < orders.Length; i++)
                {
                    ref var tally = ref tallies[i];
                    if (!TextTime.TryParse(cell, orders[i], out var ticks, out _))
                    {
                        tally.Failures++;
                    }
                    else
                    {
                        tally = (
                            tally.Failures,
                            tally.Rises + (tally.Last > 0 && ticks > tally.Last ? 1 : 0),
                            tally.Falls + (ticks < tally.Last ? 1 : 0),
                            ticks
                        );
                    }
                }
            }

            var marks = Array.ConvertAll(tallies, tally => (tally.Failures, Math.Min(tally.Rises, tally.Falls)));
            return [.. orders.Where((_, i) => marks[i] == marks.Min())];
        }

        var best = Best(sample);
        if (best.Length > 1 && whole is not null)
        {
            best = Best(whole());
        }

        return best is [var only] ? only
            : form.Groups[1].Value == "." && best.Contains(DateOrder.Dmy) ? DateOrder.Dmy
            : throw new FormatException(
                $"dates such as '{first}' can be read in more than one order. Give --date-order {string.Join(" or ", best.Select(Names.Of))}."
            );
    }

    [GeneratedRegex(
        @"(?:^|[^a-z])(?:date|time|datetime|timestamp|datum|zeit|epoch|unix|utc)(?:$|[^a-z])|^(?:ts|yyyymm[a-z]*|yymmdd|decimaldate|decimal_year|dec_?year|opentime|time(?:ms|s))$"
    )]
    private static partial Regex TimeName();

    [GeneratedRegex(@"^(?:[A-Za-z]+,? )?[0-9]{1,2}([-/. ]) ?[0-9]{1,2}\1 ?([0-9]{4}|[0-9]{2})(?![0-9])")]
    private static partial Regex Unordered();

    private bool Mostly(int column, Func<string, bool> holds) =>
        header.Cells(column).Take(200).ToList() is { Count: > 0 } cells
        && cells.Count(holds) >= 0.9 * cells.Count - 0.5
        && cells.Exists(cell => holds(cell));

    private bool Within(int column, decimal least, decimal most, bool whole = false) =>
        column < header.Width
        && Mostly(column, cell =>
            NumericTime.Number(cell) is { } number && number >= least && number <= most && !(whole && number % 1 != 0)
        );

    private TimeColumns? ByContent() =>
        Columns
            .Where(column => header.Kinds[column] == CellKind.Date)
            .OrderByDescending(column =>
                (header.Plain(column) == "time", header.Cells(column).Distinct().Skip(1).Any())
            )
            .Select(column => WithAnyClock(new(column)))
            .FirstOrDefault();

    private TimeColumns? ByName() =>
        Columns
            .Where(column => TimeName().IsMatch(header.Plain(column)) || PartNames[0].Contains(header.Plain(column)))
            .Select(Single)
            .OfType<TimeColumns>()
            .Select(WithAnyClock)
            .FirstOrDefault();

    private TimeColumns? ByPartNames(IEnumerable<int> among)
    {
        var found = new List<int>();
        foreach (var names in PartNames)
        {
            // A minute needs an hour before it, and a second a minute.
            var follows = found.Count < 3 || found[^1] >= 0;
            found.Add(
                among.FirstOrDefault(
                    column => follows && !found.Contains(column) && names.Contains(header.Plain(column)),
                    -1
                )
            );
        }

        if (found[0] < 0 || (found[1] < 0 && found[2] < 0))
        {
            return null;
        }

        var clock =
            found[3] >= 0 && (header.Kinds[found[3]] == CellKind.Clock || !Within(found[3], 0, 24)) ? found[3] : -1;
        var parts = new TimeColumns(found[0])
        {
            Parts = clock < 0 ? [.. found.Skip(1)] : [found[1], found[2], -1, -1, -1],
        };
        return clock >= 0 ? WithClock(parts, clock)
            : found[3] < 0 && found[2] >= 0 ? WithAnyClock(parts)
            : parts;
    }

    /// <summary>With no names, the first columns are the time if they look it and a column is left for the value.</summary>
    private TimeColumns? Unnamed()
    {
        (int Least, int Most)[] ranges = [(1, 12), (1, 31), (0, 24), (0, 59), (0, 59)];
        var parts = Within(0, 1700, 2200, whole: true)
            ? Enumerable
                .Range(1, 5)
                .TakeWhile(column =>
                    column < header.Width - 1
                    && Within(column, ranges[column - 1].Least, ranges[column - 1].Most, whole: true)
                )
                .ToList()
            : [];
        var cells = header.Cells(0).Select(cell => NumericTime.Number(cell)).ToList();
        var steps = cells.Zip(cells.Skip(1), (before, after) => Math.Sign(after - before ?? 0)).ToList();
        return parts.Count > 0 ? new(0) { Parts = [.. parts, .. Enumerable.Repeat(-1, 5 - parts.Count)] }
            : header.Width > 1
            && Math.Abs(steps.Sum()) >= 0.9 * steps.Count(step => step != 0)
            && Single(0) is { } first
            && first.Numeric != NumericTime.Serial
                ? WithAnyClock(first)
            : null;
    }

    private TimeColumns? Single(int column)
    {
        if (header.Kinds[column] == CellKind.Date)
        {
            return new(column);
        }

        if (header.Kinds[column] != CellKind.Number)
        {
            return null;
        }

        bool Reads(NumericTime form) => Mostly(column, cell => form.Read(cell) is not null);
        var isDate =
            header.Plain(column).Contains("dat", StringComparison.Ordinal)
            || header.Plain(column).Contains("yymm", StringComparison.Ordinal);
        var numeric =
            Reads(NumericTime.Compact) ? NumericTime.Compact
            : Within(column, 1e8m, 1e19m) || Within(column, -1e19m, -1e8m)
                ? NumericTime.SinceEpoch(
                    header
                        .Cells(column)
                        .Select(cell => Math.Abs(NumericTime.Number(cell) ?? 0))
                        .Order()
                        .ElementAt(header.Cells(column).Count() / 2)
                )
            : isDate && Within(column, 1700_00, 2099_12) && Reads(NumericTime.YearMonth) ? NumericTime.YearMonth
            : isDate && Mostly(column, cell => cell.Length == 6) && Reads(NumericTime.ShortDate) ? NumericTime.ShortDate
            : Within(column, 1000, 2199) && (Within(column, 1600, 2199) || PartNames[0].Contains(header.Plain(column)))
                ? NumericTime.DecimalYear
            : Within(column, 10_000, 80_000) ? NumericTime.Serial
            : null;
        return numeric is null ? null : new(column) { Numeric = numeric };
    }

    /// <summary>A date with no time of day takes one from a column of clock times, or from one named as the time or the hour.</summary>
    private TimeColumns WithAnyClock(TimeColumns date)
    {
        using var rows = new SampleRows(header.Data.Take(100), "");
        var (reader, midnights) = (new TimeReader(date, TimeZoneInfo.Utc), true);
        while (rows.Next())
        {
            midnights &= !reader.TryRead(rows, out var ticks) || ticks % TimeSpan.TicksPerDay == 0;
        }

        bool IsNamed(int column) =>
            header.Plain(column) is "time" or "hhmm" or "hhmmss" or "zeit" or "uhrzeit" or "hour" or "hh" or "hr";
        var clock = Columns
            .Except(date.All)
            .FirstOrDefault(
                column =>
                    header.Kinds[column] == CellKind.Clock
                        ? IsNamed(column) || column == date.All.Max() + 1
                        : IsNamed(column)
                            && (
                                Within(column, 0, 240_000, whole: true)
                                || Mostly(column, cell =>
                                    cell is [.., '.', _, _] && TextTime.TryClock(cell, out _, out _)
                                )
                            ),
                -1
            );
        return midnights && clock >= 0 ? WithClock(date, clock) : date;
    }

    private TimeColumns WithClock(TimeColumns date, int clock) =>
        date with
        {
            Clock = clock,
            ClockDigits = Math.Clamp(
                (header.Cells(clock).Select(cell => cell.Length).DefaultIfEmpty().Max() + 1) / 2 * 2,
                2,
                6
            ),
        };

    private TimeColumns? WithZone(TimeColumns? found) =>
        found is null
            ? null
            : found with
            {
                Zone = Columns.FirstOrDefault(
                    column =>
                        header.Plain(column) is "tz" or "tz_cd" or "timezone" or "time_zone"
                        && Mostly(column, cell => Zones.Offset(cell) is not null),
                    -1
                ),
            };
}
