using System.Text.RegularExpressions;

namespace StreamEvt.Files.Layout;

/// <summary>What columns of times are called, in lower case and without a unit.</summary>
internal static partial class TimeNames
{
    public static readonly string[] Year = ["year", "yyyy", "yy", "yr", "jahr"];
    public static readonly string[] Month = ["month", "mo", "mm", "mon", "monat"];
    public static readonly string[] Quarter = ["quarter", "qtr", "quartal", "trimestre"];
    public static readonly string[] HalfOfYear = ["half", "semester", "halbjahr", "semestre"];
    public static readonly string[] Day = ["day", "dd", "dy", "tag"];
    public static readonly string[] DayOfYear = ["doy", "day_of_year", "day of year", "jday"];
    public static readonly string[] Hour = ["hour", "hh", "hr", "uur", "stunde"];
    public static readonly string[] Minute = ["minute", "min", "mn", "mi", "mm"];
    public static readonly string[] Second = ["second", "sec", "ss"];
    public static readonly string[] Clock = ["time", "hhmm", "hhmmss", "zeit", "uhrzeit", "hour", "hh", "hr"];
    public static readonly string[] Zone = ["tz", "tz_cd", "timezone", "time_zone"];

    private static readonly string[] Parts =
    [
        .. Year,
        .. Quarter,
        .. Month,
        .. Day,
        .. DayOfYear,
        .. Hour,
        .. Minute,
        .. Second,
    ];

    public static bool IsTime(string name) => Time().IsMatch(name);

    public static bool MayBeTime(string name) => PossibleTime().IsMatch(name);

    public static bool IsDate(string name) =>
        name.Contains("dat", StringComparison.Ordinal) || name.Contains("yymm", StringComparison.Ordinal);

    /// <summary>Whether the column is therefore no measurement. One named min may be a minimum.</summary>
    public static bool IsTimeOrPart(string name) => IsTime(name) || (Parts.Contains(name) && name != "min");

    [GeneratedRegex(
        @"(?:^|[^a-z])(?:date|time|datetime|timestamp|datum|zeit|epoch|unix|utc)(?:$|[^a-z])"
            + @"|^(?:ts|yyyymm[a-z]*|yymmdd|decimaldate|decimal_year|dec_?year|opentime|time(?:ms|s))$"
    )]
    private static partial Regex Time();

    [GeneratedRegex(
        @"^(?:t|dt|tm|when|(?:t|ts)_?[mun]?s)$|(?:time|stamp|millis|(?:creat|updat|record|observ|measur|receiv)ed(?:_?at)?)$"
    )]
    private static partial Regex PossibleTime();
}
