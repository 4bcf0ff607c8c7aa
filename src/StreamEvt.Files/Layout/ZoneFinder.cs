using System.Text.RegularExpressions;
using StreamEvt.Files.Cells;

namespace StreamEvt.Files.Layout;

/// <summary>Finds the zone that a time column's name, or the text above the table, declares.</summary>
internal static partial class ZoneFinder
{
    /// <summary>
    /// A plain statement that times are UTC wins over a zone line, which some networks use for the station's own zone.
    /// </summary>
    /// <exception cref="FormatException">A zone line names one that is not known.</exception>
    public static TimeZoneInfo? Find(IEnumerable<string> columnNames, IReadOnlyList<string> preamble) =>
        InColumnName(columnNames)
        ?? StatedAsUtc(preamble)
        ?? OnZoneLine(preamble)
        ?? UnderZoneField(preamble)
        ?? StatedInASentence(preamble);

    /// <summary>The first words above the table that speak of a zone other than UTC, or null.</summary>
    public static string? Mention(IEnumerable<string> preamble) =>
        preamble.Select(line => OtherZone().Match(line)).FirstOrDefault(match => match.Success)?.Value;

    private static TimeZoneInfo? StatedInASentence(IEnumerable<string> preamble) =>
        preamble
            .Select(line => SaysZone().Match(line))
            .Where(match => match.Success)
            .Select(match => Zones.Find(match.Groups["zone"].Value))
            .FirstOrDefault();

    private static TimeZoneInfo? InColumnName(IEnumerable<string> names) =>
        names
            .Select(name => InName().Match(name))
            .Where(match => match.Success)
            .Select(match => Zones.Find(match.Groups[1].Value))
            .FirstOrDefault(zone => zone is not null);

    private static TimeZoneInfo? StatedAsUtc(IEnumerable<string> preamble) =>
        preamble.Any(SaysUtc().IsMatch) ? TimeZoneInfo.Utc : null;

    private static TimeZoneInfo? OnZoneLine(IEnumerable<string> preamble)
    {
        var line = preamble.Select(line => ZoneLine().Match(line)).FirstOrDefault(match => match.Success);
        if (line is null)
        {
            return null;
        }

        var name = line.Groups[1].Value;
        return Zones.Find(name)
            ?? throw new FormatException(
                $"the header names the time zone '{name}', which is not known. Give --time-zone."
            );
    }

    /// <summary>Facts may stand above a table as one row of names and one of values. There a bare number is hours.</summary>
    private static TimeZoneInfo? UnderZoneField(IReadOnlyList<string> preamble) =>
        preamble
            .Zip(preamble.Skip(1), (names, values) => Fields(names).Zip(Fields(values)))
            .SelectMany(fields => fields)
            .Where(field => ZoneField().IsMatch(field.First))
            .Select(field => Zones.Find(field.Second) ?? Zones.Find($"+{field.Second}"))
            .FirstOrDefault();

    private static IEnumerable<string> Fields(string line) =>
        line.Split(',', ';', '\t').Select(cell => cell.Trim('"', ' '));

    [GeneratedRegex("^time[ _]?zone$", RegexOptions.IgnoreCase)]
    private static partial Regex ZoneField();

    [GeneratedRegex(@"(?:^|[(\[ _,])([A-Za-z]+/[\w/]+|(?:UTC|GMT) ?[-+] ?[0-9:]+|[A-Z]{3,4})[)\]]?$")]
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

    /// <summary>The sentence must end on its one zone, and must not merely say what local time is.</summary>
    [GeneratedRegex(
        @"(?i:(?<!local )\b(?:times|dates|timestamps?|time) (?:are|is) (?:(?!not |UTC|GMT)[a-z]+,? ){0,8}?)\(?"
            + @"(?<zone>(?:UTC|GMT) ?[-+] ?[0-9:]+|[A-Z][a-z]+/[\w/]+|[A-Z]{3,4})[)."",;\s]*$"
    )]
    private static partial Regex SaysZone();

    [GeneratedRegex(
        @"\b(?:UTC|GMT) ?[-+−] ?0?[1-9][0-9:]*|\b(?:local|standard|daylight|summer) time\b",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex OtherZone();
}
