using StreamEvt.Files.Cells;
using StreamEvt.Files.Rows;

namespace StreamEvt.Files.Checks;

/// <summary>A column that may yet turn out to name series. <c>IsNamed</c> says that its name suggests so.</summary>
internal readonly record struct PossibleKey(int Column, bool IsNamed);

/// <summary>Notices, as rows go by, that a column outside the key begins to tell series apart.</summary>
internal sealed class KeyWatch(PossibleKey[] columns)
{
    private readonly string?[] cells = new string?[columns.Length];
    private string? key;
    private long previousTicks;

    /// <summary>The column that parts this row from the one before; -1 if none does.</summary>
    public int Check(RowSource row, string series, long ticks)
    {
        var isSameSeries = series == key;
        var isNoLater = ticks != Clock.None && ticks <= previousTicks;
        key = series;
        previousTicks = ticks;
        for (var i = 0; i < columns.Length; i++)
        {
            var cell = row[columns[i].Column];
            if (cell.SequenceEqual(cells[i]) || Numbers.IsMissing(cell))
            {
                continue;
            }

            if (cells[i] is not null && isSameSeries && (columns[i].IsNamed || isNoLater))
            {
                return columns[i].Column;
            }

            cells[i] = cell.ToString();
        }

        return -1;
    }
}
