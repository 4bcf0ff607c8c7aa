using System.Text.RegularExpressions;
using StreamEvt.Files.Cells;

namespace StreamEvt.Files.Layout;

/// <summary>Finds the times that belong to the values, where tables stand side by side and each has its own.</summary>
/// <param name="header">The table.</param>
/// <param name="time">The times that were found without regard to the values.</param>
/// <param name="survey">All of a column's cells.</param>
internal sealed partial class SideBySide(Header header, TimeColumns time, Func<int, IEnumerable<string>> survey)
{
    /// <summary>Where the names of the time come again, values go with the nearest before them.</summary>
    /// <exception cref="FormatException">The values have different times.</exception>
    public TimeColumns TimeOf(int[] values)
    {
        var tables = header.Columns.Select(column => time.MovedBy(column - time.Date)).Where(IsAlike).ToList();
        if (tables.Count < 2)
        {
            return time;
        }

        var startsWithNumbers = HasNumbersBetween(-1, tables[0].All.Min());
        var timesFollowValues =
            startsWithNumbers && values.All(value => value < tables[^1].Date) && !EndsWithNumbers(tables[^1]);
        TimeColumns Own(int value) =>
            timesFollowValues
                ? tables.First(table => table.Date > value)
                : tables.LastOrDefault(table => table.Date < value, tables[0]);

        var own = values.Select(Own).DistinctBy(table => table.Date).ToList();
        if (own.Skip(1).Any(other => !HoldTheSameTimes(own[0], other)))
        {
            throw new FormatException(
                $"the values have different times, in {header.List(own.Select(table => table.Date))}. "
                    + "Choose those of one table with --value, or one time for all with --time."
            );
        }

        return own[0];
    }

    /// <summary>A column of other times that stands nearer before some values, and beyond other numbers; or -1.</summary>
    public int RivalOf(int[] values) =>
        values
            .Select(value => header.Columns.LastOrDefault(column => column < value && HoldsDates(column), -1))
            .Where(column => column >= 0 && !time.All.Contains(column) && !AreNamesakes(column, time.Date))
            .Where(column => HasNumbersBetween(Math.Min(column, time.Date), Math.Max(column, time.Date)))
            .FirstOrDefault(column => !header.Cells(column).SequenceEqual(header.Cells(time.Date)), -1);

    /// <summary>As pandas and R tell repeated names apart.</summary>
    [GeneratedRegex(@"(?:\.+|[_ ])?[0-9]{1,2}$")]
    private static partial Regex Numbering();

    private bool HoldsDates(int column) =>
        header.Kinds[column] == CellKind.Date && (!header.HasNames || TimeNames.IsTime(header.Plain(column)));

    private bool EndsWithNumbers(TimeColumns last) => HasNumbersBetween(last.All.Max(), header.Width);

    private bool HasNumbersBetween(int first, int last) =>
        header
            .Columns.Except(time.All)
            .Any(column => first < column && column < last && header.Kinds[column] == CellKind.Number);

    /// <summary>Times right beside the first, as the end of a period is, are not those of another table.</summary>
    private bool IsAlike(TimeColumns other) =>
        other.Date == time.Date
        || (
            HasNumbersBetween(Math.Min(other.Date, time.Date), Math.Max(other.Date, time.Date))
            && other.All.Length == time.All.Length
            && time.All.Zip(other.All).All(pair => AreNamesakes(pair.First, pair.Second))
        );

    private bool AreNamesakes(int one, int other) =>
        Stem(one).Length > 0 && Stem(one) == Stem(other) && header.Kinds[one] == header.Kinds[other];

    private string Stem(int column) => Numbering().Replace(header.NamesAsWritten.ElementAtOrDefault(column) ?? "", "");

    private bool HoldTheSameTimes(TimeColumns one, TimeColumns other) =>
        one.All.Zip(other.All).All(pair => survey(pair.First).SequenceEqual(survey(pair.Second)));
}
