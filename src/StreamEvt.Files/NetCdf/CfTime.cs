using System.Globalization;
using System.Text.RegularExpressions;
using StreamEvt.Files.Cells;
using StreamEvt.Files.Rows;

namespace StreamEvt.Files.NetCdf;

/// <summary>Times by the CF conventions: a count of some unit since an origin, as in "hours since 1900-01-01".</summary>
internal sealed partial class CfTime
{
    private readonly decimal origin;
    private readonly decimal ticksPerUnit;

    /// <exception cref="FormatException">The unit, the origin or the calendar gives no real times.</exception>
    public CfTime(Variable variable)
    {
        var units = variable.Text("units") ?? "";
        var form = Form().Match(units);
        var calendar = variable.Text("calendar")?.ToLowerInvariant() ?? "standard";
        if (calendar is not ("standard" or "gregorian" or "proleptic_gregorian"))
        {
            throw new FormatException(
                $"the calendar {InputException.Quote(calendar)} has no real dates. Give --time none to go by position."
            );
        }

        var rest = form.Groups["zone"].Value;
        var offset = rest.Length == 0 ? TimeSpan.Zero : Zones.Offset(rest) ?? Zones.Offset($"+{rest}");
        if (!form.Success || TicksPer(form.Groups["unit"].Value) is not { } unit || offset is null)
        {
            throw new FormatException(
                $"times in {InputException.Quote(units)} cannot be read. Give --time none to go by position."
            );
        }

        decimal Part(string name) =>
            form.Groups[name].Success ? decimal.Parse(form.Groups[name].Value, CultureInfo.InvariantCulture) : 0;

        var (year, month, day) = ((int)Part("year"), (int)Part("month"), (int)Part("day"));
        var isJulian = calendar != "proleptic_gregorian" && (year, month, day).CompareTo((1582, 10, 15)) < 0;
        var seconds =
            ((DaysSinceYearOne(year, month, day, isJulian) * 24m + Part("hour")) * 60 + Part("minute")) * 60
            + Part("second");
        origin = seconds * TimeSpan.TicksPerSecond - offset.Value.Ticks;
        ticksPerUnit = unit;
    }

    public static bool IsTime(Variable variable) =>
        variable.Text("units")?.Contains(" since ", StringComparison.OrdinalIgnoreCase) ?? false;

    /// <summary>To the millisecond, since a fraction of a day is seldom exact. Empty beyond any calendar.</summary>
    public string ToText(double count)
    {
        var mayFit = Math.Abs(count * (double)ticksPerUnit) < DateTime.MaxValue.Ticks;
        var ticks = mayFit ? origin + (decimal)count * ticksPerUnit : 0;
        ticks = Math.Round(ticks / TimeSpan.TicksPerMillisecond) * TimeSpan.TicksPerMillisecond;
        return ticks > 0 && ticks < DateTime.MaxValue.Ticks
            ? TypedCell.ToText(new DateTime((long)ticks, DateTimeKind.Utc))
            : "";
    }

    [GeneratedRegex(
        @"^(?<unit>\w+) +since +(?<year>[0-9]{1,4})-(?<month>[0-9]{1,2})-(?<day>[0-9]{1,2})"
            + @"(?:[T ]+(?<hour>[0-9]{1,2})(?::(?<minute>[0-9]{1,2})(?::(?<second>[0-9]{1,2}(?:\.[0-9]{1,9})?))?)?)? *(?<zone>.*)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Form();

    /// <summary>Months and years have no one length, and writers disagree on what they mean.</summary>
    private static decimal? TicksPer(string unit) =>
        unit.ToLowerInvariant() switch
        {
            "days" or "day" or "d" => TimeSpan.TicksPerDay,
            "hours" or "hour" or "hrs" or "hr" or "h" => TimeSpan.TicksPerHour,
            "minutes" or "minute" or "mins" or "min" => TimeSpan.TicksPerMinute,
            "seconds" or "second" or "secs" or "sec" or "s" => TimeSpan.TicksPerSecond,
            "milliseconds" or "ms" => TimeSpan.TicksPerMillisecond,
            "microseconds" or "us" => TimeSpan.TicksPerMicrosecond,
            "nanoseconds" or "ns" => 0.01m,
            _ => null,
        };

    /// <summary>From the Julian day number, with years that start in March. CF's standard calendar is Julian before 1582.</summary>
    private static int DaysSinceYearOne(int year, int month, int day, bool isJulian)
    {
        const int DayNumberOfYearOne = 1_721_426;
        var years = year + 4800 - (month < 3 ? 1 : 0);
        var months = (month + 9) % 12;
        var days = day + (153 * months + 2) / 5 + 365 * years + years / 4;
        var dayNumber = isJulian ? days - 32_083 : days - years / 100 + years / 400 - 32_045;
        return dayNumber - DayNumberOfYearOne;
    }
}
