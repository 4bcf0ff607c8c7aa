using System.Text.RegularExpressions;
using StreamEvt.Files.Cells;

namespace StreamEvt.Files.Layout;

/// <summary>Finds the columns of keys and flags. Each is -1 where there is none.</summary>
internal sealed partial class ColumnFinder(Header header, TimeColumns? time, Func<int, bool> varies)
{
    public int QualityFlag => First(IsQualityFlag) ?? -1;

    public static bool IsFlagName(string plain) => FlagName().IsMatch(plain);

    public int Censored(string? given) => given is null ? First(IsNamedCensored) ?? -1 : header.Find(given);

    public int Key(string? given) =>
        given is null ? First(IsNamedKey) ?? First(NamesSeveralSeries) ?? -1 : header.Find(given);

    [GeneratedRegex(@"flag|^qc|_qc$|^quality$|^qf|_cd$")]
    private static partial Regex FlagName();

    [GeneratedRegex(@"^(?:symbol|ticker|series|(?:site|station|sensor|device)(?:[ _]?(?:id|no|code|name))?|stn)$")]
    private static partial Regex SeriesName();

    private int? First(Func<int, bool> rule) =>
        header.Columns.Except(time?.All ?? []).Where(rule).Cast<int?>().FirstOrDefault();

    /// <summary>The USGS ends the names of its flags in _cd, and that of its own code too.</summary>
    private bool IsQualityFlag(int column) =>
        IsFlagName(header.Plain(column)) && !header.Plain(column).EndsWith("agency_cd", StringComparison.Ordinal);

    private bool IsNamedCensored(int column) => header.Plain(column) == "censored";

    private bool IsNamedKey(int column) => header.Plain(column) == "key";

    private bool NamesSeveralSeries(int column) =>
        SeriesName().IsMatch(header.Plain(column)) && varies(column) && Recurs(column) && !MayBeMeasurements(column);

    private bool Recurs(int column) => header.Cells(column).Distinct().Count() < header.Data.Count;

    private bool MayBeMeasurements(int column) =>
        header.Plain(column) == "sensor" && header.Kinds[column] != CellKind.Text;
}
