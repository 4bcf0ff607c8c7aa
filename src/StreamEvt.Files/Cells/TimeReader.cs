using System.Runtime.CompilerServices;
using StreamEvt.Files.Rows;
using StreamEvt.Json;

namespace StreamEvt.Files.Cells;

/// <summary>Reads the time of each row, in UTC.</summary>
internal sealed class TimeReader(TimeColumns columns, TimeZoneInfo zone, bool newestFirst = false)
{
    private const int FirstOfDecember = 335;
    private const int LastOfJanuary = 31;

    private readonly bool isUtc = zone.Equals(TimeZoneInfo.Utc) && columns.Zone < 0;
    private IsoTime iso;
    private long previous;
    private double previousDay;
    private int yearsPassed;

    [MethodImpl(HotPath.Options)]
    public bool TryRead(RowSource row, out long ticks)
    {
        if (!TryReadDate(row, out ticks, out var hasZone) || ticks < 0)
        {
            return false;
        }

        if (columns.Clock >= 0 && !TryAddClock(row[columns.Clock], ref ticks, ref hasZone))
        {
            return false;
        }

        if (columns.Minute >= 0 && !TryAddMinutes(row[columns.Minute], ref ticks))
        {
            return false;
        }

        if (columns.HalfOfDay >= 0 && !TryPutInHalfOfDay(row[columns.HalfOfDay], ref ticks))
        {
            return false;
        }

        if (!hasZone && !isUtc && !TryShiftToUtc(row[columns.Zone], ref ticks))
        {
            return false;
        }

        return ticks > 0 && ticks < DateTime.MaxValue.Ticks;
    }

    /// <summary>Null for a cell that is neither AM nor PM.</summary>
    public static bool? IsAfternoon(ReadOnlySpan<char> text) =>
        text is ['a' or 'A' or 'p' or 'P', 'm' or 'M'] or ['a' or 'A' or 'p' or 'P', '.', 'm' or 'M', '.']
            ? text[0] is 'p' or 'P'
            : null;

    /// <summary>An hour above 12 says itself which half it is in.</summary>
    private static bool TryPutInHalfOfDay(ReadOnlySpan<char> text, ref long ticks)
    {
        var isAfternoon = IsAfternoon(text);
        var hour = ticks % TimeSpan.TicksPerDay / TimeSpan.TicksPerHour;
        var trueHour = hour > 12 ? hour : hour % 12 + (isAfternoon is true ? 12 : 0);
        ticks += (trueHour - hour) * TimeSpan.TicksPerHour;
        return isAfternoon is not null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryReadDate(RowSource row, out long ticks, out bool hasZone)
    {
        if (columns.IsText)
        {
            return iso.TryParse(row[columns.Date], out ticks, out hasZone)
                || TextTime.TryParse(row[columns.Date], columns.Order, out ticks, out hasZone);
        }

        var read = columns.Numeric is { } numeric
            ? numeric.Read(row[columns.Date])
            : FromParts(row, columns.Parts ?? []);
        ticks = read.GetValueOrDefault();
        hasZone = columns.Numeric is { IsAbsolute: true };
        return read is not null;
    }

    /// <summary>A row's own zone wins over the file's.</summary>
    private bool TryShiftToUtc(ReadOnlySpan<char> ownZone, ref long ticks)
    {
        if (ownZone.IsEmpty)
        {
            ticks = Zones.ToUtc(zone, ticks, previous, newestFirst);
        }
        else if (Zones.Offset(ownZone) is { } offset)
        {
            ticks -= offset.Ticks;
        }
        else
        {
            return false;
        }

        previous = ticks;
        return true;
    }

    private static bool TryAddMinutes(ReadOnlySpan<char> text, ref long ticks)
    {
        var isMinute = int.TryParse(text, out var minute) && minute is >= 0 and < 60;
        ticks += minute * TimeSpan.TicksPerMinute;
        return isMinute;
    }

    private bool TryAddClock(ReadOnlySpan<char> text, ref long ticks, ref bool hasZone)
    {
        var lacksLeadingZeros =
            !text.IsEmpty && text.Length < columns.ClockDigits && !text.ContainsAnyExceptInRange('0', '9');
        if (lacksLeadingZeros)
        {
            text = text.ToString().PadLeft(columns.ClockDigits, '0');
        }

        if (!TextTime.TryClock(text, out var clock, out var clockHasZone))
        {
            return false;
        }

        ticks += clock;
        hasZone |= clockHasZone;
        return true;
    }

    /// <summary>With no month, the day is the day of the year.</summary>
    private long? FromParts(RowSource row, int[] parts)
    {
        var month = Part(row, parts[0], absent: 1);
        var day = Part(row, parts[1], absent: 1);
        var year = columns.FirstYear is { } first ? first + YearsPassed(day) : Part(row, columns.Date, absent: 0);
        var hour = Part(row, parts[2], absent: 0);
        var minute = Part(row, parts[3], absent: 0);
        var second = Part(row, parts[4], absent: 0);
        if (columns.MonthsInAPart > 1)
        {
            month = Periods.FirstMonth(row[parts[0]], columns.MonthsInAPart);
        }
        else if (double.IsNaN(month))
        {
            month = TextTime.MonthOf(row[parts[0]]);
        }

        var isDate = double.IsInteger(year) && year >= 0 && double.IsInteger(month) && day is >= 1 and < 367;
        var isClock = hour is >= 0 and <= 24 && minute is >= 0 and < 60 && second is >= 0 and < 61;
        var hasMonth = parts[0] >= 0;
        var dayOfMonth = hasMonth ? (int)day : 1;
        if (
            !isDate
            || !isClock
            || !IsoTime.TryDate(TextTime.FullYear((int)year), (int)month, dayOfMonth, out var midnight)
        )
        {
            return null;
        }

        var daysAfter = hasMonth ? day % 1 : day - 1;
        var seconds = ((daysAfter * 24 + hour) * 60 + minute) * 60 + second;
        return midnight + (long)Math.Round(seconds * TimeSpan.TicksPerSecond);
    }

    /// <summary>A new year begins where the day falls from December to January.</summary>
    private int YearsPassed(double day)
    {
        if (day is >= 1 and < 367)
        {
            yearsPassed += previousDay >= FirstOfDecember && day <= LastOfJanuary ? 1 : 0;
            previousDay = day;
        }

        return yearsPassed;
    }

    private static double Part(RowSource row, int column, double absent) =>
        column < 0 ? absent : Numbers.WithEitherMark(row[column]);
}
