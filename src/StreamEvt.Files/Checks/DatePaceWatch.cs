using System.Runtime.CompilerServices;
using StreamEvt.Files.Cells;
using StreamEvt.Files.Rows;

namespace StreamEvt.Files.Checks;

/// <summary>
/// Sees that day and month have changed places where no day is above 12, so that every date can be read. Dates that went
/// on by days then leap by months, and in the other order they would still go on by days.
/// </summary>
internal sealed class DatePaceWatch(int column, DateOrder order)
{
    // A weekend lies within a short step.
    private const int LongestShortStep = 3;
    private const int ShortestLeap = 25;
    private const int FewestShortSteps = 2;

    private readonly DateOrder other = order == DateOrder.Dmy ? DateOrder.Mdy : DateOrder.Dmy;
    private (long AsRead, long Swapped) previous;
    private long lastTicks;
    private long shortSteps;
    private long swappedSteps;
    private long otherLeaps;
    private bool wasSwapped;
    private bool isMonthly;
    private string example = "";

    /// <summary>Null where dates have no order of day and month to mistake.</summary>
    public static DatePaceWatch? For(TimeColumns? time) =>
        time is { IsText: true, Order: DateOrder.Dmy or DateOrder.Mdy } ? new(time.Date, time.Order) : null;

    /// <summary>Takes a sound row. Gives the cause once both orders have shown.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public string? Check(RowSource row, long ticks) =>
        Math.Abs(ticks - lastTicks) < TimeSpan.TicksPerHour ? null : CheckDate(row[column], ticks);

    private static long DayOf(ReadOnlySpan<char> date, DateOrder order) =>
        TextTime.TryParse(date, order, out var ticks, out _) ? ticks / TimeSpan.TicksPerDay : 0;

    private static bool AreNear(long day, long otherDay) => day > 0 && Math.Abs(day - otherDay) <= LongestShortStep;

    private static int YearOf(long day) => DateOnly.FromDayNumber((int)day).Year;

    private string? CheckDate(ReadOnlySpan<char> date, long ticks)
    {
        lastTicks = ticks;
        var day = DayOf(date, order);
        if (day == previous.AsRead)
        {
            return null;
        }

        var swapped = DayOf(date, other);
        if (previous.AsRead > 0)
        {
            CountStep(day, swapped, date);
        }

        previous = (day, swapped);
        var showsBoth = shortSteps >= FewestShortSteps && swappedSteps > otherLeaps && !isMonthly;
        return showsBoth ? Cause() : null;
    }

    private void CountStep(long day, long swapped, ReadOnlySpan<char> date)
    {
        var isLeap = Math.Abs(day - previous.AsRead) >= ShortestLeap;
        var isSwapped = isLeap && (AreNear(swapped, previous.AsRead) || AreNear(swapped, previous.Swapped));
        if (isSwapped)
        {
            swappedSteps++;
            example = date.ToString();
        }

        shortSteps += AreNear(day, previous.AsRead) ? 1 : 0;
        otherLeaps += isLeap && !isSwapped ? 1 : 0;

        // The first days of months look like the first days of January, until they go on into the next year.
        var isNextMonth = isLeap && Math.Abs(day - previous.AsRead) < 2 * ShortestLeap;
        isMonthly |= wasSwapped && isNextMonth && YearOf(day) != YearOf(previous.AsRead);
        wasSwapped = isSwapped;
    }

    private string Cause() =>
        $"the order of day and month may change: {InputException.Quote(example)} is read {DateOrderWatch.InWords(order)}, "
        + $"and lies months from the date before it. Read {DateOrderWatch.InWords(other)}, it would follow on. "
        + "If so, give each part a file of its own, and its own --date-order.";
}
