using System.Globalization;
using StreamEvt.Json;

namespace StreamEvt.Files.Cells;

/// <summary>A way of writing a time as one number.</summary>
/// <param name="Name">The way in words.</param>
/// <param name="Ticks">The time of a number that is written with so many characters; null if it is none.</param>
internal sealed record NumericTime(string Name, Func<decimal, int, long?> Ticks)
{
    // Beyond any time in any unit, and far from overflowing in sums and differences.
    private const decimal LargestNumber = 1e20m;

    private const decimal NearInTicks = 20 * 365 * TimeSpan.TicksPerDay;

    private static readonly long SpreadsheetOrigin = new DateTime(1899, 12, 30).Ticks;

    public static NumericTime Compact { get; } = new("compact digits", FromCompact);

    public static NumericTime ShortDate { get; } = new("yymmdd", FromShortDate);

    public static NumericTime YearMonth { get; } = new("yyyymm", FromYearMonth);

    public static NumericTime DecimalYear { get; } = new("decimal years", (number, _) => FromDecimalYear(number));

    public static NumericTime Serial { get; } = new("spreadsheet serials", (number, _) => FromSerial(number));

    /// <summary>Whether its times are UTC whatever the file's zone.</summary>
    public bool IsAbsolute { get; private init; }

    /// <summary>
    /// The typical count settles the unit. Another count has a unit of its own only if that brings it near the typical
    /// time, as when a publisher goes over to microseconds.
    /// </summary>
    public static NumericTime SinceEpoch(decimal typical)
    {
        var unit = Epoch.TicksPerUnit(typical);
        var name = unit switch
        {
            Epoch.Second => "seconds",
            Epoch.Millisecond => "milliseconds",
            Epoch.Microsecond => "microseconds",
            _ => "nanoseconds",
        };
        long? Ticks(decimal number, int digits)
        {
            var own = Epoch.TicksPerUnit(number);
            var hasOwnUnit = own != unit && Math.Abs(number * own - typical * unit) < NearInTicks;
            return Epoch.TryTicks(number, hasOwnUnit ? own : unit, out var ticks) ? ticks : null;
        }

        return new($"{name} since 1970", Ticks) { IsAbsolute = true };
    }

    /// <summary>A cell as an exact number, with either decimal mark.</summary>
    public static decimal? Number(ReadOnlySpan<char> text)
    {
        if (long.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var whole))
        {
            return whole;
        }

        var withPoint = text.Contains(',') ? text.ToString().Replace(',', '.') : text;
        var isNumber = decimal.TryParse(withPoint, NumberStyles.Float, CultureInfo.InvariantCulture, out var number);
        return isNumber && Math.Abs(number) < LargestNumber ? number : null;
    }

    public long? Read(ReadOnlySpan<char> text) => Number(text) is { } number ? Ticks(number, text.Length) : null;

    private static long? FromCompact(decimal number, int digits) =>
        digits is 8 or 10 or 12 or 14 && number < 1e14m ? FromDigits(number, digits) : null;

    private static long? FromShortDate(decimal number, int digits)
    {
        if (digits > 6 || number is <= 0 or >= 1e6m)
        {
            return null;
        }

        var year = TextTime.FullYear((int)number / 10_000);
        return FromDigits(year * 10_000 + number % 10_000, 8);
    }

    private static long? FromYearMonth(decimal number, int digits) =>
        digits == 6 && number is > 0 and < 1e6m ? FromDigits(number * 100 + 1, 8) : null;

    /// <summary>To the nearest second.</summary>
    private static long? FromDecimalYear(decimal number)
    {
        if (number is < 1000 or >= 2200 || !IsoTime.TryDate((int)number, 1, 1, out var start))
        {
            return null;
        }

        var days = DateTime.IsLeapYear((int)number) ? 366 : 365;
        return Rounded(start + number % 1 * days * TimeSpan.TicksPerDay, TimeSpan.TicksPerSecond);
    }

    /// <summary>To a tenth of a second. Spreadsheets disagree on the days before March 1900, which is day 61.</summary>
    private static long? FromSerial(decimal number) =>
        number is > 61 and < 100_000
            ? Rounded(SpreadsheetOrigin + number * TimeSpan.TicksPerDay, TimeSpan.TicksPerSecond / 10)
            : null;

    private static long Rounded(decimal ticks, long unit) => (long)Math.Round(ticks / unit) * unit;

    /// <summary>Reads the first so many digits of yyyyMMddHHmmss.</summary>
    private static long? FromDigits(decimal number, int digits)
    {
        var all = (long)number * (long)Math.Pow(10, 14 - digits);
        var date = all / 1_000_000;
        var (hour, minute, second) = (all / 10_000 % 100, all / 100 % 100, all % 100);
        var clock = ((hour * 60 + minute) * 60 + second) * TimeSpan.TicksPerSecond;
        var isClock = minute < 60 && second < 60 && clock <= TimeSpan.TicksPerDay;
        if (number % 1 != 0 || date is <= 1700_00_00 or >= 2200_00_00 || !isClock)
        {
            return null;
        }

        var (year, month, day) = ((int)(date / 10_000), (int)(date / 100 % 100), (int)(date % 100));
        return IsoTime.TryDate(year, month, day, out var midnight) ? midnight + clock : null;
    }
}
