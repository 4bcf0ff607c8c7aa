using System.Text.RegularExpressions;

namespace StreamEvt.Files.Cells;

/// <summary>Time zones by name, offset or abbreviation.</summary>
internal static partial class Zones
{
    // Only abbreviations with one meaning in practice; the North American ones are as the USGS uses them.
    private static readonly Dictionary<string, int> Hours =
        "Z 0 UTC 0 UT 0 GMT 0 WET 0 WEST 1 BST 1 CET 1 MEZ 1 CEST 2 MESZ 2 EET 2 EEST 3 JST 9 EST -5 EDT -4 CST -6 CDT -5 MST -7 MDT -6 PST -8 PDT -7 AKST -9 AKDT -8 HST -10"
            .Split(' ')
            .Chunk(2)
            .ToDictionary(
                pair => pair[0],
                pair => int.Parse(pair[1], provider: null),
                StringComparer.OrdinalIgnoreCase
            );

    /// <summary>An abbreviation, or an offset such as +01:00 or UTC-5.</summary>
    public static TimeSpan? Offset(ReadOnlySpan<char> text)
    {
        if (Hours.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(text, out var hours))
        {
            return TimeSpan.FromHours(hours);
        }

        if (OffsetForm().Match(text.ToString()) is not { Success: true, Groups: var parts })
        {
            return null;
        }

        var offset = new TimeSpan(
            int.Parse(parts[2].Value, provider: null),
            parts[3].Success ? int.Parse(parts[3].Value, provider: null) : 0,
            0
        );
        return offset.TotalHours > 14 ? null
            : parts[1].Value == "+" ? offset
            : -offset;
    }

    /// <summary>As <see cref="Offset"/>, or a name such as Europe/Paris.</summary>
    public static TimeZoneInfo? Find(string name) =>
        Offset(name.Trim()) is { } offset
            ? offset == TimeSpan.Zero
                ? TimeZoneInfo.Utc
                : TimeZoneInfo.CreateCustomTimeZone(name, offset, name, name)
            : NameForm().IsMatch(name)
            && (
                TimeZoneInfo.TryFindSystemTimeZoneById(name, out var zone)
                || TimeZoneInfo.TryFindSystemTimeZoneById(Capitalised(name), out zone)
            )
                ? zone
                : null;

    /// <summary>
    /// The zone that the time column's name or the text above the table gives. A plain statement that times are UTC
    /// wins over a zone line, which some networks use for the station's own zone.
    /// </summary>
    /// <exception cref="FormatException">A zone line names one that is not known.</exception>
    public static TimeZoneInfo? Declared(IEnumerable<string> columnNames, IReadOnlyList<string> preamble)
    {
        if (
            columnNames
                .Select(name => InName().Match(name))
                .Select(match => match.Success ? Find(match.Groups[1].Value) : null)
                .FirstOrDefault(zone => zone is not null) is
            { } named
        )
        {
            return named;
        }

        if (preamble.Any(SaysUtc().IsMatch))
        {
            return TimeZoneInfo.Utc;
        }

        if (
            preamble.Select(line => ZoneLine().Match(line)).FirstOrDefault(match => match.Success)
            is not { Groups: var parts }
        )
        {
            return null;
        }

        return Find(parts[1].Value)
            ?? throw new FormatException(
                $"the header names the time zone '{parts[1].Value}', which is not known. Give --time-zone."
            );
    }

    /// <summary>In the hour that comes twice when clocks go back, it takes the reading that follows on from <paramref name="previous"/>.</summary>
    public static long ToUtc(TimeZoneInfo zone, long local, long previous, bool newestFirst)
    {
        var time = new DateTime(Math.Clamp(local, 0, DateTime.MaxValue.Ticks), DateTimeKind.Unspecified);
        if (!zone.IsAmbiguousTime(time))
        {
            return local - zone.GetUtcOffset(time).Ticks;
        }

        var offsets = zone.GetAmbiguousTimeOffsets(time);
        var (early, late) = (local - offsets.Max().Ticks, local - offsets.Min().Ticks);
        return newestFirst
            ? previous != Clock.None && late >= previous
                ? early
                : late
            : early <= previous
                ? late
                : early;
    }

    private static string Capitalised(string name) =>
        System.Globalization.CultureInfo.InvariantCulture.TextInfo.ToTitleCase(name.ToLowerInvariant());

    [GeneratedRegex(@"^(?:UTC|GMT)? *([-+]) *([0-9]{1,2})(?::?([0-5][0-9]))?$", RegexOptions.IgnoreCase)]
    private static partial Regex OffsetForm();

    [GeneratedRegex(@"^[A-Za-z][A-Za-z0-9_+/ -]{1,60}$")]
    private static partial Regex NameForm();

    [GeneratedRegex(@"[(\[ _,]([A-Za-z]+/[\w/]+|(?:UTC|GMT) ?[-+] ?[0-9:]+|[A-Z]{3,4})[)\]]?$")]
    private static partial Regex InName();

    [GeneratedRegex(
        @"\b(?:times?|dates?|timestamps?) (?:are|is) (?:given |all )?(?:in )?(?:UTC|GMT)\b(?! ?[-+])",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex SaysUtc();

    [GeneratedRegex(
        @"^[\s#%""]*time[ _]?zone[""\s]*[:=,;\t][""\s,;]*((?:UTC|GMT)? *[-+] *[0-9:]+|[\w/+-]+)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex ZoneLine();
}
