using System.Runtime.CompilerServices;
using StreamEvt.Files.Rows;
using StreamEvt.Json;

namespace StreamEvt.Files.Cells;

/// <summary>Which columns hold a row's time, and in what form. -1 is no column.</summary>
internal sealed record TimeColumns(int Date)
{
    /// <summary>Null where the date is text, or is given by its parts.</summary>
    public NumericTime? Numeric { get; init; }

    /// <summary>The columns of the month, day, hour, minute and second, when <see cref="Date"/> is the year.</summary>
    public int[]? Parts { get; init; }

    public int Clock { get; init; } = -1;

    /// <summary>How many digits a time of day has when it is a bare number: 2, 4 or 6.</summary>
    public int ClockDigits { get; init; } = 2;

    /// <summary>A column of zone abbreviations.</summary>
    public int Zone { get; init; } = -1;

    public DateOrder Order { get; init; }

    public int[] All => [.. new[] { Date }.Concat(Parts ?? []).Append(Clock).Append(Zone).Where(column => column >= 0)];
}

/// <summary>Reads the time of each row, in UTC.</summary>
internal sealed class TimeReader(TimeColumns columns, TimeZoneInfo zone, bool newestFirst = false)
{
    private readonly bool isUtc = zone.Equals(TimeZoneInfo.Utc) && columns.Zone < 0;
    private IsoTime iso;
    private long previous;

    [MethodImpl(HotPath.Options)]
    public bool TryRead(RowSource row, out long ticks)
    {
        bool hasZone;
        if (columns.Numeric is null && columns.Parts is null)
        {
            if (
                !iso.TryParse(row[columns.Date], out ticks, out hasZone)
                && !TextTime.TryParse(row[columns.Date], columns.Order, out ticks, out hasZone)
            )
            {
                return false;
            }
        }
        else
        {
            (ticks, hasZone) = (
                (columns.Numeric is { } numeric ? numeric.Read(row[columns.Date]) : FromParts(row, columns.Parts ?? []))
                    ?? -1,
                columns.Numeric?.IsAbsolute ?? false
            );
        }

        if (ticks < 0 || (columns.Clock >= 0 && !TryAddClock(row[columns.Clock], ref ticks, ref hasZone)))
        {
            return false;
        }

        if (!hasZone && !isUtc)
        {
            var offset = columns.Zone >= 0 ? Zones.Offset(row[columns.Zone]) : null;
            if (offset is null && !row[columns.Zone].IsEmpty)
            {
                return false;
            }

            previous = ticks = offset is { } given
                ? ticks - given.Ticks
                : Zones.ToUtc(zone, ticks, previous, newestFirst);
        }

        return ticks > 0 && ticks < DateTime.MaxValue.Ticks;
    }

    private bool TryAddClock(ReadOnlySpan<char> text, ref long ticks, ref bool hasZone)
    {
        if (!text.IsEmpty && text.Length < columns.ClockDigits && !text.ContainsAnyExceptInRange('0', '9'))
        {
            text = text.ToString().PadLeft(columns.ClockDigits, '0');
        }

        if (!TextTime.TryClock(text, out var clock, out var clockHasZone))
        {
            return false;
        }

        (ticks, hasZone) = (ticks + clock, hasZone | clockHasZone);
        return true;
    }

    /// <summary>With no month, the day is the day of the year.</summary>
    private long? FromParts(RowSource row, int[] parts)
    {
        static double Part(RowSource row, int column, double absent) =>
            column < 0 ? absent
            : Numbers.TryParse(row[column], '.', out var number) || Numbers.TryParse(row[column], ',', out number)
                ? number
            : double.NaN;

        var (year, month, day) = (Part(row, columns.Date, 0), Part(row, parts[0], 1), Part(row, parts[1], 1));
        var (hour, minute, second) = (Part(row, parts[2], 0), Part(row, parts[3], 0), Part(row, parts[4], 0));
        if (double.IsNaN(month))
        {
            month = TextTime.MonthOf(row[parts[0]]);
        }

        if (
            !double.IsInteger(year)
            || year < 0
            || !double.IsInteger(month)
            || day is not (>= 1 and < 367)
            || hour is not (>= 0 and <= 24)
            || minute is not (>= 0 and < 60)
            || second is not (>= 0 and < 61)
        )
        {
            return null;
        }

        var ofYear = parts[0] < 0 ? day - 1 : day % 1;
        return IsoTime.TryDate(TextTime.FullYear((int)year), (int)month, parts[0] < 0 ? 1 : (int)day, out var midnight)
            ? midnight
                + (long)Math.Round((((ofYear * 24 + hour) * 60 + minute) * 60 + second) * TimeSpan.TicksPerSecond)
            : null;
    }
}
