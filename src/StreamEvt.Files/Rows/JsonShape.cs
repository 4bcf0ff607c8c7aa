using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Text;

namespace StreamEvt.Files.Rows;

/// <summary>
/// The text around the values of a line of JSON. A line with the same text around other plain values is valid too, and
/// has the same fields, so it need not be parsed. This is the fast twin of the parser in <see cref="JsonRows"/>.
/// </summary>
internal sealed class JsonShape
{
    private static readonly SearchValues<char> EndsOfPlainText = SearchValues.Create([
        '"',
        '\\',
        .. Enumerable.Range(0, ' ').Select(control => (char)control),
    ]);

    private readonly (Literal Lead, int Column)[] fields;
    private readonly Literal ending;

    /// <param name="line">A valid line.</param>
    /// <param name="values">Where its values lie, in order. None is an array.</param>
    public JsonShape(ReadOnlySpan<byte> line, List<Place> values)
    {
        fields = new (Literal, int)[values.Count];
        var position = 0;
        foreach (var (i, value) in values.Index())
        {
            fields[i] = (new(Encoding.UTF8.GetString(line[position..value.Start])), value.Column);
            position = value.End;
        }

        ending = new(Encoding.UTF8.GetString(line[position..]));
    }

    /// <summary>Finds the cell of each field that has a column. False if the line has another shape, or an escape.</summary>
    /// <param name="text">Holds the line. What follows it is looked at, but never decides.</param>
    /// <param name="position">Where the line starts.</param>
    /// <param name="end">Where it ends.</param>
    /// <param name="cells">The cells, by column.</param>
    [MethodImpl(HotPath.Options)]
    public bool TryCut(ReadOnlySpan<char> text, int position, int end, Span<(int Start, int Length)> cells)
    {
        foreach (ref readonly var field in fields.AsSpan())
        {
            if (!field.Lead.Starts(text[position..]))
            {
                return false;
            }

            position += field.Lead.Length;
            var length = MeasureValue(text[position..], out var cell);
            if (length == 0)
            {
                return false;
            }

            if (field.Column >= 0)
            {
                cells[field.Column] = (position + cell.Start, cell.Length);
            }

            position += length;
        }

        return position + ending.Length == end && ending.Starts(text[position..]);
    }

    /// <summary>The length of the plain value that the text starts with, or 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int MeasureValue(ReadOnlySpan<char> text, out (int Start, int Length) cell)
    {
        if (text is ['"', .. var rest])
        {
            cell = (1, FindEndOfPlainText(rest));
            var isClosed = cell.Length >= 0 && rest[cell.Length] == '"';
            return isClosed && IsTrimmed(rest[..cell.Length]) ? cell.Length + 2 : 0;
        }

        var length = text is [<= '9', ..] ? MeasureNumber(text) : MeasureWord(text);
        cell = (0, text is ['n', ..] ? 0 : length);
        return length;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int FindEndOfPlainText(ReadOnlySpan<char> text)
    {
        if (Vector256.IsHardwareAccelerated && text.Length >= NearSearch.Width)
        {
            var near = NearSearch.Narrow(text);
            var isQuote = Vector256.Equals(near, Vector256.Create((byte)'"'));
            var isEscape = Vector256.Equals(near, Vector256.Create((byte)'\\'));
            var isControl = Vector256.LessThan(near, Vector256.Create((byte)' '));
            if ((isQuote | isEscape | isControl).ExtractMostSignificantBits() is not 0 and var ends)
            {
                return BitOperations.TrailingZeroCount(ends);
            }
        }

        return text.IndexOfAny(EndsOfPlainText);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsTrimmed(ReadOnlySpan<char> text) =>
        text.IsEmpty || !(char.IsWhiteSpace(text[0]) || char.IsWhiteSpace(text[^1]));

    private static int MeasureWord(ReadOnlySpan<char> text) =>
        text switch
        {
            ['n', 'u', 'l', 'l', ..] or ['t', 'r', 'u', 'e', ..] => 4,
            ['f', 'a', 'l', 's', 'e', ..] => 5,
            _ => 0,
        };

    /// <summary>By the grammar of RFC 8259: each part has digits, and the whole part no leading zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int MeasureNumber(ReadOnlySpan<char> text)
    {
        var start = text[0] == '-' ? 1 : 0;
        var end = At(text, start) == '0' ? start + 1 : SkipDigits(text, start);
        if (end > start && At(text, end) == '.')
        {
            start = end + 1;
            end = SkipDigits(text, start);
        }

        if (end > start && At(text, end) is 'e' or 'E')
        {
            start = At(text, end + 1) is '+' or '-' ? end + 2 : end + 1;
            end = SkipDigits(text, start);
        }

        return end > start ? end : 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int SkipDigits(ReadOnlySpan<char> text, int position)
    {
        while (char.IsAsciiDigit(At(text, position)))
        {
            position++;
        }

        return position;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static char At(ReadOnlySpan<char> text, int position) =>
        (uint)position < (uint)text.Length ? text[position] : '\0';

    /// <summary>The bytes of a value, with its quotes, and its column or -1.</summary>
    internal readonly record struct Place(int Start, int End, int Column);
}
