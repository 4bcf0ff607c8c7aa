using System.IO.Compression;
using StreamEvt.Files.Layout;
using StreamEvt.Files.Rows;

namespace StreamEvt.Files.Containers;

/// <summary>A file opened down to its rows, whatever packs them, with the first ones read ahead. It is known by its bytes and never by its name.</summary>
internal sealed class Container : IDisposable
{
    public const string TooLarge = "it unpacks to more than 256 MB plus 200 times its size";
    private const int SampleLength = 1200;
    private const int DeepestPacking = 3;
    private const int MostSampleText = 16_000_000;

    private readonly Stack<IDisposable> owned = new();
    private readonly PeekedStream outer;
    private readonly ReadOptions options;
    private readonly string file;
    private readonly long? size;
    private string? sheet;
    private TextLines? textLines;

    public Container(Stream stream, string file, ReadOptions options)
    {
        (this.file, this.options, sheet, size) = (file, options, options.Sheet, stream.CanSeek ? stream.Length : null);
        owned.Push(stream);
        try
        {
            Rows = Own(Open(outer = new(stream), depth: 0));
        }
        catch (Exception error)
        {
            Dispose();
            if (IsDamage(error))
            {
                throw Damaged(error);
            }

            throw;
        }
    }

    /// <summary>The rows after the sample.</summary>
    public RowSource Rows { get; }

    public List<SampleRow> Sample { get; } = [];

    /// <summary>The names of the columns, where the format holds them apart from the rows.</summary>
    public string[]? Names { get; private set; }

    /// <summary>The separator of text; null for formats with cells of their own.</summary>
    public char? Separator { get; private set; }

    /// <summary>The layers, outermost first, in words.</summary>
    public List<string> Format { get; } = [];

    /// <summary>The number of a last line that was left out as half-written, or 0.</summary>
    public int CutLine => textLines?.CutLine ?? 0;

    /// <summary>The share of the file that has been read; null where that is not known.</summary>
    public double? Progress => outer.Given > 0 && size > 0 ? (double)outer.Given / size : null;

    /// <summary>The libraries for packed and binary formats throw all kinds of error on damaged bytes.</summary>
    public static bool IsDamage(Exception error) => error is not (InputException or OperationCanceledException);

    public InputException Damaged(Exception error) =>
        new(
            file,
            0,
            $"it cannot be read{(Format.Count > 0 ? $" as {Format[^1]}" : "")}: {error.Message.TrimEnd('.')}.",
            error
        );

    public void Dispose()
    {
        while (owned.TryPop(out var item))
        {
            item.Dispose();
        }
    }

    private static long Limit(long packed) => (256L << 20) + 200 * packed;

    private T Own<T>(T item)
        where T : IDisposable
    {
        owned.Push(item);
        return item;
    }

    private RowSource Open(PeekedStream stream, int depth)
    {
        if (depth > DeepestPacking)
        {
            throw new InputException(file, 0, $"it is packed more than {DeepestPacking} deep.");
        }

        RowSource Inside(Stream packed) =>
            Open(new(Own(packed)) { Limit = () => Limit(size ?? outer.Given) }, depth + 1);
        switch (stream.Head)
        {
            case [0x1F, 0x8B, ..]:
                Format.Add("gzip");
                return Inside(new GZipStream(stream, CompressionMode.Decompress));
            case [(byte)'P', (byte)'K', 3 or 5, 4 or 6, ..]:
                Format.Add("zip");
                var bytes = Own(stream.ToSeekable());
                var archive = Own(new ZipArchive(bytes, ZipArchiveMode.Read, leaveOpen: true));
                if (archive.Entries.Sum(entry => (double)entry.Length) > Limit(bytes.Length))
                {
                    throw new InvalidDataException(TooLarge);
                }

                return archive.GetEntry("xl/workbook.xml") is null && archive.GetEntry("xl/workbook.bin") is null
                    ? Inside(Member(archive).Open())
                    : Workbook(bytes);
            case [0xD0, 0xCF, 0x11, 0xE0, ..]:
                Format.Add("xls");
                return Workbook(Own(stream.ToSeekable()));
            case [(byte)'P', (byte)'A', (byte)'R', (byte)'1', < (byte)' ', ..]:
                Format.Add("Parquet");
                var parquet = new ParquetRows(Own(stream.ToSeekable()), file);
                Names = parquet.Names;
                return ReadAhead(parquet);
            default:
                return Text(stream);
        }
    }

    private ZipArchiveEntry Member(ZipArchive archive)
    {
        var members = archive
            .Entries.Where(entry =>
                entry.Length > 0
                && !entry.Name.StartsWith('.')
                && !entry.FullName.StartsWith("__MACOSX", StringComparison.Ordinal)
            )
            .ToList();
        var named = members.Where(
            (entry, i) =>
                sheet == $"{i + 1}"
                || string.Equals(sheet, entry.FullName, StringComparison.OrdinalIgnoreCase)
                || string.Equals(sheet, entry.Name, StringComparison.OrdinalIgnoreCase)
        );
        var member =
            members.Count == 1
                ? members[0]
                : named.FirstOrDefault()
                    ?? throw new InputException(
                        file,
                        0,
                        members.Count == 0
                            ? "the zip file is empty."
                            : $"choose a member with --sheet: {string.Join(", ", members.Take(30).Select(entry => entry.FullName))}."
                    );
        (sheet, Format[^1]) = (members.Count == 1 ? sheet : null, $"zip member '{member.FullName}'");
        return member;
    }

    private RowSource Workbook(Stream bytes)
    {
        (bytes.Position, Format[^1]) = (0, "workbook");
        var rows = new SheetRows(bytes, sheet, file);
        Format[^1] = $"workbook, {rows.Description}";
        return ReadAhead(rows);
    }

    private RowSource ReadAhead(RowSource rows)
    {
        for (
            var cells = 0L;
            Sample.Count < SampleLength
                && cells < MostSampleText / 8
                && !(options.IsLive && Sample.Count > 0 && rows is JsonRows);

        )
        {
            if (!rows.Next())
            {
                if (rows.Fill())
                {
                    continue;
                }

                break;
            }

            var row = rows.ToArray();
            cells += row.Length;
            if (row.Length > 0 || rows.Fault is not null)
            {
                Sample.Add(new(rows.Line, row, string.Join('\t', row), rows.Fault));
            }
        }

        return rows;
    }

    private RowSource Text(PeekedStream stream)
    {
        var (encoding, name) = options.Encoding is { } given
            ? (given, given.WebName)
            : Encodings.Detect(stream.Head)
                ?? throw new InputException(file, 0, "this is neither text nor a gzip, zip, Excel or Parquet file.");
        var lines = new TextLines(stream, encoding, file) { MayGrow = options.MayGrow };
        textLines = lines;
        while (lines.Ahead.IsWhiteSpace() && !lines.Ahead.ContainsAny('\n', '\r') && lines.Fill()) { }

        if (lines.Ahead.TrimStart() is ['[', .. var rest] && rest.TrimStart() is ['{' or '[', ..])
        {
            throw new InputException(file, 1, "this is one JSON array, and JSON Lines has an object on each line.");
        }

        if (lines.Ahead.TrimStart().StartsWith('{'))
        {
            Format.Add($"{name} JSON Lines");
            var json = new JsonRows(lines, file);
            ReadAhead(json);
            (Names, json.IsLearning) = ([.. json.Names], false);
            return json;
        }

        var sample = ReadLines(lines);
        Separator = options.Separator ?? Separators.Detect(sample.ConvertAll(line => line.Text), file);
        Format.Add($"{name} text, {Separators.Describe(Separator.Value)}");
        var rows = new DelimitedRows(lines, Separator.Value, file);
        Sample.AddRange(
            sample.Select(line => new SampleRow(line.Number, rows.Split(line.Text, line.Number), line.Text, rows.Fault))
        );
        return rows;
    }

    /// <summary>Comments do not count towards the sample. A live source is waited for only until its last line at hand looks like data.</summary>
    private List<(int Number, string Text)> ReadLines(TextLines lines)
    {
        var sample = new List<(int Number, string Text)>();
        for (var (rows, letters) = (0, 0L); rows < SampleLength && letters < MostSampleText; )
        {
            if (lines.Next())
            {
                sample.Add((lines.Line, lines.Current.ToString()));
                (rows, letters) = (
                    rows + (lines.Current.IsEmpty || lines.Current.StartsWith('#') ? 0 : 1),
                    letters + lines.Current.Length + 50
                );
            }
            else if (
                (options.IsLive && sample.Count > 0 && Separators.LooksLikeData(sample[^1].Text, file)) || !lines.Fill()
            )
            {
                break;
            }
        }

        return sample;
    }
}
