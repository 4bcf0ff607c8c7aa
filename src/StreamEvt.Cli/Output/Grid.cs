using System.Text;

namespace StreamEvt.Cli;

/// <summary>Columns side by side, within the width of the screen.</summary>
/// <param name="Columns">Each wraps its heading and its cells at its own width.</param>
/// <param name="Gap">The spaces between two columns.</param>
/// <param name="Remarks">A last column that has no room, and whose cells go below their rows.</param>
internal sealed record Grid(Column[] Columns, int Gap = 2, Column? Remarks = null)
{
    private const string Indent = "  ";
    private const string RemarkIndent = "        ";
    private const int LeastWrappedWidth = 20;

    private int Spare => Screen.Width - Indent.Length - Columns.Sum(column => column.Width + Gap) + Gap;

    /// <summary>The plainest layout that fits; null if none does.</summary>
    public static Grid? Fitting(Column[] columns, bool mayBeTight)
    {
        var tight = mayBeTight ? Layouts(columns).Select(grid => grid with { Gap = 1 }) : [];
        return Layouts(columns).Concat(tight).FirstOrDefault(grid => grid.Spare >= 0);
    }

    /// <summary>Where nothing else fits, as with a very long key, the widest cells are wrapped.</summary>
    public static Grid Squeezed(Column[] columns)
    {
        if (Fitting(columns, mayBeTight: true) is { } fitting)
        {
            return fitting;
        }

        var narrow = Array.ConvertAll(columns, column => column.Narrowed());
        while (new Grid(narrow).Spare < 0)
        {
            var widest = narrow.Index().MaxBy(column => column.Item.Width).Index;
            narrow[widest] = narrow[widest] with { Width = narrow[widest].Width - 1 };
        }

        return new(narrow);
    }

    public void WriteTo(TextWriter output)
    {
        WriteRow(output, Array.ConvertAll(Columns, column => column.Heading), isHeading: true);
        for (var row = 0; row < (Columns is [var first, ..] ? first.Cells.Count : 0); row++)
        {
            WriteRow(output, Array.ConvertAll(Columns, column => column.Cells[row]), isHeading: false);
            WriteRemark(output, Remarks?.Cells[row] ?? "");
        }
    }

    private static IEnumerable<Grid> Layouts(Column[] columns)
    {
        var whole = Narrowings(columns);
        if (columns is not [_, .., { HoldsWords: true } last])
        {
            return whole.Select(narrow => new Grid(narrow));
        }

        var wrapped = whole
            .Select(narrow => narrow[..^1].Append(last with { Width = narrow[^1].Width + new Grid(narrow).Spare }))
            .Select(narrow => new Grid([.. narrow]))
            .Where(grid => grid.Columns[^1].Width >= LeastWrappedWidth);

        // A short cell under a heading of its own is a figure, and stays in its row.
        var isRemark = last.Heading is "" || last.Width >= LeastWrappedWidth;
        var below = isRemark ? Narrowings(columns[..^1]).Select(narrow => new Grid(narrow, Remarks: last)) : [];
        return whole.Select(narrow => new Grid(narrow)).Concat(wrapped).Concat(below);
    }

    /// <summary>The columns as they are, and then with one more heading on two lines each time, the widest first.</summary>
    private static IEnumerable<Column[]> Narrowings(Column[] columns)
    {
        yield return columns;
        var narrow = columns.Select(column => column.Narrowed()).Index();
        foreach (var (place, column) in narrow.OrderBy(one => one.Item.Width - columns[one.Index].Width).ToList())
        {
            columns = [.. columns[..place], column, .. columns[(place + 1)..]];
            yield return columns;
        }
    }

    /// <summary>Wrapped headings end on the same line, and wrapped cells start on it.</summary>
    private void WriteRow(TextWriter output, string[] texts, bool isHeading)
    {
        List<string>[] wrapped = [.. texts.Select((text, place) => Screen.Wrap(text, Columns[place].Width))];
        var height = wrapped.Select(lines => lines.Count).DefaultIfEmpty().Max();
        var text = new StringBuilder(Screen.Width);
        for (var line = 0; line < height; line++)
        {
            text.Clear().Append(Indent);
            for (var place = 0; place < Columns.Length; place++)
            {
                var lines = wrapped[place];
                Columns[place]
                    .Append(text, lines.ElementAtOrDefault(isHeading ? line - height + lines.Count : line) ?? "");
                text.Append(' ', Gap);
            }

            output.WriteLine(text.ToString().TrimEnd());
        }
    }

    private void WriteRemark(TextWriter output, string cell)
    {
        var text = cell is "" || Remarks?.Heading is null or "" ? cell : $"{Remarks.Heading}: {cell}";
        Screen.Wrap(text, Screen.Width - RemarkIndent.Length).ForEach(line => output.WriteLine(RemarkIndent + line));
    }
}
