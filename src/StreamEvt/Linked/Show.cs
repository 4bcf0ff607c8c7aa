using System.Globalization;
using static System.FormattableString;

namespace StreamEvt;

/// <summary>Numbers, times and chances as a person reads them, for messages, tables and pages.</summary>
internal static class Show
{
    private const string Unknown = "-";

    public static string Number(double? value, int digits = 6) =>
        value is { } known && double.IsFinite(known)
            ? known.ToString(NumberFormat(Math.Abs(known), digits), CultureInfo.InvariantCulture)
            : Unknown;

    public static string Fixed(double? value, int decimals = 2) =>
        value is { } known && double.IsFinite(known)
            ? (Math.Abs(known) < 0.5 * Math.Pow(10, -decimals) ? 0 : known).ToString(
                $"F{decimals}",
                CultureInfo.InvariantCulture
            )
            : Unknown;

    /// <summary>With its trailing zeros, so that amounts line up.</summary>
    public static string Significant(double? value, int digits) =>
        value is { } known && Math.Abs(known) is >= 1e-5 and < 1e12
            ? Fixed(known, Math.Max(0, digits - 1 - (int)Math.Floor(Math.Log10(Math.Abs(known)))))
            : Number(value, digits);

    public static string Count(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    public static string Count(long count, string noun) => $"{Count(count)} {noun}{(count == 1 ? "" : "s")}";

    public static string PValue(double? value) => value < 0.001 ? "<0.001" : Fixed(value, 3);

    public static string Interval(double? lower, double? upper, int digits = 6) =>
        lower is null && upper is null ? Unknown : $"{Number(lower, digits)} to {Number(upper, digits)}";

    /// <summary>The time in UTC, or without one the reading's number.</summary>
    public static string When(DateTimeOffset? time, long index) =>
        time?.UtcDateTime.ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture) ?? $"reading {index}";

    public static string Duration(TimeSpan duration) =>
        duration switch
        {
            { TotalDays: >= 730 and < 3650 } => $"{Number(duration.TotalDays / 365.25, 2)} years",
            { TotalDays: >= 730 } => $"{Count((long)Round(duration.TotalDays / 365.25, 2))} years",
            { TotalDays: >= 2 } => Invariant($"{duration.TotalDays:0} days"),
            { TotalMinutes: >= 100 or (> 58 and < 62) } => Invariant($"{duration.TotalHours:0} h"),
            { TotalMinutes: >= 2 } => Invariant($"{duration.TotalMinutes:0} min"),
            _ => $"{Number(duration.TotalSeconds, 2)} s",
        };

    /// <summary>A chance as "1 in 2,400". Far beyond any sample, more digits would only mislead.</summary>
    public static string OneIn(double? probability) =>
        probability switch
        {
            null => Unknown,
            < 1e-6 => "under 1 in a million",
            { } known => $"1 in {Count((long)Math.Round(Round(1 / known, 2)))}",
        };

    /// <summary>
    /// Users' text with control characters escaped, so that it cannot drive a terminal or forge a line.
    /// </summary>
    public static string Text(string text) => text.Any(char.IsControl) ? string.Concat(text.Select(Escape)) : text;

    private static string Escape(char letter) => char.IsControl(letter) ? $"\\x{(int)letter:x2}" : $"{letter}";

    private static string NumberFormat(double size, int digits)
    {
        if (size == 0)
        {
            return "0";
        }

        if (size is < 1e-5 or >= 1e12)
        {
            return $"0.{new string('#', Math.Min(digits, 4) - 1)}e+0";
        }

        var decimals = Math.Max(0, digits - 1 - (int)Math.Floor(Math.Log10(size)));
        return $"0.{new string('#', decimals)}";
    }

    private static double Round(double value, int digits)
    {
        var unit = Math.Pow(10, Math.Floor(Math.Log10(value)) - digits + 1);
        return Math.Round(value / unit) * unit;
    }
}
