using StreamEvt.Files.Cells;
using StreamEvt.Files.Containers;
using StreamEvt.Files.Rows;

namespace StreamEvt.Files;

/// <summary>
/// A file of positions, in any form that <see cref="ReadingFile"/> reads. It has the columns <c>key</c> and either
/// <c>weight</c> or <c>quantity</c>; others are passed over. Rows of one key add up.
/// </summary>
public static class PortfolioFile
{
    /// <summary>The portfolio, named after the file without its extension.</summary>
    /// <exception cref="InputException">The file is no such table, or a row is bad: without it the risk would be wrong.</exception>
    public static Portfolio Read(string path) => SideTable.Read(path, new(), container => Read(path, container));

    private static Portfolio Read(string path, Container container)
    {
        using var sample = new SampleRows(container.Sample, path);
        List<SampleRow> rows = [.. RowsOf(sample, path), .. RowsOf(container.Rows, path)];
        var columns = new Columns(container.Names ?? rows.FirstOrDefault()?.Cells ?? []);
        rows = container.Names is null ? rows[1..] : rows;
        var usualMark = container.Separator == ';' ? ',' : '.';
        var mark = Numbers.Evidence(rows.Select(row => row[columns.Size])) ?? usualMark;
        var positions = new Dictionary<string, double>();
        foreach (var row in rows)
        {
            var size = columns.SizeOf(row, mark);
            if (columns.FaultOf(row, size) is { } fault)
            {
                throw new InputException(path, row.Line, $"{fault}.");
            }

            positions[row[columns.Key]] = positions.GetValueOrDefault(row[columns.Key]) + size;
        }

        try
        {
            return new(Path.GetFileNameWithoutExtension(path), columns.Sizing, positions);
        }
        catch (ArgumentException error)
        {
            throw new InputException(path, 0, error.Message, error);
        }
    }

    private static IEnumerable<SampleRow> RowsOf(RowSource source, string path)
    {
        do
        {
            while (source.Next())
            {
                if (source.Fault is { } fault)
                {
                    throw new InputException(path, source.Line, $"{fault}.");
                }

                if (new SampleRow(source.Line, source.ToArray(), "") is { HasContent: true } row)
                {
                    yield return row;
                }
            }
        } while (source.Fill());
    }

    private sealed class Columns
    {
        private readonly string[] names;

        /// <exception cref="FormatException">The names are not those of a portfolio.</exception>
        public Columns(string[] names)
        {
            this.names = names;
            Key = new[] { Find("key"), Find("symbol"), Find("ticker") }.FirstOrDefault(column => column >= 0, -1);
            var weight = Find("weight");
            var quantity = Find("quantity");
            var hasOneSize = (weight >= 0) != (quantity >= 0);
            if (Key < 0 || !hasOneSize)
            {
                var found = InputException.Quote(string.Join(", ", names));
                throw new FormatException(
                    $"a portfolio needs the columns key and either weight or quantity, and the first row is {found}."
                );
            }

            Size = Math.Max(weight, quantity);
            Sizing = weight >= 0 ? Sizing.Weight : Sizing.Quantity;
        }

        public int Key { get; }

        public int Size { get; }

        public Sizing Sizing { get; }

        /// <summary>NaN for text that is no number.</summary>
        public double SizeOf(SampleRow row, char mark)
        {
            var isInPercent = row[Size].Contains('%') || names[Size].Contains('%');
            return Numbers.TryParse(row[Size], mark, out var size) ? size / (isInPercent ? 100 : 1) : double.NaN;
        }

        public string? FaultOf(SampleRow row, double size) =>
            row switch
            {
                _ when row.Width > names.Length => "the row has more cells than there are columns",
                _ when row[Key] is "" => "there is no key",
                _ when row[Size] is "" => $"there is no {Names.Of(Sizing)}",
                _ when !double.IsFinite(size) =>
                    $"the {Names.Of(Sizing)} {InputException.Quote(row[Size])} is not a number",
                _ => null,
            };

        private int Find(string name) =>
            Array.FindIndex(names, written =>
                written.Split('(', '[', '%')[0].Trim().Equals(name, StringComparison.OrdinalIgnoreCase)
            );
    }
}
