namespace StreamEvt.Cli;

/// <summary>
/// An aligned table of plain text. A heading that starts with &lt; marks a column of words; the rest are set to the
/// right.
/// </summary>
internal sealed class Table(params string[] headings)
{
    private readonly List<string[]> rows =
    [
        [.. headings.Select(heading => heading.TrimStart('<'))],
    ];

    public void Add(params string[] cells) => rows.Add([.. cells.Select(Show.Text)]);

    public void WriteTo(TextWriter output)
    {
        if (output is SectionWriter page)
        {
            page.Section.Add(new Reports.TextTable(headings, rows[1..]));
            return;
        }

        var widths = headings.Select((_, column) => rows.Max(row => row[column].Length)).ToArray();
        string Align(string cell, int column) =>
            headings[column].StartsWith('<') ? cell.PadRight(widths[column]) : cell.PadLeft(widths[column]);

        foreach (var row in rows.Where(row => row.Any(cell => cell.Length > 0)))
        {
            output.WriteLine($"  {string.Join("  ", row.Select(Align))}".TrimEnd());
        }
    }
}
