using System.Text.RegularExpressions;
using StreamEvt.Files.Cells;
using StreamEvt.Files.Checks;

namespace StreamEvt.Files.Layout;

/// <summary>Finds the columns of keys and flags. Each is -1 where there is none.</summary>
internal sealed partial class ColumnFinder(Header header, TimeColumns? time)
{
    private const int MostLabelsWatched = 8;
    private const int CellsJudged = 50;

    public int QualityFlag => First(IsQualityFlag) ?? -1;

    public static bool IsFlagName(string plain) => FlagName().IsMatch(plain);

    public int Censored(string? given) => given is null ? First(IsNamedCensored) ?? -1 : header.Find(given);

    /// <exception cref="FormatException">A column that is given is not there.</exception>
    public int[] Keys(string? given) =>
        given switch
        {
            null => (First(IsNamedKey) ?? First(NamesSeveralSeries)) is { } column ? [column] : [],
            "none" => [],
            _ => [.. header.FindEach(given).Distinct()],
        };

    /// <summary>Those named as series, and in a stream, which is seen only once, any label that is the same so far.</summary>
    public PossibleKey[] PossibleKeys(int[] spare, bool isStream)
    {
        var named = spare.Where(column => IsNamedAsSeries(column) && (Recurs(column) || !header.Varies(column)));
        var steady = spare.Except(named).Where(column => isStream && IsLabel(column) && !header.Varies(column));
        return
        [
            .. named.Select(column => new PossibleKey(column, IsNamed: true)),
            .. steady.Take(MostLabelsWatched).Select(column => new PossibleKey(column, IsNamed: false)),
        ];
    }

    /// <summary>Whether a column names things, and is neither a measurement nor a part of the time.</summary>
    public bool IsLabel(int column) =>
        IsNamedAsLabel(column) || (header.Kinds[column] == CellKind.Text && !MayBePartOfTheTime(column));

    public bool IsNamedAsLabel(int column) => IsNamedAsSeries(column) || LabelName().IsMatch(header.Plain(column));

    [GeneratedRegex(@"flag|^qc|_qc$|^quality$|^qf|_cd$")]
    private static partial Regex FlagName();

    [GeneratedRegex(@"^(?:symbol|ticker|series|(?:site|station|sensor|device)(?:[ _]?(?:id|no|code|name))?|stn)$")]
    private static partial Regex SeriesName();

    [GeneratedRegex(@"^(?:entity|parameter|variable|pollutant|metric|topic|channel)(?:[ _]?(?:id|code|name))?$")]
    private static partial Regex QuantityName();

    [GeneratedRegex(@"(?:^|[ _.])(?:id|code|no|nr|num|number)$|^(?:station|site|sensor|device|location)s?_?id$")]
    private static partial Regex LabelName();

    [GeneratedRegex(@"^(?:[QHMW][0-9]{1,2}|[ap]m|[0-9]{1,2}(?:[:.h][0-9]{2}.*| ?[ap]m))$", RegexOptions.IgnoreCase)]
    private static partial Regex PartOfAYearOrDay();

    private bool MayBePartOfTheTime(int column) =>
        TimeNames.IsTimeOrPart(header.Plain(column))
        || header
            .Cells(column)
            .Take(CellsJudged)
            .All(cell => PartOfAYearOrDay().IsMatch(cell) || TextTime.MonthOf(cell) > 0);

    private bool IsNamedAsSeries(int column) =>
        (SeriesName().IsMatch(header.Plain(column)) && !MayBeMeasurements(column))
        || (QuantityName().IsMatch(header.Plain(column)) && header.Kinds[column] == CellKind.Text);

    private int? First(Func<int, bool> rule) =>
        header.Columns.Except(time?.All ?? []).Where(rule).Cast<int?>().FirstOrDefault();

    /// <summary>The USGS ends the names of its flags in _cd, and that of its own code too.</summary>
    private bool IsQualityFlag(int column) =>
        IsFlagName(header.Plain(column)) && !header.Plain(column).EndsWith("agency_cd", StringComparison.Ordinal);

    private bool IsNamedCensored(int column) => header.Plain(column) == "censored";

    private bool IsNamedKey(int column) => header.Plain(column) == "key";

    private bool NamesSeveralSeries(int column) => IsNamedAsSeries(column) && header.Varies(column) && Recurs(column);

    private bool Recurs(int column) => header.Cells(column).Distinct().Count() < header.Data.Count;

    private bool MayBeMeasurements(int column) =>
        header.Plain(column) == "sensor" && header.Kinds[column] != CellKind.Text;
}
