using System.Globalization;
using System.Runtime.CompilerServices;

namespace StreamEvt.Files.Cells;

/// <summary>Reads numbers as people and spreadsheets write them.</summary>
internal static class Numbers
{
    private const int LongestNumber = 400;

    private static readonly double[] Powers = [.. Enumerable.Range(0, 20).Select(power => Math.Pow(10, power))];

    private static readonly HashSet<string> MissingWords = new(
        "na n/a nan -nan +nan null none nil nd n.d. n.a. missing m . - -- --- ? – — #n/a #na #value! #div/0! #num! #nv <na> nat inf -inf +inf infinity -infinity +infinity ∞ -∞ \\n".Split(
            ' '
        ),
        StringComparer.OrdinalIgnoreCase
    );

    public static bool IsMissing(ReadOnlySpan<char> text) =>
        text.IsEmpty || MissingWords.GetAlternateLookup<ReadOnlySpan<char>>().Contains(text);

    public static bool IsNumber(string text) => TryParse(text, '.', out _) || TryParse(text, ',', out _);

    [MethodImpl(HotPath.Options)]
    public static bool TryParse(ReadOnlySpan<char> text, char mark, out double value)
    {
        // Digits that fit 53 bits, over a power of ten, give the correctly rounded value (Clinger 1990).
        var (digits, point, start) = (0UL, -1, text.Length > 0 && text[0] == '-' ? 1 : 0);
        var i = start;
        for (; i < text.Length && i < 19; i++)
        {
            var digit = (uint)(text[i] - '0');
            if (digit <= 9)
            {
                digits = digits * 10 + digit;
            }
            else if (text[i] == mark && point < 0)
            {
                point = i;
            }
            else
            {
                break;
            }
        }

        if (i < text.Length || digits > 1UL << 53 || i - start == (point < 0 ? 0 : 1))
        {
            return TryParsePlain(text, mark, out value);
        }

        value = (start == 0 ? (long)digits : -(long)digits) / Powers[point < 0 ? 0 : i - point - 1];
        return true;
    }

    /// <summary>The reference for <see cref="TryParse"/>, which also takes groups of thousands, currency and percent signs, and brackets for a loss.</summary>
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

        var sign = text is ['(', .., ')'] ? -1 : 1;
        text = Bare(sign < 0 ? text[1..^1] : text);
        if (text is ['-' or '−' or '+', ..])
        {
            sign *= text[0] == '+' ? 1 : -1;
        }

        text = text is ['-' or '−' or '+', ..] ? Bare(text[1..]) : text;
        var factor =
            text is [.., >= '0' and <= '9', 'K' or 'M' or 'B'] && text.Contains(mark)
                ? text[^1] == 'K'
                    ? 1e3
                    : text[^1] == 'M'
                        ? 1e6
                        : 1e9
                : 1;
        text = factor > 1 ? text[..^1] : text;

        Span<char> plain = stackalloc char[text.Length];
        var (length, inWhole) = (0, true);
        for (var i = 0; i < text.Length; i++)
        {
            // A group mark stands after one to three digits that are no leading zero, and before exactly three.
            var isGroup =
                inWhole && text[i] != mark && text[i] is ',' or '.' or ' ' or '\'' or '’' or '\u00A0' or '\u202F';
            if (
                isGroup
                && (
                    i == 0
                    || text[0] == '0'
                    || (length == i && i > 3)
                    || (
                        text[(i + 1)..].IndexOfAnyExceptInRange('0', '9') is var run
                        && (run < 0 ? text.Length - i - 1 : run) != 3
                    )
                )
            )
            {
                return false;
            }

            if (isGroup)
            {
                continue;
            }

            inWhole &= char.IsAsciiDigit(text[i]);
            if (text[i] != mark && text[i] == '.')
            {
                return false;
            }

            plain[length++] =
                text[i] == mark ? '.'
                : text[i] is 'D' or 'd' ? 'e'
                : text[i] == '−' ? '-'
                : text[i];
        }

        var parsed = double.TryParse(
            plain[..length],
            NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent,
            CultureInfo.InvariantCulture,
            out value
        );
        value *= sign * factor;
        return parsed;
    }

    /// <summary>The mark that some cells can only be read with; null if none tells.</summary>
    public static char? Evidence(IEnumerable<string> cells)
    {
        var balance = cells.Sum(cell => (TryParse(cell, '.', out _) ? 1 : 0) - (TryParse(cell, ',', out _) ? 1 : 0));
        return balance == 0 ? null
            : balance > 0 ? '.'
            : ',';
    }

    private static ReadOnlySpan<char> Bare(ReadOnlySpan<char> text) => text.Trim("$€£¥₹%\u00A0\u202F ");
}
