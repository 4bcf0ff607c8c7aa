using System.Globalization;
using System.Runtime.CompilerServices;

namespace StreamEvt.Files.Cells;

/// <summary>Reads numbers as people and spreadsheets write them.</summary>
internal static class Numbers
{
    private const int LongestNumber = 400;

    // So many digits cannot overflow 64 bits.
    private const int LongestFastNumber = 19;

    private static readonly double[] Powers =
    [
        .. Enumerable.Range(0, LongestFastNumber + 1).Select(power => Math.Pow(10, power)),
    ];

    private static readonly HashSet<string> MissingWords = new(
        [
            .. @"na n/a <na> nan -nan +nan nat null none nil nd n.d. n.a. missing m \n".Split(' '),
            .. ". - -- --- ? – —".Split(' '),
            .. "#n/a #na #value! #div/0! #num! #nv".Split(' '),
            .. "inf -inf +inf infinity -infinity +infinity ∞ -∞".Split(' '),
        ],
        StringComparer.OrdinalIgnoreCase
    );

    public static bool IsMissing(ReadOnlySpan<char> text) =>
        text.IsEmpty || MissingWords.GetAlternateLookup<ReadOnlySpan<char>>().Contains(text);

    /// <summary>With either mark, and perhaps as a limit or with a footnote.</summary>
    public static bool IsNumber(string text) =>
        !double.IsNaN(WithEitherMark(IsLimit(text, out var limit) ? limit : WithoutFootnote(text)));

    /// <summary>A cell such as 39.9* without its last sign.</summary>
    public static ReadOnlySpan<char> WithoutFootnote(ReadOnlySpan<char> text) =>
        text is [.., >= '0' and <= '9', '*' or '#' or '†' or '‡'] ? text[..^1] : text;

    /// <summary>Whether a cell starts as one beyond a limit of detection does, such as &lt;0.5 or &gt;50.</summary>
    public static bool IsLimit(ReadOnlySpan<char> text, out ReadOnlySpan<char> number)
    {
        var isLimit = text is ['<' or '>' or '≤' or '≥', ..];
        number = isLimit ? text[1..].TrimStart("= ") : text;
        return isLimit;
    }

    /// <summary>NaN for text that is no number. A point is tried first.</summary>
    public static double WithEitherMark(ReadOnlySpan<char> text) =>
        TryParse(text, '.', out var number) || TryParse(text, ',', out number) ? number : double.NaN;

    [MethodImpl(HotPath.Options)]
    public static bool TryParse(ReadOnlySpan<char> text, char mark, out double value)
    {
        // Digits that fit 53 bits, over a power of ten, give the correctly rounded value (Clinger 1990).
        var digits = 0UL;
        var start = text is ['-', ..] ? 1 : 0;
        var point = AddDigits(text, start, ref digits);
        var hasPoint = (uint)point < (uint)text.Length && text[point] == mark;
        var end = hasPoint ? AddDigits(text, point + 1, ref digits) : point;
        var decimals = hasPoint ? end - point - 1 : 0;
        var hasNoDigits = point == start && decimals == 0;
        if (end < text.Length || end > LongestFastNumber || digits > 1UL << 53 || hasNoDigits)
        {
            return TryParsePlain(text, mark, out value);
        }

        value = (start == 0 ? (long)digits : -(long)digits) / Powers[decimals];
        return true;
    }

    /// <summary>
    /// The reference for <see cref="TryParse"/>, which also takes groups of thousands, currency and percent signs, and
    /// brackets for a loss.
    /// </summary>
    public static bool TryParsePlain(ReadOnlySpan<char> text, char mark, out double value)
    {
        if (mark == '.' && double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value))
        {
            return text.ContainsAnyInRange('0', '9');
        }

        value = double.NaN;
        if (text.Length > LongestNumber || !text.ContainsAnyInRange('0', '9'))
        {
            return false;
        }

        var sign = TakeSign(ref text);
        var factor = TakeFactor(ref text, mark);
        Span<char> plain = stackalloc char[text.Length];
        if (!TryRewrite(text, mark, plain, out var length))
        {
            return false;
        }

        const NumberStyles Unsigned = NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;
        var parsed = double.TryParse(plain[..length], Unsigned, CultureInfo.InvariantCulture, out value);
        value *= sign * factor;
        return parsed;
    }

    /// <summary>The mark that some cells can only be read with; null if none tells.</summary>
    public static char? Evidence(IEnumerable<string> cells)
    {
        static int Fits(string cell, char mark) =>
            TryParse(IsLimit(cell, out var limit) ? limit : cell, mark, out _) ? 1 : 0;
        var balance = cells.Sum(cell => Fits(cell, '.') - Fits(cell, ','));
        return balance switch
        {
            > 0 => '.',
            < 0 => ',',
            _ => null,
        };
    }

    /// <summary>Returns the position after them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int AddDigits(ReadOnlySpan<char> text, int position, ref ulong digits)
    {
        while ((uint)position < (uint)text.Length && (uint)(text[position] - '0') is <= 9 and var digit)
        {
            digits = digits * 10 + digit;
            position++;
        }

        return position;
    }

    /// <summary>Takes off brackets and a sign, with the symbols on either side of the sign.</summary>
    private static int TakeSign(ref ReadOnlySpan<char> text)
    {
        var isBracketed = text is ['(', .., ')'];
        var sign = isBracketed ? -1 : 1;
        text = WithoutSymbols(isBracketed ? text[1..^1] : text);
        if (text is [('-' or '−' or '+') and var written, ..])
        {
            sign *= written == '+' ? 1 : -1;
            text = WithoutSymbols(text[1..]);
        }

        return sign;
    }

    private static ReadOnlySpan<char> WithoutSymbols(ReadOnlySpan<char> text) => text.Trim("$€£¥₹%\u00A0\u202F ");

    /// <summary>
    /// Takes off the K, M or B of a number with decimals, such as 1.5M. Without them it may be a label.
    /// </summary>
    private static double TakeFactor(ref ReadOnlySpan<char> text, char mark)
    {
        if (text is not [.., >= '0' and <= '9', ('K' or 'M' or 'B') and var letter] || !text.Contains(mark))
        {
            return 1;
        }

        text = text[..^1];
        return letter switch
        {
            'K' => 1e3,
            'M' => 1e6,
            _ => 1e9,
        };
    }

    /// <summary>
    /// Copies a number without its group marks, and with the framework's own point, exponent and minus.
    /// </summary>
    private static bool TryRewrite(ReadOnlySpan<char> text, char mark, Span<char> plain, out int length)
    {
        length = 0;
        var inWholePart = true;
        for (var i = 0; i < text.Length; i++)
        {
            var letter = text[i];
            if (inWholePart && letter != mark && IsGroupMark(letter))
            {
                if (!MayPartGroups(text, i, isFirst: length == i))
                {
                    return false;
                }

                continue;
            }

            if (letter == '.' && mark != '.')
            {
                return false;
            }

            inWholePart &= char.IsAsciiDigit(letter);
            plain[length] = letter switch
            {
                _ when letter == mark => '.',
                'D' or 'd' => 'e',
                '−' => '-',
                _ => letter,
            };
            length++;
        }

        return true;
    }

    private static bool IsGroupMark(char letter) => letter is ',' or '.' or ' ' or '\'' or '’' or '\u00A0' or '\u202F';

    /// <summary>
    /// A group mark stands after one to three digits that are no leading zero, and before exactly three.
    /// </summary>
    private static bool MayPartGroups(ReadOnlySpan<char> text, int position, bool isFirst)
    {
        var after = text[(position + 1)..];
        var end = after.IndexOfAnyExceptInRange('0', '9');
        var digitsAfter = end < 0 ? after.Length : end;
        var fitsBefore = !isFirst || position is >= 1 and <= 3;
        return fitsBefore && text[0] != '0' && digitsAfter == 3;
    }
}
