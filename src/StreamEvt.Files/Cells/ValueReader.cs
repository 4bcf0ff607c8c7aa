using System.Globalization;
using System.Runtime.CompilerServices;

namespace StreamEvt.Files.Cells;

/// <summary>
/// Reads one column's values, and tells markers of missing ones from true extremes. A run of nines is taken for a
/// marker only if it stands further from all other values than they span; a positive one must also come three times.
/// </summary>
/// <param name="mark">The decimal mark.</param>
/// <param name="markers">The words and numbers that were given or declared.</param>
/// <param name="survey">All the column's cells, or as many as can be had; null to make no guesses.</param>
/// <param name="announce">Told of each marker that is guessed, and of each run of nines that is kept although it stands apart.</param>
internal sealed class ValueReader(
    char mark,
    IReadOnlyList<string> markers,
    Func<IEnumerable<string>>? survey,
    Action<double, bool> announce
)
{
    private const int LeastPositiveRepeats = 3;

    private readonly HashSet<string> words = new(markers, StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<double> judged = [];
    private double[] numbers =
    [
        .. markers.Select(marker =>
            Numbers.TryParse(marker, '.', out var number) || Numbers.TryParse(marker, ',', out number)
                ? number
                : double.NaN
        ),
    ];
    private double low = double.PositiveInfinity,
        high = double.NegativeInfinity;

    public static bool IsNines(double value) =>
        Math.Abs(value) >= (value < 0 ? 9.99 : 99) && Math.Abs(value) < 1e15
            ? Math.Abs(value).ToString(CultureInfo.InvariantCulture).AsSpan().IndexOfAnyExcept('9', '.') < 0
            : Math.Abs(value / 9.96921e36 - 1) < 1e-5;

    /// <summary>Notes the range of a cell's value ahead of reading, so that ordinary values that happen to be nines raise no question.</summary>
    public void Preview(string cell)
    {
        if (
            Numbers.TryParse(cell, mark, out var value)
            && !(value >= low && value <= high)
            && !IsNines(value)
            && !numbers.Contains(value)
        )
        {
            (low, high) = (Math.Min(low, value), Math.Max(high, value));
        }
    }

    /// <summary>A missing value is NaN.</summary>
    [MethodImpl(HotPath.Options)]
    public bool TryRead(ReadOnlySpan<char> cell, out double value)
    {
        if (!Numbers.TryParse(cell, mark, out value))
        {
            value = double.NaN;
            return Numbers.IsMissing(cell) || words.GetAlternateLookup<ReadOnlySpan<char>>().Contains(cell);
        }

        foreach (var marker in numbers)
        {
            if (value == marker)
            {
                value = double.NaN;
            }
        }

        if ((value < low || value > high) && survey is not null)
        {
            value = Judge(value, survey);
        }

        return true;
    }

    private static bool StandsApart(double value, double least, double most) =>
        least > most || (value < 0 ? least >= 0 || least - value > most - least : value - most > most - least);

    private double Judge(double value, Func<IEnumerable<string>> cells)
    {
        if (!IsNines(value))
        {
            (low, high) = (Math.Min(low, value), Math.Max(high, value));
            return value;
        }

        if (!StandsApart(value, low, high) || !judged.Add(value))
        {
            return value;
        }

        var (repeats, least, most) = (0, low, high);
        foreach (var cell in cells())
        {
            if (!Numbers.TryParse(cell, mark, out var other) || numbers.Contains(other))
            {
                continue;
            }

            if (other == value)
            {
                repeats++;
            }
            else if ((other < least || other > most) && !IsNines(other))
            {
                (least, most) = (Math.Min(least, other), Math.Max(most, other));
            }
        }

        if (!StandsApart(value, least, most) || (least > most && Math.Abs(value) < 999))
        {
            return value;
        }

        var isMarker = value is < 0 or > 1e15 || repeats >= LeastPositiveRepeats;
        announce(value, isMarker);
        if (isMarker)
        {
            numbers = [.. numbers, value];
        }

        return isMarker ? double.NaN : value;
    }
}
