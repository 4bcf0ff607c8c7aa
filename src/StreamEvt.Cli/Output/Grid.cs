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
        var layouts = Layouts(columns).ToList();
        var tight = mayBeTight ? layouts.Select(grid => grid with { Gap = 1 }) : [];
        return layouts.Concat(tight).FirstOrDefault(grid => grid.Spare >= 0);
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

    public IEnumerable<string> Lines()
    {
        foreach (var line in Row(column => column.Heading, isHeading: true))
        {
            yield return line;
        }

        for (var row = 0; row < (Columns is [var first, ..] ? first.Cells.Count : 0); row++)
        {
            foreach (var line in Row(column => column.Cells[row], isHeading: false).Concat(Remark(row)))
            {
                yield return line;
            }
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
        return [.. whole.Select(narrow => new Grid(narrow)), .. wrapped, .. below];
    }

    /// <summary>The columns as they are, and then with one more heading on two lines each time, the widest first.</summary>
    private static List<Column[]> Narrowings(Column[] columns)
    {
        List<Column[]> steps = [columns];
        foreach (var (place, column) in columns.Index().OrderBy(one => one.Item.Narrowed().Width - one.Item.Width))
        {
            steps.Add([.. steps[^1][..place], column.Narrowed(), .. steps[^1][(place + 1)..]]);
        }

        return steps;
    }

    /// <summary>Headings end on the same line, and cells start on it.</summary>
    private IEnumerable<string> Row(Func<Column, string> textOf, bool isHeading)
    {
        var texts = Array.ConvertAll(Columns, column => Screen.Wrap(textOf(column), column.Width));
        var height = texts.Select(lines => lines.Count).DefaultIfEmpty().Max();
        for (var line = 0; line < height; line++)
        {
            var parts = texts.Select(lines => lines.ElementAtOrDefault(isHeading ? line - height + lines.Count : line));
            var cells = Columns.Zip(parts, (column, part) => column.Align(part ?? ""));
            yield return (Indent + string.Join(new string(' ', Gap), cells)).TrimEnd();
        }
    }

    private IEnumerable<string> Remark(int row)
    {
        if (Remarks?.Cells[row] is not { Length: > 0 } cell)
        {
            return [];
        }

        var text = Remarks.Heading is "" ? cell : $"{Remarks.Heading}: {cell}";
        return Screen.Wrap(text, Screen.Width - RemarkIndent.Length).Select(line => RemarkIndent + line);
    }
}
