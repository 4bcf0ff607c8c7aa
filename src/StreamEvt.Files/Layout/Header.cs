using StreamEvt.Files.Cells;
using StreamEvt.Files.Containers;
using StreamEvt.Files.Rows;

namespace StreamEvt.Files.Layout;

/// <summary>Where the table of a sample starts, what stands above it, and what its columns are called.</summary>
internal sealed class Header
{
    private const int MostColumnsListed = 60;
    private const int CellsJudged = 200;
    private const int MostWordsAmongNumbers = 3;

    private readonly List<SampleRow> nameRows;
    private readonly HashSet<string> knownNames;

    public Header(Container container, string file, IReadOnlyList<string> earlierNames)
    {
        var sample = container.Sample;
        var body = new TableBody(container, file);
        var start = container.Names is null ? body.FindStart(sample) : 0;
        var above = new NameRows(body, sample.Take(start), container.Separator);
        var inherited = earlierNames.Count == body.Width ? earlierNames : null;
        var names = container.Names ?? above.QualifiedNames() ?? inherited;

        nameRows = above.Rows;
        Width = Math.Max(body.Width, above.Chosen?.Width ?? 0);
        HasNames = names is not null;
        Names = [.. Columns.Select(column => names?.ElementAtOrDefault(column) ?? "")];
        Line = above.Chosen?.Line ?? 0;
        Preamble = [.. sample.Take(start).Select(row => row.Text)];
        TitleLines =
        [
            .. sample
                .Take(start)
                .Where(row => row.Text.Any(char.IsLetter) && !nameRows.Exists(names => names.Line == row.Line))
                .Select(row => row.Text),
        ];
        DatedRowsAbove = [.. sample.Take(start).Where(IsDatedRow).Select(row => row.Line)];
        UnfitNames = HasNames ? null : FindUnfitNames(sample.Take(start), container.Separator);
        Rows = sample[start..];
        NamesAsWritten = above.Chosen?.Cells ?? [.. inherited ?? []];
        knownNames = new(NamesAsWritten.Where(name => name.Length > 0), StringComparer.OrdinalIgnoreCase);
        Data = Rows.FindAll(row => row.HasContent && row.Fault is null && row.Line <= body.LastLine);
        Kinds =
        [
            .. Columns.Select(column => column < body.Width ? KindOf(column, body.Kinds[column]) : CellKind.Empty),
        ];
    }

    public int Width { get; }

    public IEnumerable<int> Columns => Enumerable.Range(0, Width);

    public CellKind[] Kinds { get; }

    public bool HasNames { get; }

    /// <summary>Empty for a column with no name.</summary>
    public string[] Names { get; }

    /// <summary>The row of names, before repeated ones are told apart; empty where there is none.</summary>
    public string[] NamesAsWritten { get; }

    /// <summary>The line of the names, or 0.</summary>
    public int Line { get; }

    /// <summary>How many rows of units and the like lie between the names and the data.</summary>
    public int RowsBelowNames => nameRows.Count(row => row.Line > Line);

    public IReadOnlyList<string> Preamble { get; }

    /// <summary>The lines of the preamble that have words, and are no rows of names or units.</summary>
    public string[] TitleLines { get; }

    /// <summary>The lines of the preamble that hold a date and a number, as the rows of another table would.</summary>
    public int[] DatedRowsAbove { get; }

    /// <summary>A row over the data that looks like names, and is not used since it has another width; or null.</summary>
    public SampleRow? UnfitNames { get; }

    /// <summary>The sample from the first row of data on.</summary>
    public List<SampleRow> Rows { get; }

    /// <summary>Those of the first table that are no blank, comment or fault.</summary>
    public List<SampleRow> Data { get; }

    /// <summary>A name in lower case, without a unit in brackets.</summary>
    public string Plain(int column) => Names[column].Split('(', '[')[0].Trim(' ', '<', '>', '_').ToLowerInvariant();

    public string Label(int column) => Names[column].Length > 0 ? Names[column] : $"column {column + 1}";

    /// <summary>What to call a column in an option: its name, or its number where the name would not do.</summary>
    public string Handle(int column) =>
        Names[column] is [_, ..] name && !name.Contains(',') && ByName(name) is [_] ? name : $"{column + 1}";

    /// <summary>A column's cells in the rows between its name and its data.</summary>
    public IEnumerable<string> BelowNames(int column) =>
        nameRows.Where(row => row.Line > Line).Select(row => row[column]);

    /// <summary>A column's cells in the sample, without the missing ones.</summary>
    public IEnumerable<string> Cells(int column) =>
        Data.Select(row => row[column]).Where(cell => !Numbers.IsMissing(cell));

    public bool Varies(int column) => Cells(column).Distinct().Skip(1).Any();

    /// <summary>Whether about nine in ten of a column's first cells pass a test.</summary>
    public bool Mostly(int column, Func<string, bool> passes)
    {
        var cells = Cells(column).Take(CellsJudged).ToList();
        var passing = cells.Count(passes);
        return passing > 0 && passing >= 0.9 * cells.Count - 0.5;
    }

    public bool IsMostlyWithin(int column, decimal least, decimal most, bool whole = false) =>
        Mostly(column, cell =>
            NumericTime.Number(cell) is { } number && number >= least && number <= most && (!whole || number % 1 == 0)
        );

    public bool IsWholeWithin(int column, int least, int most) => IsMostlyWithin(column, least, most, whole: true);

    public bool IsNamed(int column, string[] names) => names.Contains(Plain(column));

    /// <summary>
    /// A column by its name, its number, its name without a unit, or a word in another row of the header.
    /// </summary>
    /// <exception cref="FormatException">There is none, or several.</exception>
    public int Find(string name)
    {
        var found = ByName(name) ?? ByNumber(name) ?? ByNameWithoutUnit(name) ?? ByWordInAnotherRow(name);
        return found switch
        {
            null => throw new FormatException($"there is no column '{name}'. The columns are: {List(Columns)}."),
            [var only] => only,
            _ => throw new FormatException(
                $"several columns are named '{name}'. Give the number of one: {List(found)}."
            ),
        };
    }

    /// <summary>The columns in a list with commas, unless the whole is one column's name.</summary>
    /// <exception cref="FormatException">One is not there, or several have its name.</exception>
    public IEnumerable<int> FindEach(string names)
    {
        var isOneName = (ByName(names) ?? ByNameWithoutUnit(names) ?? ByWordInAnotherRow(names)) is not null;
        return isOneName ? [Find(names)] : names.Split(',').Select(Find);
    }

    /// <summary>Columns by number and name, for a message.</summary>
    public string List(IEnumerable<int> columns)
    {
        var listed = string.Join(", ", columns.Take(MostColumnsListed).Select(NumberAndName));
        return columns.Count() > MostColumnsListed ? $"{listed}, …" : listed;
    }

    /// <summary>Whether a row repeats one of the header's, as happens where files were joined.</summary>
    public bool Repeats(RowSource row)
    {
        var cells = row.ToArray().Select(cell => cell.TrimStart('\uFEFF'));
        return nameRows.Exists(known => known.Cells.SequenceEqual(cells));
    }

    /// <summary>Whether a comment's first cell is the first name, so that the comment may be a header.</summary>
    public bool StartsAsNames(ReadOnlySpan<char> cell) =>
        NamesAsWritten is [[_, ..] first, ..] && cell.TrimStart("#% ").SequenceEqual(first);

    /// <summary>Whether cells are all words, and either half of them are among the names or one names a time.</summary>
    public bool IsOtherHeader(string[] cells)
    {
        var filled = cells.Count(cell => cell.Length > 0);
        var sharesNames = 2 * cells.Count(knownNames.Contains) >= filled;
        var namesATime =
            HasNames
            && filled >= Width
            && cells.Any(cell => !cell.Contains(' ') && TimeNames.IsTime(cell.ToLowerInvariant()));
        return filled > 1 && (sharesNames || namesATime) && !cells.Any(CellKinds.IsDatum);
    }

    private static bool IsDatedRow(SampleRow row) =>
        row.HasContent && row.Cells.Take(CellsJudged).Any(TextTime.IsDate) && row.Cells.Any(Numbers.IsNumber);

    /// <summary>Blanks cut any title into cells, so there a usual name must be among them.</summary>
    private SampleRow? FindUnfitNames(IEnumerable<SampleRow> aboveData, char? separator)
    {
        var row = aboveData.LastOrDefault(row => row.HasContent && row.Text.Any(char.IsLetter));
        if (row is null || row.Width < 2 || row.Width == Width || row.Cells.Any(CellKinds.IsDatum))
        {
            return null;
        }

        return separator != ' ' || NameRows.HasUsualName(row) ? row : null;
    }

    /// <summary>A sensor that is mostly off writes a word or two, again and again, among its numbers.</summary>
    private CellKind KindOf(int column, CellKind ofLastRows)
    {
        if (ofLastRows != CellKind.Text)
        {
            return ofLastRows;
        }

        var distinct = Cells(column).Distinct().Take(CellsJudged).ToList();
        var numbers = distinct.Count(Numbers.IsNumber);
        var words = distinct.Count - numbers;
        return words <= MostWordsAmongNumbers && numbers > words ? CellKind.Number : CellKind.Text;
    }

    private string NumberAndName(int column) =>
        Names[column].Length > 0 ? $"{column + 1} {InputException.Quote(Names[column])}" : $"{column + 1}";

    private int[]? ByName(string name) => Labelled(name, column => Names[column]);

    private int[]? ByNumber(string name) =>
        int.TryParse(name, out var number) && number >= 1 && number <= Width ? [number - 1] : null;

    private int[]? ByNameWithoutUnit(string name) => Labelled(name, Plain);

    private int[]? ByWordInAnotherRow(string name) =>
        nameRows.Select(row => Labelled(name, column => row[column])).FirstOrDefault(found => found is not null);

    /// <summary>Null where no column has the label.</summary>
    private int[]? Labelled(string name, Func<int, string> label)
    {
        int[] found =
        [
            .. Columns.Where(column => label(column).Equals(name.Trim(), StringComparison.OrdinalIgnoreCase)),
        ];
        return found.Length > 0 ? found : null;
    }
}
