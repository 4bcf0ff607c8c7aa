namespace StreamEvt.Cli;

/// <summary>A column of a <see cref="Table"/>, and the width at which it is set.</summary>
internal sealed record Column
{
    public Column(string heading, IReadOnlyList<string> cells)
    {
        Heading = heading.TrimStart('<');
        HoldsWords = heading.StartsWith('<');
        Cells = cells;
        WidestCell = cells.Select(cell => cell.Length).DefaultIfEmpty().Max();
        Width = Math.Max(WidestCell, Heading.Length);
    }

    public string Heading { get; }

    public bool HoldsWords { get; }

    public IReadOnlyList<string> Cells { get; }

    public int Width { get; init; }

    public bool IsEmpty => Cells.Count > 0 && WidestCell == 0;

    private int WidestCell { get; }

    /// <summary>With the heading on two lines, if that saves room.</summary>
    public Column Narrowed()
    {
        var cuts = Enumerable.Range(0, Heading.Length).Where(place => Heading[place] == ' ');
        var widths = cuts.Select(cut => Math.Max(cut, Heading.Length - cut - 1)).Append(Heading.Length);
        return AtMost(Math.Max(WidestCell, widths.Min()));
    }

    public Column AtMost(int width) => this with { Width = Math.Min(Width, width) };

    public string Align(string text) => HoldsWords ? text.PadRight(Width) : text.PadLeft(Width);
}
