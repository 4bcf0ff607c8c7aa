using System.Globalization;
using StreamEvt.Json;

namespace StreamEvt.Files.Cells;

/// <summary>A way of writing a time as one number.</summary>
internal sealed record NumericTime(string Name, Func<decimal, int, long?> Ticks)
{
    private static readonly long SpreadsheetOrigin = new DateTime(1899, 12, 30).Ticks;

    public static NumericTime Compact { get; } =
        new("compact digits", (number, digits) =>
            digits is 8 or 10 or 12 or 14 && number < 1e14m ? FromDigits(number, digits) : null
        );

    public static NumericTime ShortDate { get; } =
        new("yymmdd", (number, digits) =>
            digits <= 6 && number is > 0 and < 1e6m
                ? FromDigits(TextTime.FullYear((int)number / 10_000) * 10_000 + number % 10_000, 8)
                : null
        );

    public static NumericTime YearMonth { get; } =
        new("yyyymm", (number, digits) =>
            digits == 6 && number is > 0 and < 1e6m ? FromDigits(number * 100 + 1, 8) : null
        );

    public static NumericTime DecimalYear { get; } =
        new("decimal years", (number, _) =>
            number is >= 1000 and < 2200 && IsoTime.TryDate((int)number, 1, 1, out var start)
                ? ToSecond(start + number % 1 * (DateTime.IsLeapYear((int)number) ? 366 : 365) * TimeSpan.TicksPerDay)
                : null
        );

    public static NumericTime Serial { get; } = new("spreadsheet serials", (number, _) => number is > 61 and < 100_000
                ? Math.Round((SpreadsheetOrigin + number * TimeSpan.TicksPerDay) / 1e6m) is var tenths
                    ? (long)tenths * 1_000_000
                    : null
                : null);

    /// <summary>Whether its times are UTC whatever the file's zone.</summary>
    public bool IsAbsolute { get; private init; }

    /// <summary>The unit is settled once, so that a stray count cannot change it.</summary>
    public static NumericTime SinceEpoch(decimal typical)
    {
        var unit = Epoch.TicksPerUnit(typical);
        var name = unit switch
        {
            1e7m => "seconds",
            1e4m => "milliseconds",
            10 => "microseconds",
            _ => "nanoseconds",
        };
        return new($"{name} since 1970", (number, _) => Epoch.TryTicks(number, unit, out var ticks) ? ticks : null)
        {
            IsAbsolute = true,
        };
    }

    public static decimal? Number(ReadOnlySpan<char> text) =>
        long.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var whole) ? whole
        : decimal.TryParse(
            text.Contains(',') ? text.ToString().Replace(',', '.') : text,
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out var number
        )
            ? number
        : null;

    public long? Read(ReadOnlySpan<char> text) => Number(text) is { } number ? Ticks(number, text.Length) : null;

    private static long ToSecond(decimal ticks) =>
        (long)Math.Round(ticks / TimeSpan.TicksPerSecond) * TimeSpan.TicksPerSecond;

    private static long? FromDigits(decimal number, int digits)
    {
        var all = (long)number * (long)Math.Pow(10, 14 - digits);
        var (date, hour, minute, second) = (all / 1_000_000, all / 10_000 % 100, all / 100 % 100, all % 100);
        var clock = ((hour * 60 + minute) * 60 + second) * TimeSpan.TicksPerSecond;
        return
            number % 1 == 0
            && date is > 1700_00_00 and < 2200_00_00
            && minute < 60
            && second < 60
            && clock <= TimeSpan.TicksPerDay
            && IsoTime.TryDate((int)(date / 10_000), (int)(date / 100 % 100), (int)(date % 100), out var midnight)
            ? midnight + clock
            : null;
    }
}
