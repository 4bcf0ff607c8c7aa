using System.Numerics;
using System.Runtime.CompilerServices;

namespace StreamEvt.Files.Rows;

/// <summary>
/// Rows of separated text, where a space as the separator stands for any run of blanks. A row is one line, so a
/// stray quote spoils that row and not the rest of the file, as it would with a CSV library.
/// </summary>
internal sealed class DelimitedRows(TextLines? lines, char separator, string file) : RowSource(file)
{
    private const int BlanksBeforeARemark = 2;

    /// <summary>Where the columns stand, if blanks align them.</summary>
    public AlignedColumns? Aligned { get; init; }

    /// <summary>Cuts one line that stands alone.</summary>
    public static (string[] Cells, string? Fault) Split(string line, char separator, string file)
    {
        using var rows = new DelimitedRows(null, separator, file);
        var cells = rows.Split(line, 0);
        return (cells, rows.Fault);
    }

    [MethodImpl(HotPath.Options)]
    public override bool Next()
    {
        if (lines is null || !lines.Next())
        {
            return false;
        }

        Line = lines.Line;
        if (!TrySplitUnquoted(lines.Buffer, lines.Start, lines.End))
        {
            Split(lines.Buffer, lines.Start, lines.End);
        }

        if (Aligned is not null)
        {
            RefuseGap(Aligned, lines.Start, lines.End);
        }

        return true;
    }

    public override bool Fill() => lines?.Fill() ?? false;

    public override void Dispose() => lines?.Dispose();

    /// <summary>Cuts a line that is not the current one.</summary>
    public string[] Split(string line, int number)
    {
        Line = number;
        Split(line.ToCharArray(), 0, line.Length);
        if (Aligned is not null)
        {
            RefuseGap(Aligned, 0, line.Length);
        }

        return ToArray();
    }

    /// <summary>A blank cell and a further one at the end leave the count right, and the cells between them shifted.</summary>
    [MethodImpl(HotPath.Options)]
    private void RefuseGap(AlignedColumns aligned, int start, int end)
    {
        if (Count > aligned.Count && EndsInRemark(aligned, start))
        {
            CutOff(aligned.Count, fault: null);
            return;
        }

        var overhangs = Count == aligned.Count && StartOf(Count - 1) - start > aligned.End;
        if (overhangs && aligned.FindGap(Text.AsSpan(start..end)) is >= 0 and var column)
        {
            CutOff(column, $"column {column + 1} is blank, and a further cell follows the last column");
        }
    }

    /// <summary>Words that stand well clear of a whole row, such as Provisional, have moved no cell.</summary>
    private bool EndsInRemark(AlignedColumns aligned, int start)
    {
        var last = aligned.Count - 1;
        var isClear = StartOf(last + 1) - StartOf(last) - this[last].Length >= BlanksBeforeARemark;
        var isRemark = char.IsLetter(this[last + 1] is [var first, ..] ? first : ' ') && this[last] is [<= '9', ..];
        return isClear
            && isRemark
            && Fault is null
            && Enumerable.Range(0, aligned.Count).All(column => aligned.Holds(column, StartOf(column) - start));
    }

    /// <summary>The fast twin of <see cref="Split(char[], int, int)"/>, which finds many separators at once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TrySplitUnquoted(char[] text, int start, int end)
    {
        if (separator == ' ' || !NearSearch.CanFind(text, end, separator))
        {
            return false;
        }

        StartRowIn(text);
        for (var block = start; block < end; block += NearSearch.Width)
        {
            // Each turn clears the lowest bit.
            for (var found = NearSearch.Find(text, block, separator, '"'); found != 0; found &= found - 1)
            {
                var position = block + BitOperations.TrailingZeroCount(found);
                if (position >= end)
                {
                    break;
                }

                if (text[position] == '"')
                {
                    return false;
                }

                AddCell(start, position);
                start = position + 1;
            }
        }

        AddCell(start, end);
        return true;
    }

    [MethodImpl(HotPath.Options)]
    private void Split(char[] text, int start, int end)
    {
        StartRowIn(text);
        var isByBlanks = separator == ' ';
        var otherSeparator = isByBlanks ? '\t' : separator;
        while (true)
        {
            while (start < end && (text[start] == ' ' || (isByBlanks && text[start] == '\t')))
            {
                start++;
            }

            if (start == end && isByBlanks)
            {
                return;
            }

            var quoted = start < end && text[start] == '"';
            if (quoted)
            {
                start = AddQuoted(text, start + 1, end);
            }

            var length = NearSearch.IndexOfAny(text, start, end, separator, otherSeparator);
            var cellEnd = length < 0 ? end : start + length;
            if (!quoted)
            {
                AddCell(start, cellEnd);
            }
            else if (!text.AsSpan(start, cellEnd - start).IsWhiteSpace())
            {
                Fault = "text follows a closing quote";
            }

            if (length < 0)
            {
                return;
            }

            start = cellEnd + 1;
        }
    }

    /// <summary>Undoes doubled quotes in place, and returns the position after the closing one.</summary>
    private int AddQuoted(char[] text, int start, int end)
    {
        var written = start;
        for (var i = start; i < end; i++)
        {
            if (text[i] == '"')
            {
                i++;
                var isDoubled = i < end && text[i] == '"';
                if (!isDoubled)
                {
                    AddCell(start, written);
                    return i;
                }
            }

            text[written] = text[i];
            written++;
        }

        AddCell(start, written);
        Fault = "a quote is never closed";
        return end;
    }
}
