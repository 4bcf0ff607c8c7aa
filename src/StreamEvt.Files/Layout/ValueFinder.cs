using System.Text.RegularExpressions;
using StreamEvt.Files.Cells;
using StreamEvt.Files.Rows;

namespace StreamEvt.Files.Layout;

/// <summary>Finds the columns of values, among those that hold no time and are not <paramref name="taken"/>.</summary>
internal sealed partial class ValueFinder(Header header, TimeColumns? time, int[] taken, ReadOptions options)
{
    private const int MostRowsAlikeByChance = 20;

    /// <summary>The first rule that picks exactly one column settles it.</summary>
    private Func<int, bool>[] Rules =>
        [
            IsNamed(ValueName()),
            IsAnyColumn,
            IsNumeric,
            IsMeasurement,
            IsNamed(Gas()),
            IsNamed(GasWithUnit()),
            IsNamed(Close()),
            IsNamed(Price()),
            IsVaryingMeasurement,
        ];

    public static bool IsMainQuantity(string plain) => ValueName().IsMatch(plain) || Gas().IsMatch(plain);

    /// <exception cref="FormatException">The choice is not plain. The message lists the columns.</exception>
    public int[] Find(IReadOnlyList<string> given)
    {
        var asksForAll = given is ["all"] && !header.Names.Contains("all", StringComparer.OrdinalIgnoreCase);
        if (asksForAll && Pick(IsMeasurement) is { Length: > 0 } measurements)
        {
            return measurements;
        }

        if (given.Count > 0)
        {
            return [.. given.SelectMany(header.FindEach).Distinct()];
        }

        return Rules.Select(Pick).FirstOrDefault(picked => picked.Length == 1) ?? throw NoPlainChoice();
    }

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

    [GeneratedRegex(
        @"^(?:#|no|nr|id|index|record|row|stn|station|site|unnamed: 0|index_level_[0-9]+|null_dask_index"
            + @"|(?:site|station)[ _]?(?:id|no|code)|lat|lon|latitude|longitude)$"
    )]
    private static partial Regex LabelName();

    private static bool IsAnyColumn(int column) => true;

    private int[] Pick(Func<int, bool> rule) => [.. header.Columns.Except(time?.All ?? []).Except(taken).Where(rule)];

    private Func<int, bool> IsNamed(Regex name) => column => name.IsMatch(header.Plain(column));

    /// <summary>A named column that is empty so far may hold numbers further down.</summary>
    private bool IsNumeric(int column) =>
        header.Kinds[column] == CellKind.Number
        || (header.Kinds[column] == CellKind.Empty && header.Names[column].Length > 0);

    private bool IsMeasurement(int column) => IsNumeric(column) && !IsBookkeeping(column);

    private bool IsVaryingMeasurement(int column) =>
        IsMeasurement(column) && (header.Data.Count <= MostRowsAlikeByChance || header.Varies(column));

    /// <summary>Labels, counters, flags, and the time over again.</summary>
    private bool IsBookkeeping(int column)
    {
        var name = header.Plain(column);
        if (name.Length > 0)
        {
            return LabelName().IsMatch(name) || TimeNames.IsTimeOrPart(name) || ColumnFinder.IsFlagName(name);
        }

        // A column without a name, among others that have one, is an index.
        return header.HasNames || IsDecimalYear(column);
    }

    private bool IsDecimalYear(int column)
    {
        if (time is not { Parts: not null, Date: var year })
        {
            return false;
        }

        bool LiesInItsYear(SampleRow row) =>
            NumericTime.Number(row[column]) - NumericTime.Number(row[year]) is >= 0 and <= 1;
        return header.Data.TrueForAll(LiesInItsYear);
    }

    private FormatException NoPlainChoice()
    {
        var numeric = Pick(IsNumeric);
        if (numeric.Length > 0)
        {
            return new($"choose the column of values with --value, by name or number: {header.List(numeric)}.");
        }

        return new(
            $"no column holds numbers. The columns are: {header.List(header.Columns)}."
                + (options.Separator is null ? " If they are cut wrongly, give --separator." : "")
        );
    }
}
