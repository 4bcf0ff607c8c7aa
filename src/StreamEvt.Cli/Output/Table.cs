namespace StreamEvt.Cli;

/// <summary>
/// An aligned table of plain text that fits the screen. A heading that starts with &lt; marks a column of words; the
/// rest are set to the right.
/// </summary>
internal sealed class Table(params string[] headings)
{
    private const int WidestKey = 30;

    private readonly List<string[]> rows = [];

    /// <summary>How many first columns name a row. A table that is too wide is cut in parts, and each repeats those.</summary>
    public int Keys { get; init; } = 1;

    public void Add(params string[] cells) => rows.Add([.. cells.Select(Show.Text)]);

    public void WriteTo(TextWriter output)
    {
        if (output is SectionWriter page)
        {
            page.Section.Add(new Reports.TextTable(headings, rows));
            return;
        }

        var columns = headings.Select((heading, place) => new Column(heading, rows.ConvertAll(row => row[place])));
        foreach (var (i, part) in Parts([.. columns.Where(column => !column.IsEmpty)]).Index())
        {
            if (i > 0)
            {
                output.WriteLine();
            }

            part.WriteTo(output);
        }
    }

    private IEnumerable<Grid> Parts(Column[] columns)
    {
        if (Grid.Fitting(columns, mayBeTight: true) is { } whole)
        {
            yield return whole;
            yield break;
        }

        // A long name is wrapped, so that it does not push the figures out.
        columns = [.. columns.Select((column, i) => i < Keys ? column.AtMost(WidestKey) : column)];
        if (columns.Length <= Keys || Grid.Fitting(columns, mayBeTight: true) is not null)
        {
            yield return Grid.Squeezed(columns);
            yield break;
        }

        var keys = columns[..Keys];
        var rest = columns[Keys..];
        while (rest.Length > 0)
        {
            var taken = rest.Length;
            while (taken > 1 && Grid.Fitting([.. keys, .. rest[..taken]], mayBeTight: false) is null)
            {
                taken--;
            }

            yield return Grid.Squeezed([.. keys, .. rest[..taken]]);
            rest = rest[taken..];
        }
    }
}
