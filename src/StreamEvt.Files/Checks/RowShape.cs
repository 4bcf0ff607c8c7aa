using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using StreamEvt.Files.Cells;
using StreamEvt.Files.Layout;
using StreamEvt.Files.Rows;
using StreamEvt.Json;

namespace StreamEvt.Files.Checks;

/// <summary>Tells a row of the table from a line that only stands in it, and says what is wrong with one.</summary>
internal sealed partial class RowShape(TableLayout layout, char? separator, Action<int, string> warn)
{
    private readonly int width = layout.Header.Width;
    private readonly bool isByBlanks = separator == ' ';

    // How many cells a row of text needs to reach all that are read; 0 for formats whose cells cannot shift.
    private readonly int neededCells = separator is null ? 0 : layout.Needed.Max() + 1;

    private readonly ShortRows shortRows = new(layout, warn);
    private HashSet<string>? recurringKeys;

    public static bool HasCellsFrom(RowSource row, int first)
    {
        for (var column = first; column < row.Count; column++)
        {
            if (!row[column].IsEmpty)
            {
                return true;
            }
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsSound(RowSource row) => (row.Fault is null && row.Count == width) || ShapeFault(row) is null;

    /// <summary>Without times, only its label tells a row of totals from a reading.</summary>
    public bool IsSummary(RowSource row) =>
        width > 1 && row[0] is [> '9', ..] && SummaryLabel().IsMatch(row[0]) && !layout.Keys.Contains(0);

    /// <summary>
    /// Whether a key that is new, and never comes again, is rather a label of totals, or a note with no value beside it.
    /// </summary>
    public bool IsFooter(RowSource row)
    {
        if (separator is null || layout.Keys is not [0])
        {
            return false;
        }

        var isNote = row[0].ContainsAny(' ', ':') && !HasValue(row);
        if (!isNote && !SummaryLabel().IsMatch(row[0]))
        {
            return false;
        }

        recurringKeys ??= [.. layout.Survey(0).CountBy(key => key).Where(key => key.Value > 1).Select(key => key.Key)];
        return recurringKeys.Count > 0 && !recurringKeys.Contains(row[0].ToString());
    }

    /// <summary>Why a row gives no reading.</summary>
    public string FaultOf(RowSource row, int keyLength) =>
        ShapeFault(row)
        ?? KeyFault(keyLength)
        ?? FooterFault(row)
        ?? (layout.Time is { } time ? TimeFault(row, time) : "the row sums up others");

    [GeneratedRegex("^(?:(?:grand )?totals?|sum|summe|gesamt|average|mean):?$", RegexOptions.IgnoreCase)]
    private static partial Regex SummaryLabel();

    private static string? KeyFault(int length) =>
        length > KeyCache.LongestKey ? $"the key is longer than {KeyCache.LongestKey} characters" : null;

    private static string TimeFault(RowSource row, TimeColumns time)
    {
        var cells = time.All.Select(column => row[column].ToString());
        return $"{InputException.Quote(string.Join(' ', cells))} is not a time";
    }

    private string? FooterFault(RowSource row) =>
        IsFooter(row) ? $"{InputException.Quote(row[0])} labels a total or a note, and is no key" : null;

    private bool HasValue(RowSource row) => layout.Values.Any(value => Numbers.IsNumber(row[value.Column].ToString()));

    /// <summary>A row may lack or add cells only where that cannot have moved the ones that are read.</summary>
    private string? ShapeFault(RowSource row)
    {
        var cellsCanShift = neededCells > 0;
        var mayHideAGap = isByBlanks && row.Count != width;
        if (row.Fault is not null && (!cellsCanShift || mayHideAGap || row.Count <= neededCells))
        {
            return row.Fault;
        }

        var isShort = row.Count < neededCells;
        var isLong = cellsCanShift && HasCellsFrom(row, width);
        var mayHaveShifted = cellsCanShift && row.Count < width;
        return isShort || isLong || mayHideAGap || (mayHaveShifted && shortRows.HasShifted(row))
            ? $"the row has {Show.Count(row.Count, "cell")}, and the table has {width}"
            : null;
    }
}
