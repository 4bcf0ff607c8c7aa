using System.Text.RegularExpressions;
using StreamEvt.Files.Cells;
using StreamEvt.Files.Layout;
using StreamEvt.Files.Rows;

namespace StreamEvt.Files.Checks;

/// <summary>
/// Looks in the first rows for series that take turns, each at times of its own, so that no time repeats. Their labels
/// come strictly in turn, or part the values with a wide gap. Classes that are cut from the values leave no gap.
/// </summary>
internal sealed partial class TurnSearch(TableLayout table)
{
    private const int FewestTurns = 5;
    private const int MostLabels = 50;
    private const int MostValueColumnsJudged = 8;
    private const double SpreadsInAGap = 2;
    private const double ShareOfOutliers = 0.1;
    private const double LeastShareInTurn = 0.95;

    private readonly Header header = table.Header;

    // Those of the first series, where there already is a key.
    private readonly List<SampleRow> rows = table.Header.Data.FindAll(row =>
        table.Keys.All(key => row[key] == table.Header.Data[0][key])
    );

    /// <summary>The column of their labels, or -1.</summary>
    public int Find() => table.Spare.Where(MayNameSeries).FirstOrDefault(NamesSeries, -1);

    [GeneratedRegex("stat(?:us|e)|mode|qual|remark|comment|note")]
    private static partial Regex NameOfACondition();

    private bool MayNameSeries(int column) =>
        table.Finder.IsLabel(column) && !NameOfACondition().IsMatch(header.Plain(column));

    private bool NamesSeries(int column)
    {
        var labelled = rows.FindAll(row => !Numbers.IsMissing(row[column]));
        var labels = labelled.ConvertAll(row => row[column]);
        var turns = labels.Where((label, place) => place == 0 || label != labels[place - 1]).CountBy(label => label);
        var recurring = turns.Where(label => label.Value >= FewestTurns).Select(label => label.Key).ToHashSet();
        if (recurring.Count is < 2 or > MostLabels)
        {
            return false;
        }

        var groups = labelled.Where(row => recurring.Contains(row[column])).ToLookup(row => row[column]);
        return table.Values.Take(MostValueColumnsJudged).Any(value => LeaveAGap(groups, value))
            || (ComeInTurn(labels, recurring.Count) && (table.Finder.IsNamedAsLabel(column) || AreWithinTheHour()));
    }

    private static bool ComeInTurn(List<string> labels, int period) =>
        labels.Zip(labels.Skip(period)).Count(pair => pair.First == pair.Second)
        >= LeastShareInTurn * (labels.Count - period);

    /// <summary>Weekdays, shifts and tides also come in turn, but hours apart.</summary>
    private bool AreWithinTheHour()
    {
        long[] times = table.Time is { } time ? [.. new ClockFinder(header).FirstTimes(time)] : [];
        var brief = times
            .Zip(times.Skip(1))
            .Count(step => Math.Abs(step.Second - step.First) is > 0 and < TimeSpan.TicksPerHour);
        return 2 * brief > times.Length;
    }

    private static bool LeaveAGap(ILookup<string, SampleRow> groups, ValueColumn value)
    {
        var bulks = groups
            .Select(group => BulkOf(group, value))
            .Where(bulk => bulk.Span > 0)
            .OrderBy(bulk => bulk.Least)
            .ToList();
        return bulks.Zip(bulks.Skip(1), IsGap).Contains(true);
    }

    private static bool IsGap(NumberRange lower, NumberRange upper) =>
        upper.Least - lower.Most > SpreadsInAGap * Math.Max(lower.Span, upper.Span);

    private static NumberRange BulkOf(IEnumerable<SampleRow> group, ValueColumn value)
    {
        double NumberIn(SampleRow row) =>
            Numbers.TryParse(row[value.Column], value.Mark, out var number) ? number : double.NaN;
        double[] numbers = [.. group.Select(NumberIn).Where(double.IsFinite).Order()];
        var outliers = (int)(ShareOfOutliers * numbers.Length);
        return NumberRange.Of(numbers.Length < FewestTurns ? [] : numbers[outliers..^outliers]);
    }
}
