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
/// <param name="notices">Told of each guess, and of each run of nines that is kept although it stands apart.</param>
internal sealed class ValueReader(
    char mark,
    IReadOnlyList<string> markers,
    Func<IEnumerable<string>>? survey,
    ValueNotices notices
)
{
    private const int LeastPositiveRepeats = 3;
    private const double LeastMarkerWithoutOtherValues = 999;
    private const double LargestNines = 1e15;
    private const double OverloadTolerance = 1e-4;

    // NetCDF's fill value, the overload and no-number of SCPI instruments, and the largest numbers of floating point.
    private static readonly double[] Overloads = [9.96921e36, 9.9e37, 9.91e37, 1e38, float.MaxValue, double.MaxValue];

    // The ends of 16 and 32 bits and of loggers' two-byte decimals, and the fill values of models.
    private static readonly double[] Codes =
    [
        6999,
        7999,
        32767,
        32768,
        65535,
        2147483647,
        2147483648,
        4294967295,
        1e20,
        1e30,
        1e34,
        1e36,
    ];

    private readonly HashSet<string> words = new(markers, StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<double> judged = [];
    private readonly RecurringWords? recurring = survey is null ? null : new(survey);
    private double[] numbers = [.. markers.Select(marker => Numbers.WithEitherMark(marker))];

    // The range of the values so far, without markers and runs of nines.
    private double low = double.PositiveInfinity;
    private double high = double.NegativeInfinity;

    /// <summary>Finds the decimal mark at the first number with a comma; null once the mark is known.</summary>
    public Func<string, char>? SettleMark { get; set; }

    /// <summary>Whether a point that may part thousands also calls for <see cref="SettleMark"/>.</summary>
    public bool MayGroupByPoint { get; set; }

    /// <summary>Told of the first number that lies far out as thousands, and among the others as a decimal.</summary>
    public Action<string, char>? DoubtMark { get; set; }

    private char OtherMark => mark == '.' ? ',' : '.';

    /// <summary>
    /// Whether a value looks like a marker: -9.99, 99 and longer runs of nines, or an instrument's code.
    /// </summary>
    public static bool IsNines(double value)
    {
        var size = Math.Abs(value);
        var least = value < 0 ? 9.99 : 99;
        if (Codes.Contains(size))
        {
            return true;
        }

        if (size >= least && size < LargestNines)
        {
            return !size.ToString(CultureInfo.InvariantCulture).AsSpan().ContainsAnyExcept('9', '.');
        }

        return IsOverload(size);
    }

    /// <summary>
    /// Notes a cell's value ahead of reading, so that ordinary values that happen to be nines raise no question.
    /// </summary>
    public void Preview(string cell)
    {
        if (
            Numbers.TryParse(cell, mark, out var value)
            && IsOutOfRange(value)
            && !IsNines(value)
            && !numbers.Contains(value)
            && !HasOnlyOtherMark(cell)
        )
        {
            Widen(value);
        }
    }

    /// <summary>A missing value is NaN. <paramref name="isAbove"/> says that the true one is at least this.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryRead(ReadOnlySpan<char> cell, out double value, out bool isAbove)
    {
        if (SettleMark is not null && HasDoubtfulMark(cell))
        {
            mark = SettleMark(cell.ToString());
            SettleMark = null;
        }

        isAbove = false;
        if (!Numbers.TryParse(cell, mark, out value))
        {
            return TryReadWords(cell, out value, out isAbove);
        }

        foreach (var marker in numbers)
        {
            if (value == marker)
            {
                value = double.NaN;
            }
        }

        if (IsOutOfRange(value))
        {
            CheckMark(cell, value);
            value = Judge(value);
        }

        return true;
    }

    private static bool IsOverload(double size) =>
        size > LargestNines && Array.Exists(Overloads, overload => Math.Abs(size / overload - 1) < OverloadTolerance);

    private bool TryReadWords(ReadOnlySpan<char> cell, out double value, out bool isAbove)
    {
        value = double.NaN;
        isAbove = false;
        if (Numbers.IsMissing(cell) || words.GetAlternateLookup<ReadOnlySpan<char>>().Contains(cell))
        {
            return true;
        }

        if (Numbers.IsLimit(cell, out var number) && Numbers.TryParse(number, mark, out var limit))
        {
            value = limit;
            isAbove = cell[0] is '>' or '≥';
            notices.Limit(cell, isAbove);
            return true;
        }

        if (Numbers.WithoutFootnote(cell) is var bare && bare.Length < cell.Length && TryRead(bare, out value, out _))
        {
            notices.Footnote(cell);
            return true;
        }

        // In a column that has had no number at all, words are more likely a sign that it is the wrong one.
        var isAmongNumbers = low <= high;
        if (isAmongNumbers && recurring is not null && recurring.Recurs(cell))
        {
            words.Add(cell.ToString());
            notices.Word(cell.ToString());
            return true;
        }

        return false;
    }

    private static bool StandsApart(double value, double least, double most)
    {
        var hasNoOthers = least > most;
        if (hasNoOthers)
        {
            return true;
        }

        var span = most - least;
        return value < 0 ? least >= 0 || least - value > span : value - most > span;
    }

    private bool IsOutOfRange(double value) => value < low || value > high;

    private void Widen(double value)
    {
        low = Math.Min(low, value);
        high = Math.Max(high, value);
    }

    /// <summary>The value, or NaN if it turns out to be a marker. Each run of nines is surveyed at most once.</summary>
    private double Judge(double value)
    {
        if (!IsNines(value))
        {
            Widen(value);
            return value;
        }

        if (survey is null || !StandsApart(value, low, high) || !judged.Add(value))
        {
            return value;
        }

        var (repeats, least, most) = Compare(value, survey());
        var isSmallAndAlone = least > most && Math.Abs(value) < LeastMarkerWithoutOtherValues;
        if (!StandsApart(value, least, most) || isSmallAndAlone)
        {
            return value;
        }

        var isMarker = value < 0 || IsOverload(value) || repeats >= LeastPositiveRepeats;
        notices.Number(value, isMarker);
        if (!isMarker)
        {
            return value;
        }

        numbers = [.. numbers, value];
        return double.NaN;
    }

    /// <summary>How often a run of nines comes among the cells, and the range of the ordinary values.</summary>
    private (int Repeats, double Least, double Most) Compare(double nines, IEnumerable<string> cells)
    {
        var repeats = 0;
        var (least, most) = (low, high);
        foreach (var cell in cells)
        {
            if (!Numbers.TryParse(cell, mark, out var other) || numbers.Contains(other))
            {
                continue;
            }

            if (other == nines)
            {
                repeats++;
            }
            else if ((other < least || other > most) && !IsNines(other))
            {
                least = Math.Min(least, other);
                most = Math.Max(most, other);
            }
        }

        return (repeats, least, most);
    }

    private bool HasOnlyOtherMark(ReadOnlySpan<char> cell) => cell.Contains(OtherMark) && !cell.Contains(mark);

    private void CheckMark(ReadOnlySpan<char> cell, double value)
    {
        var others = new NumberRange(low, high);
        var standsOut = HasOnlyOtherMark(cell) && others.IsFarFrom(value) && !IsNines(value);
        if (standsOut && Numbers.TryParse(cell, OtherMark, out var asDecimal) && others.IsNear(asDecimal))
        {
            DoubtMark?.Invoke(cell.ToString(), mark);
            DoubtMark = null;
        }
    }

    private bool HasDoubtfulMark(ReadOnlySpan<char> cell) =>
        cell.Contains(',')
            ? Numbers.IsNumber(cell.ToString())
            : MayGroupByPoint && cell.Contains('.') && Numbers.TryParse(cell, ',', out _);
}
