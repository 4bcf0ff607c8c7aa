using StreamEvt.Files.Cells;

namespace StreamEvt.Files.Checks;

/// <summary>
/// Sees from unreadable dates that day and month have changed places. The dates around them that fit both orders would
/// then be misread. A stray one is only a bad row.
/// </summary>
internal sealed class DateOrderWatch(DateOrder order)
{
    private const int FewestDates = 3;
    private const int MostLinesApart = 12;

    private readonly DateOrder other = order == DateOrder.Dmy ? DateOrder.Mdy : DateOrder.Dmy;
    private (int Line, string Date) first;
    private int lastLine;
    private int dates;

    /// <summary>Null where no order of day and month was guessed.</summary>
    public static DateOrderWatch? For(TimeColumns? time, ReadOptions options) =>
        options.DateOrder is null && time is { IsText: true, Order: DateOrder.Dmy or DateOrder.Mdy }
            ? new(time.Order)
            : null;

    /// <summary>Takes the date of a bad row. Gives the line and the cause once the other order has shown.</summary>
    public (int Line, string Cause)? Check(ReadOnlySpan<char> date, int line)
    {
        var fitsOnlyOther =
            !TextTime.TryParse(date, order, out _, out _) && TextTime.TryParse(date, other, out _, out _);
        if (!fitsOnlyOther)
        {
            return null;
        }

        if (dates == 0 || line - lastLine > MostLinesApart)
        {
            first = (line, date.ToString());
            dates = 0;
        }

        dates++;
        lastLine = line;
        return dates < FewestDates ? null : (first.Line, Cause());
    }

    public static string InWords(DateOrder order) => order == DateOrder.Dmy ? "day first" : "month first";

    private string Cause() =>
        $"the order of day and month changes: dates such as {InputException.Quote(first.Date)} are {InWords(other)}, and "
        + $"others are {InWords(order)}. Give each part a file of its own. --date-order reads all rows in one order, "
        + "and so misreads the other part's days up to the 12th.";
}
