using System.IO.Compression;
using System.Text;
using PureHDF;
using StreamEvt.Files.Layout;
using StreamEvt.Files.NetCdf;
using StreamEvt.Files.Rows;

namespace StreamEvt.Files.Containers;

/// <summary>
/// A file opened down to its rows, whatever packs them, with the first ones read ahead. It is known by its bytes and
/// never by its name.
/// </summary>
internal sealed class Container : IDisposable
{
    private const int DeepestPacking = 3;

    private readonly Stack<IDisposable> owned = new();
    private readonly PeekedStream outer;
    private readonly ReadOptions options;
    private readonly string file;
    private readonly long? size;
    private string? sheet;
    private TextLines? textLines;

    public Container(Stream stream, string file, ReadOptions options)
    {
        this.file = file;
        this.options = options;
        sheet = options.Sheet;
        size = stream.CanSeek ? stream.Length : null;
        owned.Push(stream);
        try
        {
            outer = new(stream);
            Rows = Own(stream is PartFolder folder ? OpenParts(folder) : Open(outer, depth: 0));
        }
        catch (Exception error)
        {
            Dispose();
            if (Damage.MayCause(error))
            {
                throw Damaged(error);
            }

            throw;
        }
    }

    public string File => file;

    /// <summary>Whether the file's own bytes are lines of text, so that it can be read from any line feed on.</summary>
    public bool IsPlainLines { get; private set; }

    /// <summary>The rows after the sample.</summary>
    public RowSource Rows { get; }

    public List<SampleRow> Sample { get; } = [];

    /// <summary>The names of the columns, where the format holds them apart from the rows.</summary>
    public string[]? Names { get; private set; }

    /// <summary>The units of the columns, where the format holds them.</summary>
    public string?[]? Units { get; private set; }

    /// <summary>What of the file is not among its rows, in words; null if all is.</summary>
    public string? Notice { get; private set; }

    /// <summary>The covariates that the first line of a live JSON feed lacks, and that later ones may have.</summary>
    public List<string> AwaitedFields { get; } = [];

    /// <summary>The separator of text; null for formats with cells of their own.</summary>
    public char? Separator { get; private set; }

    /// <summary>The layers, outermost first, in words.</summary>
    public List<string> Format { get; } = [];

    /// <summary>The number of a last line that was left out as half-written, or 0.</summary>
    public int CutLine => textLines?.CutLine ?? 0;

    /// <summary>The share of the file that has been read; null where that is not known.</summary>
    public double? Progress =>
        (Rows as PartRows)?.Progress ?? (outer.Given > 0 && size > 0 ? (double)outer.Given / size : null);

    /// <summary>Damaged bytes can ask a library for any amount of memory, but text cannot.</summary>
    public bool IsOutOfMemoryInText(Exception error) => error is OutOfMemoryException && textLines is not null;

    public InputException Damaged(Exception error)
    {
        var layer = Format.Count > 0 ? $" as {Format[^1]}" : "";
        var cause = Damage.CauseOf(error, isPlainText: Format.Count <= 1 && textLines is not null);
        return new(file, 0, $"it cannot be read{layer}: {cause}.", error);
    }

    /// <summary>Opens the same file once more, or excerpts of it, with the separator that was found.</summary>
    public Container Again(Stream stream) => new(stream, file, options with { Separator = Separator });

    public void Dispose()
    {
        while (owned.TryPop(out var item))
        {
            item.Dispose();
        }
    }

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

        return stream.Head switch
        {
            [0x1F, 0x8B, ..] => OpenGzip(stream, depth),
            [(byte)'P', (byte)'K', 3 or 5, 4 or 6, ..] => OpenZip(stream, depth),
            [0xD0, 0xCF, 0x11, 0xE0, ..] => OpenXls(stream),
            [(byte)'P', (byte)'A', (byte)'R', (byte)'1', < (byte)' ', ..] => OpenParquet(stream),
            [(byte)'C', (byte)'D', (byte)'F', 1 or 2 or 5, ..] => OpenNetCdf(stream, isHdf5: false),
            [0x89, (byte)'H', (byte)'D', (byte)'F', ..] => OpenNetCdf(stream, isHdf5: true),
            [0, 0, 0, 0, ..] => OpenText(new(new AfterHoleStream(stream))),
            _ => OpenText(stream),
        };
    }

    private RowSource OpenInner(Stream unpacked, int depth)
    {
        var limited = new PeekedStream(Own(unpacked)) { Limit = () => Damage.MostUnpacked(size ?? outer.Given) };
        return Open(limited, depth + 1);
    }

    private RowSource OpenGzip(PeekedStream stream, int depth)
    {
        Format.Add("gzip");
        return OpenInner(new GZipStream(stream, CompressionMode.Decompress), depth);
    }

    private RowSource OpenZip(PeekedStream stream, int depth)
    {
        Format.Add("zip");
        var bytes = Own(stream.ToSeekable());
        var archive = Own(new ZipArchive(bytes, ZipArchiveMode.Read, leaveOpen: true));
        if (archive.Entries.Sum(entry => (double)entry.Length) > Damage.MostUnpacked(bytes.Length))
        {
            throw new InvalidDataException(Damage.TooLarge);
        }

        if (ZipMembers.AreWorkbook(archive))
        {
            return OpenWorkbook(bytes);
        }

        var member = ZipMembers.Choose(archive, ref sheet, file);
        Format[^1] = $"zip member '{member.FullName}'";
        return OpenInner(member.Open(), depth);
    }

    private SheetRows OpenXls(PeekedStream stream)
    {
        Format.Add("xls");
        return OpenWorkbook(Own(stream.ToSeekable()));
    }

    private SheetRows OpenWorkbook(Stream bytes)
    {
        Format[^1] = "workbook";
        bytes.Position = 0;
        var rows = new SheetRows(bytes, sheet, file);
        Format[^1] = $"workbook, {rows.Description}";
        Sample.AddRange(Sampling.ReadRows(rows, isLive: false));
        return rows;
    }

    private ParquetRows OpenParquet(PeekedStream stream)
    {
        Format.Add("Parquet");
        var rows = Own(new ParquetRows(Own(stream.ToSeekable()), file));
        Names = rows.Names;
        Sample.AddRange(Sampling.ReadRows(rows, isLive: false));
        return rows;
    }

    private PartRows OpenParts(PartFolder folder)
    {
        Format.Add($"Parquet in {Show.Count(folder.Parts.Length, "part")}");
        var rows = Own(new PartRows(folder, file));
        Names = rows.Names;
        Sample.AddRange(Sampling.ReadRows(rows, isLive: false));
        return rows;
    }

    private NetCdfRows OpenNetCdf(PeekedStream stream, bool isHdf5)
    {
        Format.Add(isHdf5 ? "NetCDF 4" : "NetCDF 3");
        var bytes = Own(stream.ToSeekable());
        var variables = isHdf5 ? Hdf5File.Read(Own(H5File.Open(bytes, leaveOpen: true))) : ClassicFile.Read(bytes);
        var rows = new NetCdfRows(variables, readsTimes: options.Time is not ["none"], file);
        Names = rows.Names;
        Units = rows.Units;
        Notice = rows.LeftOut;
        Sample.AddRange(Sampling.ReadRows(rows, isLive: false));
        return rows;
    }

    private RowSource OpenText(PeekedStream stream)
    {
        var (encoding, encodingName) = ChooseEncoding(stream.Head);
        textLines = new(stream, encoding, file) { MayGrow = options.MayGrow, IsLive = options.IsLive };
        var start = textLines.PeekAtStart();
        if (JsonArrayCutter.IsArray(start))
        {
            textLines.CutAsJsonArray();
            return OpenJson(textLines, $"{encodingName} JSON array", isArray: true);
        }

        var startsWithObject = start.StartsWith('{');
        if (startsWithObject && !options.IsLive && JsonWrapper.Find(textLines) is { } wrapper)
        {
            textLines.CutAsJsonArray(wrapper);
            return OpenJson(
                textLines,
                $"{encodingName} JSON array in {InputException.Quote(wrapper.Name)}",
                isArray: true
            );
        }

        IsPlainLines = Format.Count == 0 && encoding.GetByteCount("\n") == 1;
        return startsWithObject
            ? OpenJson(textLines, $"{encodingName} JSON Lines", isArray: false)
            : OpenSeparated(textLines, encodingName);
    }

    private (Encoding Encoding, string Name) ChooseEncoding(ReadOnlySpan<byte> head)
    {
        if (options.Encoding is { } given)
        {
            return (given, given.WebName);
        }

        return Encodings.Detect(head)
            ?? throw new InputException(
                file,
                0,
                "this is neither text nor a gzip, zip, Excel, Parquet or NetCDF file."
            );
    }

    private JsonRows OpenJson(TextLines lines, string format, bool isArray)
    {
        Format.Add(format);
        var rows = new JsonRows(lines, file) { TakesBareValues = isArray };
        Sample.AddRange(Sampling.ReadRows(rows, options.IsLive));
        if (options.IsLive)
        {
            AwaitCovariates(rows);
        }

        Names = isArray && rows.Names.Count == 0 ? null : [.. rows.Names];
        rows.IsLearning = false;
        return rows;
    }

    private void AwaitCovariates(JsonRows rows)
    {
        var names = options.Covariates.Select(covariate => covariate.Name).Where(name => !int.TryParse(name, out _));
        AwaitedFields.AddRange(names.Except(rows.Names, StringComparer.OrdinalIgnoreCase));
        AwaitedFields.ForEach(rows.Expect);
    }

    private DelimitedRows OpenSeparated(TextLines lines, string encodingName)
    {
        lines.JoinsQuotedLines = true;
        var sample = Sampling.ReadLines(lines, options.IsLive, file);
        var separator = options.Separator ?? Separators.Detect(sample.ConvertAll(line => line.Text), file);
        Separator = separator;
        Format.Add($"{encodingName} text, {Separators.Describe(separator)}");
        var aligned = separator == ' ' ? AlignedColumns.Find(sample.Select(line => line.Text)) : null;
        var rows = new DelimitedRows(lines, separator, file) { Aligned = aligned };
        foreach (var (number, text) in sample)
        {
            var cells = rows.Split(text, number);
            Sample.Add(new(number, cells, text, rows.Fault));
        }

        return rows;
    }
}
