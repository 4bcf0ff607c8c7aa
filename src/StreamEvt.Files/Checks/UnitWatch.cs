using StreamEvt.Files.Cells;
using StreamEvt.Files.Layout;
using StreamEvt.Files.Rows;

namespace StreamEvt.Files.Checks;

/// <summary>Notices that a column of units changes within one series.</summary>
internal sealed class UnitWatch(TableLayout layout, Action<int, string> tell)
{
    private const int MostSeries = 100_000;

    private readonly Dictionary<string, string> units = [];

    public static string Change(string series, ReadOnlySpan<char> before, ReadOnlySpan<char> after) =>
        $"the unit of {InputException.Quote(series)} changes from {InputException.Quote(before)} to "
        + $"{InputException.Quote(after)}, and values are not converted.";

    /// <summary>The row's own readings are the last in the list.</summary>
    public void Check(RowSource row, ReadingBuffer readings)
    {
        foreach (var (place, column) in layout.UnitColumns)
        {
            var reading = readings[readings.Count - layout.Values.Length + place];
            var unit = row[column];
            var before = units.GetValueOrDefault(reading.Key);
            if (unit.SequenceEqual(before) || double.IsNaN(reading.Value) || IsAbsent(unit))
            {
                continue;
            }

            if (before is not null)
            {
                var keys = string.Join(',', layout.Keys.Append(column).Select(layout.Header.Handle));
                tell(row.Line, $"{Change(reading.Key, before, unit)} Give --key \"{keys}\" to keep them apart.");
            }

            if (before is not null || units.Count < MostSeries)
            {
                units[reading.Key] = unit.ToString();
            }
        }
    }

    /// <summary>Among values, an m stands for a missing one.</summary>
    private static bool IsAbsent(ReadOnlySpan<char> unit) => unit is not "m" && Numbers.IsMissing(unit);
}
