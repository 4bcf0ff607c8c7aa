using StreamEvt.Files.Containers;
using StreamEvt.Files.Layout;

namespace StreamEvt.Files.Checks;

/// <summary>
/// Holds a layout that was guessed from the first rows against the whole file. It mends the layout where one reading
/// fits, and otherwise stops and names the option.
/// </summary>
internal sealed class LayoutCheck(
    TableLayout table,
    ReadOptions options,
    Container container,
    Func<Stream>? reopen,
    Action<string> warn
)
{
    private const double NotableShareOfDoubledTimes = 0.25;
    private const int RowsForEachRestart = 4;
    private const string AsOneSeries = "or --key none to read the rows as one series.";

    private readonly Rehearsal whole = new(table, options, container, reopen);

    private Header Header => table.Header;

    public void Run()
    {
        if (FirstRow.MayBeHeader(Header))
        {
            Warn(
                $"line {Header.Data[0].Line} is unlike the rows after it, and is read as data. If it is a header, start it with #."
            );
        }

        foreach (var doubt in table.Time is { } time ? new TimeNotices(table, time, options).All : [])
        {
            Warn(doubt);
        }

        HoldAgainstTheWhole();
        if (options.Key is null && new TurnSearch(table).Find() is >= 0 and var labels)
        {
            Warn(
                $"the labels in '{Header.Label(labels)}' take turns as different series would, and their rows are read "
                    + $"as one. Give --key \"{Labels([.. table.Keys, labels])}\" to keep them apart, {AsOneSeries}"
            );
        }
    }

    private void HoldAgainstTheWhole()
    {
        var hasNothingToCheck = table.Time is null && table.PossibleKeys.Length == 0;
        if (hasNothingToCheck || options.IsLive || ExcerptsLeaveNoDoubt())
        {
            return;
        }

        var outcome = whole.Run();
        if (outcome.OrderChange is { } change)
        {
            throw new InputException(container.File, change.Line, change.Cause);
        }

        while (outcome.LateKey >= 0)
        {
            table.Keys = [.. table.Keys, outcome.LateKey];
            outcome = whole.Run();
        }

        if (MayHideSeries(outcome.Course) && Explain(outcome))
        {
            outcome = whole.Run();
        }

        table.Order = outcome.Course.Order(isStream: reopen is null);
        if (reopen is not null)
        {
            table.PossibleKeys = [];
        }
    }

    private bool MayHideSeries(TimeCourse course) =>
        options.Key is not "none" && (course.Reversals > 0 || (course.Repeats > 0 && table.Spare.Length > 0));

    private bool ExcerptsLeaveNoDoubt()
    {
        if (reopen is null || !container.IsPlainLines)
        {
            return false;
        }

        using var file = reopen();
        if (file.Length <= Excerpts.LargestFileCheckedWhole || Excerpts.Of(file) is not { } excerpts)
        {
            return false;
        }

        var outcome = new Rehearsal(table, options, container, () => new MemoryStream(excerpts)).Run();
        return outcome is { LateKey: < 0, OrderChange: null, Course.Late: 0 } && !MayHideSeries(outcome.Course);
    }

    /// <summary>Looks for the reason why times repeat or restart. True if the layout has changed.</summary>
    private bool Explain(Outcome outcome)
    {
        var search = new KeySearch(whole, table, outcome.Course.Rows);
        if (search.Find() is [_, ..] columns)
        {
            return TakeAsKeys(columns);
        }

        if (search.ShareOfDoubledTimes < NotableShareOfDoubledTimes)
        {
            return false;
        }

        var course = outcome.Course;
        var restarts = course.Reversals > 0 && RowsForEachRestart * course.Reversals < course.Rows - course.Repeats;
        if (restarts && outcome.SecondTitleLine > 0)
        {
            table.EndLine = outcome.SecondTitleLine;
            return true;
        }

        if (restarts && options.Key is null)
        {
            throw Doubt(
                $"the times in '{TimeLabels}' start over and come again, and no column tells series apart. "
                    + $"Give --time if other columns hold the time, --key for the columns that name series, {AsOneSeries}"
            );
        }

        if (restarts || table.Spare.Length > 0)
        {
            Warn(
                "many rows of one series have the same time. If they are of several, name all their columns with --key."
            );
        }

        return false;
    }

    private bool TakeAsKeys(int[] columns)
    {
        var found = $"times repeat, and '{Labels(columns)}' tells the rows apart.";
        var asKeys = $"--key \"{Labels([.. table.Keys, .. columns])}\"";
        if (options.Key is not null)
        {
            Warn($"{found} If they are different series, give {asKeys}.");
            return false;
        }

        if (!columns.All(table.Finder.IsLabel))
        {
            throw Doubt($"{found} Give {asKeys} if it names series, --time if it is part of the time, {AsOneSeries}");
        }

        table.Keys = [.. table.Keys, .. columns];
        return true;
    }

    private string TimeLabels => Labels(table.Time?.All ?? []);

    private string Labels(int[] columns) => string.Join(',', columns.Select(Header.Handle));

    private InputException Doubt(string cause) => new(container.File, 0, cause);

    private void Warn(string cause) => warn(InputException.Describe(container.File, 0, cause));
}
