namespace StreamEvt.Files.Rows;

/// <summary>A row that was read ahead to find the layout. <c>Text</c> is its line, or its cells joined.</summary>
internal sealed record SampleRow(int Line, string[] Cells, string Text, string? Fault = null)
{
    public bool IsComment => Cells is [['#' or '%', ..] first, ..] && !Files.Cells.Numbers.IsMissing(first);

    /// <summary>Whether it is neither blank nor a comment.</summary>
    public bool HasContent => Width > 0 && !IsComment;

    /// <summary>The number of cells, less the empty ones at the end.</summary>
    public int Width { get; } = WidthOf(Cells);

    public string this[int column] => column < Cells.Length ? Cells[column] : "";

    public static int WidthOf(string[] cells) => Array.FindLastIndex(cells, cell => cell.Length > 0) + 1;
}

/// <summary>Plays rows that were read ahead.</summary>
internal sealed class SampleRows(IEnumerable<SampleRow> rows, string file) : RowSource(file)
{
    private readonly IEnumerator<SampleRow> source = rows.GetEnumerator();

    public override bool Next()
    {
        if (!source.MoveNext())
        {
            return false;
        }

        Clear();
        Line = source.Current.Line;
        Fault = source.Current.Fault;
        foreach (var (column, cell) in source.Current.Cells.Index())
        {
            SetCell(column, cell);
        }

        return true;
    }

    public override bool Fill() => false;

    public override void Dispose() => source.Dispose();
}
