using System.Text.RegularExpressions;
using StreamEvt.Files.Cells;

namespace StreamEvt.Files.Layout;

/// <summary>
/// Settles the order of day and month by which every date allows, and then by which keeps the rows in order.
/// </summary>
internal static partial class DateOrderFinder
{
    /// <param name="sample">The first dates.</param>
    /// <param name="whole">All of them, asked for only where the first leave a doubt.</param>
    /// <exception cref="FormatException">The dates do not settle it.</exception>
    public static DateOrder Find(IEnumerable<string> sample, Func<IEnumerable<string>> whole)
    {
        var first = sample.FirstOrDefault(TextTime.IsDate) ?? "";
        var form = DoubtfulDate().Match(first);
        if (!form.Success)
        {
            return DateOrder.Ymd;
        }

        var mayEndInDay = form.Groups["last"].Length == 2;
        DateOrder[] orders = mayEndInDay
            ? [DateOrder.Dmy, DateOrder.Mdy, DateOrder.Ymd]
            : [DateOrder.Dmy, DateOrder.Mdy];
        var best = Best(orders, sample);
        if (best.Length > 1)
        {
            best = Best(orders, whole());
        }

        return OnlyOneLeft(best)
            ?? DayFirstWithDots(best, form)
            ?? throw new FormatException(
                $"dates such as '{first}' can be read in more than one order. "
                    + $"Give --date-order {string.Join(" or ", best.Select(Names.Of))}."
            );
    }

    [GeneratedRegex(
        @"^(?:[A-Za-z]+,? )?[0-9]{1,2}(?<mark>[-/. ]) ?[0-9]{1,2}\k<mark> ?(?<last>[0-9]{4}|[0-9]{2})(?![0-9])"
    )]
    private static partial Regex DoubtfulDate();

    private static DateOrder? OnlyOneLeft(DateOrder[] best) => best is [var only] ? only : null;

    private static DateOrder? DayFirstWithDots(DateOrder[] best, Match form) =>
        form.Groups["mark"].Value == "." && best.Contains(DateOrder.Dmy) ? DateOrder.Dmy : null;

    private static DateOrder[] Best(DateOrder[] orders, IEnumerable<string> cells)
    {
        var trials = Array.ConvertAll(orders, order => new Trial(order));
        foreach (var cell in cells)
        {
            foreach (var trial in trials)
            {
                trial.Add(cell);
            }
        }

        var fewest = trials.Min(trial => trial.Faults);
        return [.. trials.Where(trial => trial.Faults == fewest).Select(trial => trial.Order)];
    }

    /// <summary>How a column of dates reads in one order.</summary>
    private sealed class Trial(DateOrder order)
    {
        private long failures;
        private long rises;
        private long falls;
        private long last;

        public DateOrder Order => order;

        /// <summary>The graver kind first. Rows may run either way, so the rarer way is the wrong one.</summary>
        public (long Unreadable, long OutOfOrder) Faults => (failures, Math.Min(rises, falls));

        public void Add(string cell)
        {
            if (!TextTime.TryParse(cell, order, out var ticks, out _))
            {
                failures++;
                return;
            }

            rises += last > 0 && ticks > last ? 1 : 0;
            falls += ticks < last ? 1 : 0;
            last = ticks;
        }
    }
}
