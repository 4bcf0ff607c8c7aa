using System.Text.RegularExpressions;

namespace StreamEvt.Files.Layout;

/// <summary>Finds the unit of a column of values. Brackets hold all kinds of things, so a unit must also look like one.</summary>
/// <param name="header">The table.</param>
/// <param name="declared">The units that the format itself keeps, by column.</param>
internal sealed partial class UnitFinder(Header header, string?[]? declared)
{
    private const int LongestUnit = 40;
    private const int LongestDeclaration = 200;

    private const string Factor =
        "(?:[pnuµμmcdhkMG]?(?:mol|mole|g|m|s|l|L|Pa|bar|W|Wh|J|V|A|Hz|S|Bq|Sv|t)|pp[mbt]v?|%|‰|K|[°º] ?[CF]?|deg ?[CF]?|degrees?"
        + "|h|hr|hours|min|d|days?|yr|ft|in|mi|mph|kts?|knots|cfs|psi|mb|mmHg|NTU|dB|USD|EUR|GBP|CHF|JPY)"
        + @"(?:\^?-?[1-3]|⁻?[¹²³])?";

    /// <summary>Null where the file gives none.</summary>
    public string? Find(int column) =>
        declared?[column] ?? InName(column) ?? InRowOfUnits(column) ?? InPreamble(column) ?? InColumnOfUnits(column);

    /// <summary>A column of units is of the values just before it, or of the only ones that are read.</summary>
    public (int Place, int Column)[] ColumnsOfUnits(int[] values)
    {
        var all = header.Columns.Where(column => header.Plain(column) is "unit" or "units" or "uom").ToArray();
        if (values is [_] && all is [var only])
        {
            return [(0, only)];
        }

        return [.. values.Select((column, place) => (place, next: column + 1)).Where(pair => all.Contains(pair.next))];
    }

    [GeneratedRegex($"^{Factor}(?:[ ./*·]{Factor})*$")]
    private static partial Regex Unit();

    [GeneratedRegex(@"[(\[](?<unit>[^)\]]+)[)\]]|, (?<unit>[^(\[,]+)|[_ ](?<unit>pp[mbt]|hPa|mm|degC|cfs)$")]
    private static partial Regex PartOfName();

    [GeneratedRegex(
        @"^[#%\s]*(?:(?<column>\w+):|measurement )units?\s*[:=]\s*(?<unit>\S.*?)\s*$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Declaration();

    public static bool IsUnitCell(string cell) => IsUnit(Unbracketed(cell));

    private static string Unbracketed(string cell) => cell.Trim('(', ')', '[', ']');

    private static bool IsUnit(string text) => text.Length <= LongestUnit && Unit().IsMatch(text);

    private string? InName(int column) =>
        PartOfName()
            .Matches(header.Names[column])
            .Select(match => match.Groups["unit"].Value.Trim())
            .FirstOrDefault(IsUnit);

    private string? InRowOfUnits(int column) => header.BelowNames(column).Select(Unbracketed).FirstOrDefault(IsUnit);

    /// <summary>A declaration that names no column is of the file's own quantity, which its title names.</summary>
    private string? InPreamble(int column)
    {
        bool Applies(Match match) =>
            match.Groups["column"] is { Success: true } named
                ? named.Value.Equals(header.Names[column], StringComparison.OrdinalIgnoreCase)
                : ValueFinder.IsMainQuantity(header.Plain(column));

        return header
            .Preamble.Where(line => line.Length <= LongestDeclaration)
            .Select(line => Declaration().Match(line))
            .Where(match => match.Success && Applies(match))
            .Select(match => match.Groups["unit"].Value)
            .FirstOrDefault(unit => unit.Length <= LongestUnit);
    }

    private string? InColumnOfUnits(int column)
    {
        var next = column + 1;
        var holdsOneUnit = next < header.Width && header.Plain(next) is "unit" or "units" && !header.Varies(next);
        return holdsOneUnit ? header.Cells(next).FirstOrDefault(unit => unit.Length <= LongestUnit) : null;
    }
}
