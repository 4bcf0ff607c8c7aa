using StreamEvt.Files.Cells;

namespace StreamEvt.Files.Layout;

/// <summary>What a cell holds. Where a column has two kinds equally often, the earlier one is its kind.</summary>
internal enum CellKind
{
    Empty,
    Number,
    Date,
    Clock,
    Text,
}

internal static class CellKinds
{
    public static CellKind Of(string cell) =>
        cell switch
        {
            _ when Numbers.IsMissing(cell) => CellKind.Empty,
            _ when Numbers.IsNumber(cell) => CellKind.Number,
            _ when TextTime.IsDate(cell) => CellKind.Date,
            _ when TextTime.IsClock(cell) => CellKind.Clock,
            _ => CellKind.Text,
        };

    /// <summary>Whether a cell is a number, a date or a time of day.</summary>
    public static bool IsDatum(string cell) =>
        Numbers.IsNumber(cell) || TextTime.IsDate(cell) || TextTime.IsClock(cell);

    /// <summary>The commonest kind among the cells that are not empty.</summary>
    public static CellKind Commonest(IEnumerable<string> cells) =>
        cells
            .Select(Of)
            .Where(kind => kind != CellKind.Empty)
            .CountBy(kind => kind)
            .OrderByDescending(count => count.Value)
            .ThenBy(count => count.Key)
            .FirstOrDefault()
            .Key;
}
