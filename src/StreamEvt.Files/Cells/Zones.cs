using System.Globalization;
using System.Text.RegularExpressions;

namespace StreamEvt.Files.Cells;

/// <summary>Time zones by name, offset or abbreviation.</summary>
internal static partial class Zones
{
    private const int MostOffsetHours = 14;

    // Only abbreviations with one meaning in practice; the North American ones are as the USGS uses them.
    private static readonly Dictionary<string, int> Hours = new(StringComparer.OrdinalIgnoreCase)
    {
        ["Z"] = 0,
        ["UTC"] = 0,
        ["UT"] = 0,
        ["GMT"] = 0,
        ["WET"] = 0,
        ["WEST"] = 1,
        ["BST"] = 1,
        ["CET"] = 1,
        ["MEZ"] = 1,
        ["CEST"] = 2,
        ["MESZ"] = 2,
        ["EET"] = 2,
        ["EEST"] = 3,
        ["JST"] = 9,
        ["EST"] = -5,
        ["EDT"] = -4,
        ["CST"] = -6,
        ["CDT"] = -5,
        ["MST"] = -7,
        ["MDT"] = -6,
        ["PST"] = -8,
        ["PDT"] = -7,
        ["AKST"] = -9,
        ["AKDT"] = -8,
        ["HST"] = -10,
    };

    /// <summary>An abbreviation, or an offset such as +01:00 or UTC-5.</summary>
    public static TimeSpan? Offset(ReadOnlySpan<char> text)
    {
        if (Hours.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(text, out var hours))
        {
            return TimeSpan.FromHours(hours);
        }

        var match = OffsetForm().Match(text.ToString());
        if (!match.Success)
        {
            return null;
        }

        var offset = new TimeSpan(NumberOrZero(match.Groups["hours"]), NumberOrZero(match.Groups["minutes"]), 0);
        if (offset.TotalHours > MostOffsetHours)
        {
            return null;
        }

        return match.Groups["sign"].Value == "+" ? offset : -offset;
    }

    /// <summary>As <see cref="Offset"/>, or a name such as Europe/Paris.</summary>
    public static TimeZoneInfo? Find(string name)
    {
        if (Offset(name.Trim()) is { } offset)
        {
            return offset == TimeSpan.Zero
                ? TimeZoneInfo.Utc
                : TimeZoneInfo.CreateCustomTimeZone(name, offset, name, name);
        }

        return NameForm().IsMatch(name) ? SystemZone(name) ?? SystemZone(Capitalised(name)) : null;
    }

    /// <summary>
    /// In the hour that comes twice when clocks go back, it takes the reading that follows on from
    /// <paramref name="previous"/>.
    /// </summary>
    public static long ToUtc(TimeZoneInfo zone, long local, long previous, bool newestFirst)
    {
        var time = new DateTime(Math.Clamp(local, 0, DateTime.MaxValue.Ticks), DateTimeKind.Unspecified);
        if (!zone.IsAmbiguousTime(time))
        {
            return local - zone.GetUtcOffset(time).Ticks;
        }

        var offsets = zone.GetAmbiguousTimeOffsets(time);
        var early = local - offsets.Max().Ticks;
        var late = local - offsets.Min().Ticks;
        if (newestFirst)
        {
            return previous != Clock.None && late >= previous ? early : late;
        }

        return early <= previous ? late : early;
    }

    private static int NumberOrZero(Group digits) => digits.Success ? int.Parse(digits.Value, provider: null) : 0;

    private static TimeZoneInfo? SystemZone(string id) =>
        TimeZoneInfo.TryFindSystemTimeZoneById(id, out var zone) ? zone : null;

    private static string Capitalised(string name) =>
        CultureInfo.InvariantCulture.TextInfo.ToTitleCase(name.ToLowerInvariant());

    [GeneratedRegex(
        @"^(?:UTC|GMT)? *(?<sign>[-+]) *(?<hours>[0-9]{1,2})(?::?(?<minutes>[0-5][0-9]))?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex OffsetForm();

    [GeneratedRegex(@"^[A-Za-z][A-Za-z0-9_+/ -]{1,60}$")]
    private static partial Regex NameForm();
}
