using System.Globalization;
using System.Text;
using StreamEvt.Files.Rows;
using StreamEvt.Json;

namespace StreamEvt.Files;

/// <summary>A CSV or JSON Lines file, read as readings.</summary>
public sealed class ReadingFile : IDisposable
{
    private readonly RowSource rows;
    private readonly Action<string> warn;
    private readonly string[] names;
    private readonly int[] values;
    private readonly int time, key, censored;
    private readonly string prefix;
    private IsoTime iso;

    private ReadingFile(Stream stream, string name, ReadOptions options, Action<string> warn)
    {
        var lines = new TextLines(stream, Encoding.UTF8, name) { MayGrow = options.MayGrow };
        lines.Mark();
        while (!lines.Next())
        {
            if (!lines.Fill()) throw new InputException(name, 0, "the file is empty.") { IsEmpty = true };
        }

        var json = lines.Current.StartsWith('{') ? new JsonRows(lines, name) : null;
        (rows, this.warn, prefix) = (json ?? (RowSource)new DelimitedRows(lines, ',', name), warn, options.KeyPrefix);
        lines.Rewind();
        lines.Mark();
        rows.Next();
        names = json?.Names.ToArray() ?? rows.ToArray();
        if (json is not null) lines.Rewind();
        int Find(string? asked, string usual) => asked is null ? Array.FindIndex(names, known => known.Equals(usual, StringComparison.OrdinalIgnoreCase))
            : int.TryParse(asked, out var number) && number >= 1 && number <= names.Length ? number - 1
            : Find(null, asked) is >= 0 and var found ? found : throw new InputException(name, 1, $"there is no column '{asked}'. The columns are: {string.Join(", ", names)}.");
        (time, key, censored) = (Find(options.Time.SingleOrDefault(), "time"), Find(options.Key, "key"), Find(options.Censored, "censored"));
        values = options.Values.Count > 0 ? [.. options.Values.Select(value => Find(value, ""))]
            : Find(null, "value") is >= 0 and var named ? [named] : [.. Enumerable.Range(0, names.Length).Except([time, key, censored])];
        if (options.Values.Count == 0 && values.Length != 1) throw new InputException(name, 1, $"choose the values with --value. The columns are: {string.Join(", ", names)}.");
    }

    /// <summary>The path, or the name given to a stream.</summary>
    public string Name => rows.File;

    /// <summary>Whether the readings have times.</summary>
    public bool HasTimes => time >= 0;

    /// <summary>The names of the columns.</summary>
    public IReadOnlyList<string> ColumnNames => names;

    /// <summary>Opens a file. Bad rows are reported to <paramref name="warn"/>.</summary>
    /// <exception cref="InputException">The file cannot be read as a table.</exception>
    public static ReadingFile Open(string path, ReadOptions? options = null, Action<string>? warn = null) =>
        File.Exists(path) ? Open(File.OpenRead(path), path, options, warn) : throw new InputException(path, 0, "there is no such file.");

    /// <summary>Reads a stream, which it then owns.</summary>
    public static ReadingFile Open(Stream stream, string name, ReadOptions? options = null, Action<string>? warn = null) =>
        new(stream, name, options ?? new(), warn ?? (_ => { }));

    /// <summary>Null if the stream ends with no rows.</summary>
    internal static ReadingFile? OpenUnlessEmpty(Stream stream, string name, ReadOptions options, Action<string>? warn)
    {
        try
        {
            return Open(stream, name, options, warn);
        }
        catch (InputException error) when (error.IsEmpty)
        {
            return null;
        }
    }

    /// <summary>The readings in batches, each valid until the next is asked for.</summary>
    public IEnumerable<ReadOnlyMemory<Reading>> ReadBatches()
    {
        do
        {
            var batch = new List<Reading>();
            while (rows.Next())
            {
                if (rows.Count > 1 || !rows[0].IsEmpty || rows.Fault is not null) batch.AddRange(values.Select(Read));
            }

            yield return batch.ToArray();
        }
        while (rows.Fill());
    }

    /// <summary>The readings one by one.</summary>
    public IEnumerable<Reading> ReadAll() => ReadBatches().SelectMany(System.Runtime.InteropServices.MemoryMarshal.ToEnumerable);

    /// <inheritdoc/>
    public void Dispose() => rows.Dispose();

    private Reading Read(int column)
    {
        var (ticks, value) = (Clock.None, double.NaN);
        var fault = rows.Fault
            ?? (time >= 0 && !iso.TryParse(rows[time], out ticks, out _) ? $"{InputException.Quote(rows[time])} is not a time" : null)
            ?? (!rows[column].IsEmpty && !double.TryParse(rows[column], NumberStyles.Float, CultureInfo.InvariantCulture, out value) ? $"{InputException.Quote(rows[column])} is not a number" : null);
        if (fault is not null) warn(InputException.Describe(Name, rows.Line, $"{fault}."));
        var series = key < 0 ? names[column] : values.Length == 1 ? rows[key].ToString() : $"{rows[key]}/{names[column]}";
        return new(prefix + series, ticks, fault is null ? value : double.NaN) { Line = rows.Line, IsRejected = fault is not null, IsCensored = rows[censored] is "1" or "true" };
    }
}
