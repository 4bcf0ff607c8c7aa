using System.Text.RegularExpressions;
using StreamEvt.Files.Cells;

namespace StreamEvt.Files.Layout;

/// <summary>Finds the columns of values, keys and flags, and what the header says of them.</summary>
internal sealed partial class ColumnFinder(Header header, TimeColumns? time)
{
    private IEnumerable<int> Free => Enumerable.Range(0, header.Width).Except(time?.All ?? []);

    /// <summary>A column that looks like a quality flag, or -1.</summary>
    public int QualityFlag =>
        Free.FirstOrDefault(
            column =>
                FlagName().IsMatch(header.Plain(column))
                && !header.Plain(column).EndsWith("agency_cd", StringComparison.Ordinal),
            -1
        );

    public int Censored(string? given) =>
        given is null ? Free.FirstOrDefault(column => header.Plain(column) == "censored", -1) : header.Find(given);

    /// <summary>A column named <c>key</c>, or one that is named as a series is and holds several.</summary>
    public int Key(string? given) =>
        given is not null
            ? header.Find(given)
            : Free.FirstOrDefault(
                column => header.Plain(column) == "key",
                Free.FirstOrDefault(
                    column =>
                        SeriesName().IsMatch(header.Plain(column))
                        && header.Cells(column).Distinct().Skip(1).Any()
                        && header.Cells(column).Distinct().Count() < header.Data.Count
                        && (header.Kinds[column] == CellKind.Text || header.Plain(column) != "sensor"),
                    -1
                )
            );

    /// <exception cref="FormatException">The choice is not plain. The message lists the columns.</exception>
    public int[] Values(IReadOnlyList<string> given, params int[] taken)
    {
        var numeric = Free.Except(taken)
            .Where(column =>
                header.Kinds[column] == CellKind.Number
                || (header.Kinds[column] == CellKind.Empty && header.Names[column].Length > 0)
            )
            .ToList();
        var measured = numeric.FindAll(column => !IsBookkeeping(column));
        if (given is ["all"] && !header.Names.Contains("all", StringComparer.OrdinalIgnoreCase) && measured.Count > 0)
        {
            return [.. measured];
        }

        if (given.Count > 0)
        {
            return [.. given.Select(header.Find).Distinct()];
        }

        List<int> Named(Regex name) => Free.Except(taken).Where(column => name.IsMatch(header.Plain(column))).ToList();
        var varying =
            header.Data.Count > 20
                ? measured.FindAll(column => header.Cells(column).Distinct().Skip(1).Any())
                : measured;
        var others = Free.Except(taken).ToList();
        List<int>[] choices =
        [
            Named(ValueName()),
            others,
            numeric,
            measured,
            Named(Gas()),
            Named(GasWithUnit()),
            Named(Close()),
            Named(Price()),
            varying,
        ];
        return choices.FirstOrDefault(choice => choice.Count == 1)?.ToArray()
            ?? throw new FormatException(
                numeric.Count == 0
                    ? $"no column holds numbers. The columns are: {header.List(Enumerable.Range(0, header.Width))}. If they are cut wrongly, give --separator."
                    : $"choose the column of values with --value, by name or number: {header.List(numeric)}."
            );
    }

    /// <summary>The column's own cells tell first, and then the other columns'.</summary>
    /// <exception cref="FormatException">Every comma could be either mark.</exception>
    public char DecimalMark(int column, char? separator)
    {
        var cells = header.Cells(column).ToList();
        var others = Free.Where(other => header.Kinds[other] == CellKind.Number)
            .Take(50)
            .SelectMany(other => header.Cells(other).Take(100));
        if ((Numbers.Evidence(cells) ?? (separator is null ? null : Numbers.Evidence(others))) is { } mark)
        {
            return mark;
        }

        if (
            cells.Find(cell => cell.Contains(',', StringComparison.Ordinal) && Numbers.IsNumber(cell))
            is not { } doubtful
        )
        {
            return '.';
        }

        throw new FormatException(
            $"in numbers such as '{doubtful}' the comma may mark decimals or thousands. Give --decimal comma or point."
        );
    }

    /// <summary>The markers of missing values that the text above the table declares, for this column or for all.</summary>
    public IEnumerable<string> DeclaredMarkers(int column) =>
        header
            .Preamble.Select(line => Declaration().Match(line.Length > 2000 ? "" : line))
            .Where(match =>
                match.Success
                && (
                    !match.Groups["column"].Success
                    || match.Groups["column"].Value.Equals(header.Names[column], StringComparison.OrdinalIgnoreCase)
                )
                && (
                    match.Groups["sure"].Success
                    || (
                        Numbers.TryParse(match.Groups["marker"].Value, '.', out var marker)
                        && (marker < 0 || ValueReader.IsNines(marker))
                    )
                )
            )
            .Select(match => match.Groups["marker"].Value)
            .Distinct();

    [GeneratedRegex(@"^(?:value|values|obs_value|wert|valeur)$")]
    private static partial Regex ValueName();

    [GeneratedRegex(@"^(?:ch4|co2|n2o|co|methane)$")]
    private static partial Regex Gas();

    [GeneratedRegex(@"^(?:ch4|co2|n2o|co|methane)[ _](?:pp[mbt]|dry|c$)")]
    private static partial Regex GasWithUnit();

    [GeneratedRegex(@"^(?:close|close/last|closing price|close price|close\*|schluss|schlusskurs)$")]
    private static partial Regex Close();

    [GeneratedRegex(@"^(?:price|last|adj close|zuletzt)$")]
    private static partial Regex Price();

    [GeneratedRegex(@"flag|^qc|_qc$|^quality$|^qf|_cd$")]
    private static partial Regex FlagName();

    [GeneratedRegex(@"^(?:symbol|ticker|series|(?:site|station|sensor|device)(?:[ _]?(?:id|no|code|name))?|stn)$")]
    private static partial Regex SeriesName();

    [GeneratedRegex(
        @"^(?:no|nr|id|index|record|row|stn|station|site|unnamed: 0|(?:site|station)[ _]?(?:id|no|code)|lat|lon|latitude|longitude)$"
    )]
    private static partial Regex LabelName();

    [GeneratedRegex(
        @"(?:\b(?<column>\w+):)?(?:(?<sure>_FillValue|missing_value|nodata_value)|missing|no[ _]?data|fill[ _]?value|dummy)[^0-9-]{0,40}(?<marker>-?[0-9]+(?:\.[0-9]+)?(?:e[-+]?[0-9]+)?)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Declaration();

    /// <summary>Labels, counters, flags, and the time over again.</summary>
    private bool IsBookkeeping(int column)
    {
        var name = header.Plain(column);
        if (name.Length > 0)
        {
            return LabelName().IsMatch(name) || TimeFinder.IsTimeName(name) || FlagName().IsMatch(name);
        }

        return header.HasNames
            || (
                time?.Parts is not null
                && header.Data.TrueForAll(row =>
                    NumericTime.Number(row[column]) - NumericTime.Number(row[time.Date]) is >= 0 and <= 1
                )
            );
    }
}
