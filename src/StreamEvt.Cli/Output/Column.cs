using System.Text;

namespace StreamEvt.Cli;

/// <summary>A column of a <see cref="Table"/>, and the width at which it is set.</summary>
internal sealed record Column
{
    public Column(string heading, IReadOnlyList<string> cells)
    {
        Heading = heading.TrimStart('<');
        HoldsWords = heading.StartsWith('<');
        Cells = cells;
        WidestCell = cells.Count == 0 ? 0 : cells.Max(cell => cell.Length);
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
        var narrowest = Heading.Length;
        for (var cut = Heading.IndexOf(' '); cut >= 0; cut = Heading.IndexOf(' ', cut + 1))
        {
            narrowest = Math.Min(narrowest, Math.Max(cut, Heading.Length - cut - 1));
        }

        return AtMost(Math.Max(WidestCell, narrowest));
    }

    public Column AtMost(int width) => this with { Width = Math.Min(Width, width) };

    public void Append(StringBuilder line, string text)
    {
        var padding = Width - text.Length;
        line.Append(' ', HoldsWords ? 0 : padding).Append(text).Append(' ', HoldsWords ? padding : 0);
    }
}
