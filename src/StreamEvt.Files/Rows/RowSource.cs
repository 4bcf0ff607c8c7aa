using System.Runtime.CompilerServices;

namespace StreamEvt.Files.Rows;

/// <summary>The rows of a table as cells of text, whatever holds it. Reading a row allocates nothing.</summary>
internal abstract class RowSource(string file) : IDisposable
{
    public const int MostColumns = 100_000;

    private (int Start, int Length)[] cells = new (int, int)[16];
    private int used;

    public string File => file;

    /// <summary>The number of the current row's line, from 1.</summary>
    public int Line { get; protected set; }

    public int Count { get; private set; }

    /// <summary>Why the current row could not be cut into cells, or null.</summary>
    public string? Fault { get; protected set; }

    /// <summary>The columns that will be read, for formats that can skip the rest; null for all.</summary>
    public HashSet<int>? Wanted { get; set; }

    protected char[] Text { get; set; } = new char[256];

    /// <summary>A cell, trimmed; empty beyond the end of the row.</summary>
    public ReadOnlySpan<char> this[int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (uint)column < (uint)Count ? Text.AsSpan(cells[column].Start, cells[column].Length) : default;
    }

    /// <summary>Moves to the next row, if one is at hand.</summary>
    public abstract bool Next();

    /// <summary>Waits for more rows. False when there will be none.</summary>
    public abstract bool Fill();

    public abstract void Dispose();

    public string[] ToArray() => [.. Enumerable.Range(0, Count).Select(column => this[column].ToString())];

    /// <summary>Takes each cell from another place, or from none for -1. A row of the wrong length loses them all.</summary>
    public void Rearrange(int[] places, int expectedCells)
    {
        var before = cells[..Count];
        Count = 0;
        if (before.Length < expectedCells || before.Skip(expectedCells).Any(cell => cell.Length > 0))
        {
            Fault = $"the row has {Show.Count(before.Length, "cell")}, and the table has {expectedCells}";
            return;
        }

        foreach (var place in places)
        {
            var (start, length) = place < 0 ? default : before[place];
            AddCell(start, start + length);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void Clear()
    {
        Count = 0;
        used = 0;
        Fault = null;
    }

    /// <summary>Starts a row whose cells lie in a text already.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void StartRowIn(char[] text)
    {
        Clear();

        // Storing a reference costs more than comparing one, and the buffer seldom changes.
        if (Text != text)
        {
            Text = text;
        }
    }

    /// <summary>Where a cell starts in <see cref="Text"/>.</summary>
    protected int StartOf(int column) => cells[column].Start;

    /// <summary>Drops the cells from a column on, since they are out of place.</summary>
    protected void CutOff(int column, string? fault)
    {
        Count = column;
        Fault = fault;
    }

    /// <summary>Adds a cell that lies in <see cref="Text"/> already.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void AddCell(int start, int end)
    {
        var text = Text;
        while (start < end && text[start] <= ' ')
        {
            start++;
        }

        while (end > start && text[end - 1] <= ' ')
        {
            end--;
        }

        if (Count == cells.Length)
        {
            Grow();
        }

        cells[Count] = (start, end - start);
        Count++;
    }

    /// <summary>Fills the row with empty cells, which the caller may then point into <see cref="Text"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected Span<(int Start, int Length)> AddEmptyCells(int count)
    {
        while (cells.Length < count)
        {
            Count = cells.Length;
            Grow();
        }

        Count = count;
        var empty = cells.AsSpan(0, count);
        foreach (ref var cell in empty)
        {
            cell = default;
        }

        return empty;
    }

    /// <summary>Copies a cell into the row, at a column that may lie beyond its end.</summary>
    protected void SetCell(int column, ReadOnlySpan<char> value)
    {
        value = value.Trim();
        if (used + value.Length > Text.Length)
        {
            Text = [.. Text, .. new char[Text.Length + value.Length]];
        }

        while (Count <= column)
        {
            AddCell(0, 0);
        }

        value.CopyTo(Text.AsSpan(used));
        cells[column] = (used, value.Length);
        used += value.Length;
    }

    private void Grow()
    {
        if (Count >= MostColumns)
        {
            throw new InputException(file, Line, $"the row has more than {MostColumns:N0} columns.");
        }

        Array.Resize(ref cells, Math.Min(2 * Count, MostColumns));
    }
}
