using System.Text.RegularExpressions;
using StreamEvt.Files.Cells;
using StreamEvt.Files.Containers;
using StreamEvt.Files.Rows;

namespace StreamEvt.Files.Layout;

internal enum CellKind
{
    Empty,
    Number,
    Date,
    Clock,
    Text,
}

/// <summary>Where the table of a sample starts, what stands above it, and what its columns are called.</summary>
internal sealed partial class Header
{
    private const int RowsJudged = 60;

    private readonly List<SampleRow> block = [];
    private readonly int[] typed;

    public Header(Container container, string file, IReadOnlyList<string> earlierNames)
    {
        var sample = container.Sample;
        var body = sample
            .Where(row =>
                row.Width > 0
                && !row.IsComment
                && (container.Names is not null || row.Cells.Take(200).Any(Separators.IsDatum))
            )
            .TakeLast(RowsJudged)
            .ToList();
        if (body.Count == 0 && sample.Count(row => row.Width > 0 && !row.IsComment) > 1)
        {
            body = [.. sample.Where(row => row.Width > 0 && !row.IsComment).Skip(1).TakeLast(RowsJudged)];
        }

        if (body.Count == 0)
        {
            throw new InputException(
                file,
                0,
                sample.Exists(row => row.Width > 0) ? "the file has no rows of data." : "the file is empty."
            )
            {
                IsEmpty = true,
            };
        }

        Width = container.Names?.Length
            ?? body.CountBy(row => row.Cells.Length).MaxBy(count => (count.Value, count.Key)).Key;
        Kinds =
        [
            .. Enumerable
                .Range(0, Width)
                .Select(column =>
                    body.Select(row => KindOf(row[column]))
                        .Where(kind => kind != CellKind.Empty)
                        .CountBy(kind => kind)
                        .OrderByDescending(count => count.Value)
                        .ThenBy(count => count.Key)
                        .FirstOrDefault()
                        .Key
                ),
        ];
        typed =
        [
            .. Enumerable
                .Range(0, Width)
                .Where(column => Kinds[column] is CellKind.Number or CellKind.Date or CellKind.Clock),
        ];

        var start = container.Names is null ? FindStart(sample) : 0;
        var named = container.Names is null ? ChooseNames(sample, start, container.Separator) : null;
        HasNames = container.Names is not null || named is not null || earlierNames.Count == Width;
        var names = container.Names ?? named?.Cells ?? (HasNames ? [.. earlierNames] : []);
        Width = Math.Max(Width, named?.Width ?? 0);
        Kinds = [.. Kinds, .. new CellKind[Width - Kinds.Length]];
        Names =
        [
            .. Enumerable
                .Range(0, Width)
                .Select(column => column < names.Length ? Qualified(names, column, named) : ""),
        ];
        (Line, Preamble, Rows) = (named?.Line ?? 0, [.. sample.Take(start).Select(row => row.Text)], sample[start..]);
        Data = Rows.FindAll(row => row.Width > 0 && !row.IsComment && row.Fault is null);
    }

    public int Width { get; }

    public CellKind[] Kinds { get; }

    public bool HasNames { get; }

    /// <summary>Empty for a column with no name.</summary>
    public string[] Names { get; }

    /// <summary>The line of the names, or 0.</summary>
    public int Line { get; }

    public IReadOnlyList<string> Preamble { get; }

    /// <summary>The sample from the first row of data on.</summary>
    public List<SampleRow> Rows { get; }

    /// <summary>Those of them that are no blank, comment or fault.</summary>
    public List<SampleRow> Data { get; }

    public static CellKind KindOf(string cell) =>
        Numbers.IsMissing(cell) ? CellKind.Empty
        : Numbers.IsNumber(cell) ? CellKind.Number
        : TextTime.IsDate(cell) ? CellKind.Date
        : TextTime.IsClock(cell) ? CellKind.Clock
        : CellKind.Text;

    /// <summary>A name in lower case, without a unit in brackets.</summary>
    public string Plain(int column) => Names[column].Split('(', '[')[0].Trim(' ', '<', '>', '_').ToLowerInvariant();

    public string Label(int column) => Names[column].Length > 0 ? Names[column] : $"column {column + 1}";

    public IEnumerable<string> Cells(int column) =>
        Data.Select(row => row[column]).Where(cell => !Numbers.IsMissing(cell));

    /// <summary>A column by its name, its number, its name without a unit, or a word in another row of the header.</summary>
    /// <exception cref="FormatException">There is none, or several.</exception>
    public int Find(string name)
    {
        int[] Where(Func<int, string> label) =>
            [
                .. Enumerable
                    .Range(0, Width)
                    .Where(column => label(column).Equals(name.Trim(), StringComparison.OrdinalIgnoreCase)),
            ];
        var found =
            Where(column => Names[column]) is [_, ..] exact ? exact
            : int.TryParse(name, out var number) && number >= 1 && number <= Width ? [number - 1]
            : Where(Plain) is [_, ..] plain ? plain
            : block.Select(row => Where(column => row[column])).FirstOrDefault(columns => columns.Length > 0)?[..1]
                ?? [];
        return found is [var only]
            ? only
            : throw new FormatException(
                found.Length == 0
                    ? $"there is no column '{name}'. The columns are: {List(Enumerable.Range(0, Width))}."
                    : $"several columns are named '{name}'. Give the number of one: {List(found)}."
            );
    }

    public string List(IEnumerable<int> columns) =>
        string.Join(
            ", ",
            columns
                .Take(60)
                .Select(column =>
                    Names[column].Length > 0 ? $"{column + 1} {InputException.Quote(Names[column])}" : $"{column + 1}"
                )
        ) + (columns.Count() > 60 ? ", …" : "");

    /// <summary>Whether a row repeats one of the header's, as happens where files were joined.</summary>
    public bool Repeats(RowSource row) =>
        row.ToArray() is var cells
        && block.Exists(known => known.Cells.SequenceEqual(cells.Select(cell => cell.TrimStart('\uFEFF'))));

    [GeneratedRegex(@"date|time|year|datum|yyyy|^(?:ts|yy|value|key|close|zeit)$", RegexOptions.IgnoreCase)]
    private static partial Regex UsualName();

    private bool Matches(SampleRow row, int column) => KindOf(row[column]) == Kinds[column];

    /// <summary>A row of data has a date where the body has, or without dates mostly numbers where the body has them.</summary>
    private bool IsData(SampleRow row)
    {
        if (
            row.Width == 0
            || row.IsComment
            || (row.Cells.Length != Width && (typed.Length == 0 || row.Cells.Length <= typed[^1] || row.Width > Width))
        )
        {
            return false;
        }

        if (Array.IndexOf(Kinds, CellKind.Date) is >= 0 and var date)
        {
            return Matches(row, date);
        }

        var (matching, words) = (
            typed.Count(column => Matches(row, column)),
            typed.Count(column => KindOf(row[column]) == CellKind.Text)
        );
        return matching > words && !row.Cells.Any(UsualName().IsMatch);
    }

    private int FindStart(List<SampleRow> sample)
    {
        var start = sample.FindIndex(IsData);
        if (start < 0)
        {
            return Math.Min(sample.FindIndex(row => row.Width > 0 && !row.IsComment) + 1, sample.Count);
        }

        // Bad or missing first rows are rows all the same, as long as a header stands above them.
        bool IsSpoilt(SampleRow row) =>
            !row.IsComment
            && row.Width > 0
            && !row.Cells.Any(UsualName().IsMatch)
            && (
                typed.Any(column => Matches(row, column))
                || (Width == 1 && Numbers.IsMissing(row[0]) && row[0].Length > 1)
            );
        var first = start;
        while (first > 1 && IsSpoilt(sample[first - 1]))
        {
            first--;
        }

        return
            first < start
            && sample[first - 1].Width > 0
            && sample[first - 1].Cells.Length == Width
            && !IsSpoilt(sample[first - 1])
            ? first
            : start;
    }

    /// <summary>Among the rows of the right width just above the data, the names are the most distinct and usual; the rest are units and the like.</summary>
    private SampleRow? ChooseNames(List<SampleRow> sample, int start, char? separator)
    {
        var needed = typed.Length == 0 ? 1 : typed[^1] + 1;
        for (var i = start - 1; i >= 0 && block.Count < 6; i--)
        {
            var row = sample[i].IsComment ? Uncommented(sample[i], separator) : sample[i];
            if (row.Cells.All(cell => cell.AsSpan().Trim("-=_* ").IsEmpty))
            {
                continue;
            }

            row = Aligned(row, separator);
            var isProse =
                sample[i].IsComment
                && (
                    row.Cells.Any(cell => cell.Count(' ') > 3)
                    || row.Cells.Any(cell => cell.EndsWith(':'))
                    || Width == 1
                    || row.Cells.Length != Width
                    || block.Exists(below => !sample.Find(known => known.Line == below.Line)?.IsComment ?? false)
                );
            if (
                isProse
                || row.Cells.Length < needed
                || (row.Width > Width && (separator is ' ' or Separators.None || block.Count > 0))
            )
            {
                break;
            }

            block.Insert(0, row);
        }

        double Merit(SampleRow row) =>
            (double)row.Cells.Where(cell => cell.Length > 0).Distinct().Count() / Math.Max(row.Width, needed)
            + (row.Cells.Any(UsualName().IsMatch) ? 1 : 0)
            - (row[0].EndsWith(':') ? 1 : 0)
            + (Width <= 2 && !row.Cells.Any(cell => cell is ['(' or '[', ..]) ? 1e-7 * row.Line : 0);
        return block
            .Where(row =>
                2 * row.Cells.Count(cell => cell.Length > 0)
                > Math.Min(needed, typed.Length + 1) - (Width == 2 && row[0].Length == 0 ? 1 : 0)
            )
            .MaxBy(Merit);
    }

    private static SampleRow Uncommented(SampleRow row, char? separator) =>
        row[0].TrimStart('#', '%').Trim() is var first && first.Length == 0 && separator == ' '
            ? new(row.Line, row.Cells[1..], row.Text)
            : new(row.Line, [first, .. row.Cells[1..]], row.Text);

    /// <summary>A header is one name short when blanks cut a date from its time of day, or when the rows have labels and it has none for them.</summary>
    private SampleRow Aligned(SampleRow row, char? separator)
    {
        if (row.Cells.Length != Width - 1 || row.Width < Width - 1 || Kinds[^1] == CellKind.Empty)
        {
            return row;
        }

        var clock = Array.IndexOf(Kinds, CellKind.Clock);
        return separator == ' ' && clock > 0 && Kinds[clock - 1] == CellKind.Date
                ? new(row.Line, [.. row.Cells[..clock], "", .. row.Cells[clock..]], row.Text)
            : Width > 2 && row.Text.StartsWith('"') && !UsualName().IsMatch(row[0])
                ? new(row.Line, ["", .. row.Cells], row.Text)
            : row;
    }

    /// <summary>A repeated name takes the word above it, as the C under ch4 and the C under co2 do.</summary>
    private string Qualified(string[] names, int column, SampleRow? named) =>
        named is not null
        && block.IndexOf(named) is > 0 and var place
        && block[place - 1][column] is { Length: > 1 } above
        && names.Count(names[column]) > 1
            ? $"{above}_{names[column]}"
            : names[column];
}
