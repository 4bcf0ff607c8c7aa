using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using StreamEvt.Files.Containers;
using StreamEvt.Files.Layout;
using StreamEvt.Files.Rows;

namespace StreamEvt.Files;

/// <summary>
/// A data file, read as readings: separated text, JSON Lines, a workbook or Parquet, perhaps packed. Its layout is found
/// from its first rows, and where they leave a doubt the error names the option that settles it. It can be read once.
/// </summary>
public sealed class ReadingFile : IDisposable
{
    private const int BatchLength = 8192;
    private const int LongestUsualPreamble = 100;

    private readonly Container container;
    private readonly ReadOptions options;
    private readonly Action<string> warn;
    private bool started;

    private ReadingFile(Stream stream, string name, ReadOptions options, Action<string> warn, Func<Stream>? reopen)
    {
        (Name, this.options, this.warn, container) = (name, options, warn, new(stream, name, options));
        try
        {
            Layout = new(
                container,
                name,
                options,
                reopen is null ? null : (column, firstLine) => Reread(reopen, column, firstLine)
            );
            Reader = new(Layout, options, container.Separator, name, warn);
            container.Rows.Wanted = [0, .. Layout.Used];
            if (
                Layout.Header.Preamble.Count(line => line.Any(char.IsDigit) && !line.StartsWith('#'))
                > LongestUsualPreamble
            )
            {
                warn(
                    InputException.Describe(
                        name,
                        0,
                        $"the first {Layout.Header.Preamble.Count} lines do not look like the rows after them, and are passed over. If they are data, give --separator."
                    )
                );
            }
        }
        catch
        {
            container.Dispose();
            throw;
        }
    }

    /// <summary>The path, or the name given to a stream.</summary>
    public string Name { get; }

    /// <summary>Whether the readings have times.</summary>
    public bool HasTimes => Layout.Time is not null;

    /// <summary>The names of the columns; empty for one that has none.</summary>
    public IReadOnlyList<string> ColumnNames => Layout.Header.Names;

    /// <summary>The share of the file that has been read, from 0 to 1; null where that is not known.</summary>
    public double? Progress => container.Progress;

    /// <summary>How the file is read, in one line.</summary>
    public string Choices => string.Join("; ", LayoutWords.Brief(Format, Layout));

    internal string Format => string.Join(", ", container.Format);

    internal TableLayout Layout { get; }

    internal RowReader Reader { get; }

    /// <summary>Opens a file. Bad rows and guessed markers are reported to <paramref name="warn"/>.</summary>
    /// <exception cref="InputException">The file cannot be read as a table, now or while it is read.</exception>
    public static ReadingFile Open(string path, ReadOptions? options = null, Action<string>? warn = null)
    {
        if (!File.Exists(path))
        {
            throw new InputException(
                path,
                0,
                Directory.Exists(path) ? "this is a folder, not a file." : "there is no such file."
            );
        }

        FileStream Stream() =>
            new(
                path,
                FileMode.Open,
                FileAccess.Read,
                FileShare.ReadWrite | FileShare.Delete,
                1 << 12,
                FileOptions.SequentialScan
            );
        var stream = Stream();
        return new(stream, path, options ?? new(), warn ?? (_ => { }), stream.CanSeek ? Stream : null);
    }

    /// <summary>Reads a stream, which it then owns. Since it is read only once, its first rows must settle its layout.</summary>
    /// <exception cref="InputException">The stream cannot be read as a table, now or while it is read.</exception>
    public static ReadingFile Open(Stream stream, string name, ReadOptions? options = null, Action<string>? warn = null)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return new(stream, name, options ?? new(), warn ?? (_ => { }), null);
    }

    /// <summary>The readings, oldest first, in batches that are each valid until the next is asked for.</summary>
    public IEnumerable<ReadOnlyMemory<Reading>> ReadBatches()
    {
        started = started ? throw new InvalidOperationException("A file can be read once.") : true;
        return Layout.Order == RowOrder.OldestFirst ? InFileOrder() : Sorted();
    }

    /// <summary>The readings one by one, oldest first.</summary>
    public IEnumerable<Reading> ReadAll() => ReadBatches().SelectMany(MemoryMarshal.ToEnumerable);

    /// <inheritdoc/>
    public void Dispose() => container.Dispose();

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

    private IEnumerable<ReadOnlyMemory<Reading>> Sorted()
    {
        var all = InFileOrder().SelectMany(MemoryMarshal.ToEnumerable).ToList();
        if (Layout.Order == RowOrder.NewestFirst)
        {
            all.Reverse();
        }

        var columns = Layout.Values.Length;

        // Turning the rows round must not turn round the columns within one.
        if (Layout.Order == RowOrder.NewestFirst)
        {
            all = [.. all.Chunk(columns).SelectMany(row => row.Reverse())];
        }

        yield return all.OrderBy(reading => reading.Ticks).ToArray();
    }

    private IEnumerable<ReadOnlyMemory<Reading>> InFileOrder()
    {
        var (readings, batch) = (new List<Reading>(), new Reading[BatchLength]);
        using var sample = new SampleRows(Layout.Header.Rows, Name);
        foreach (var rows in new[] { sample, container.Rows })
        {
            for (var (more, exhausted) = (true, false); more; )
            {
                more = ReadSome(rows, readings, ref exhausted);
                if (!more)
                {
                    RefuseIfMostlyBad(atEnd: rows != sample);
                }

                if (readings.Count > batch.Length)
                {
                    batch = new Reading[2 * readings.Count];
                }

                readings.CopyTo(batch);
                if (readings.Count > 0)
                {
                    yield return batch.AsMemory(0, readings.Count);
                }

                readings.Clear();
            }
        }

        if (container.CutLine() is > 0 and var line)
        {
            warn(InputException.Describe(Name, line, "the last line looks half-written, and is left out."));
        }
    }

    /// <summary>Reads the rows at hand, and waits for more only when none was. False at the end.</summary>
    [MethodImpl(HotPath.Options)]
    private bool ReadSome(RowSource rows, List<Reading> readings, ref bool exhausted)
    {
        try
        {
            if (exhausted && !rows.Fill())
            {
                return false;
            }

            while (readings.Count < BatchLength && !(exhausted = !rows.Next()))
            {
                Reader.Read(rows, readings);
            }

            return true;
        }
        catch (Exception error) when (Container.IsDamage(error))
        {
            throw container.Damaged(error);
        }
    }

    private void RefuseIfMostlyBad(bool atEnd)
    {
        if (options.IsLive || 2 * Reader.BadRows <= Reader.Rows || (!atEnd && Reader.Rows < 100))
        {
            return;
        }

        throw new InputException(
            Name,
            0,
            $"most rows are bad ({Show.Count(Reader.BadRows)} of {Show.Count(Reader.Rows)}), the first on {Reader.FirstFault}. It was read as: {Choices}."
        );
    }

    private IEnumerable<string> Reread(Func<Stream> reopen, int column, int firstLine)
    {
        using var again = new Container(reopen(), Name, options);
        foreach (var row in again.Sample.Where(row => row.Line >= firstLine && !row.IsComment))
        {
            yield return row[column];
        }

        again.Rows.Wanted = [column];
        do
        {
            while (again.Rows.Next())
            {
                yield return again.Rows[column].ToString();
            }
        } while (again.Rows.Fill());
    }
}
