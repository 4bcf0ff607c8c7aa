using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using StreamEvt.Files.Checks;
using StreamEvt.Files.Containers;
using StreamEvt.Files.Layout;
using StreamEvt.Files.Rows;

namespace StreamEvt.Files;

/// <summary>
/// A data file, read as readings: separated text, JSON, a workbook, Parquet or NetCDF, perhaps packed. Its layout is
/// guessed from its first rows and checked against the rest. Where a doubt is left, the error names the option that
/// settles it. It can be read once.
/// </summary>
public sealed class ReadingFile : IDisposable
{
    private const int BatchLength = 8192;
    private const int FewestRowsToRefuseEarly = 100;

    private readonly Container container;
    private readonly ReadOptions options;
    private readonly Action<string> warn;
    private readonly TableLayout table;
    private readonly RowReader reader;
    private readonly Func<Stream>? reopen;
    private bool started;

    private ReadingFile(Stream stream, string name, ReadOptions options, Action<string> warn, Func<Stream>? reopen)
    {
        Name = name;
        this.options = options;
        this.warn = warn;
        this.reopen = reopen;
        container = new(stream, name, options);
        try
        {
            ColumnReader? reread = reopen is null ? null : (column, firstLine) => Reread(reopen, column, firstLine);
            table = new(container, name, options, reread);
            new LayoutCheck(table, options, container, reopen, warn).Run();
            Layout = new(string.Join(", ", container.Format), table);
            reader = new(table, options, container, warn);
            container.Rows.Wanted = table.Wanted();
            new HeaderNotices(table.Header, container, options, warn).Give();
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
    public bool HasTimes => table.Time is not null;

    /// <summary>The names of the columns; empty for one that has none.</summary>
    public IReadOnlyList<string> ColumnNames => table.Header.Names;

    /// <summary>How the file is read.</summary>
    public FileLayout Layout { get; }

    /// <summary>How the file is read, in one line.</summary>
    public string Choices => Layout.ToString();

    /// <summary>The share of the file that has been read, from 0 to 1; null where that is not known.</summary>
    public double? Progress => container.Progress;

    /// <summary>How many rows of data have been read so far, bad ones included.</summary>
    public long RowsRead => reader.Rows;

    /// <summary>How many readings so far lay before <see cref="ReadOptions.From"/> or after <see cref="ReadOptions.To"/>.</summary>
    public long ReadingsLeftOut => reader.LeftOut;

    /// <summary>
    /// What marks a missing value, besides empty cells and the usual words: the markers that were given, those that
    /// the header declares, and those guessed from the rows read so far.
    /// </summary>
    public IReadOnlyList<string> MissingMarkers
    {
        get
        {
            var known = table.Values.Concat(table.Covariates).SelectMany(value => value.Markers);
            return [.. known.Concat(reader.GuessedMarkers).Distinct()];
        }
    }

    internal bool HasKeyPrefix => options.KeyPrefix.Length > 0;

    private bool SeriesMayLag => options is { MergesSeries: true, IsLive: false } && table.Keys.Length > 0;

    /// <summary>Opens a file, or a folder of Parquet parts. Bad rows and guessed markers are reported to <paramref name="warn"/>.</summary>
    /// <exception cref="InputException">The file cannot be read as a table, now or while it is read.</exception>
    public static ReadingFile Open(string path, ReadOptions? options = null, Action<string>? warn = null)
    {
        var stream = Disk.Open(path);
        Func<Stream>? reopen = stream.CanSeek ? () => Disk.Open(path) : null;
        var file = new ReadingFile(stream, path, options ?? new(), warn ?? (_ => { }), reopen);
        try
        {
            file.SortIfSeriesLag();
            return file;
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>
    /// Reads a stream, which it then owns. Since it is read only once, its first rows must settle its layout.
    /// </summary>
    /// <exception cref="InputException">The stream cannot be read as a table, now or while it is read.</exception>
    public static ReadingFile Open(Stream stream, string name, ReadOptions? options = null, Action<string>? warn = null)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return new(stream, name, options ?? new(), warn ?? (_ => { }), reopen: null);
    }

    /// <summary>
    /// As <see cref="Open(Stream, string, ReadOptions, Action{string})"/>, but null if the stream ends before its first
    /// row of data, which for a live feed is no fault.
    /// </summary>
    /// <exception cref="InputException">The stream cannot be read as a table, now or while it is read.</exception>
    public static ReadingFile? OpenUnlessEmpty(
        Stream stream,
        string name,
        ReadOptions? options = null,
        Action<string>? warn = null
    )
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

    /// <summary>The readings, oldest first, in batches that are each valid until the next is asked for.</summary>
    public IEnumerable<ReadOnlyMemory<Reading>> ReadBatches()
    {
        if (started)
        {
            throw new InvalidOperationException("A file can be read once.");
        }

        started = true;
        if (table.Order != RowOrder.OldestFirst)
        {
            return ReadingOrder.Sorted(InFileOrder(), table);
        }

        return SeriesMayLag && reopen is null
            ? ReadingOrder.RefusingLaggards(InFileOrder(), HasTimes, Name)
            : InFileOrder();
    }

    /// <summary>The readings one by one, oldest first.</summary>
    public IEnumerable<Reading> ReadAll() => ReadBatches().SelectMany(MemoryMarshal.ToEnumerable);

    /// <summary>
    /// The values in <see cref="FileLayout.QualityFlagColumn"/>, commonest first, to choose from for
    /// <see cref="ReadOptions.Keep"/>. A file is gone through again for them; of a stream only the first rows count.
    /// </summary>
    public IReadOnlyList<string> FindQualityFlags()
    {
        if (table.QualityFlag < 0)
        {
            return [];
        }

        var counts = table.Survey(table.QualityFlag).Where(cell => cell.Length > 0).CountBy(cell => cell);
        return [.. counts.OrderByDescending(count => count.Value).Select(count => count.Key)];
    }

    /// <summary>
    /// The unit of each column of values whose readings can have this key; null for a column that gives none. Empty
    /// where the file has no such series.
    /// </summary>
    public IReadOnlyList<string?> UnitsOf(string key)
    {
        ArgumentNullException.ThrowIfNull(key);
        return [.. table.Units.Where((_, place) => MayGive(table.Values[place].Column, key))];
    }

    /// <inheritdoc/>
    public void Dispose() => container.Dispose();

    private bool MayGive(int column, string key)
    {
        var series = table.SeriesOf(column);
        var mayBeFromCells = table.Keys.Length > 0 && key.StartsWith(options.KeyPrefix, StringComparison.Ordinal);
        var fitsColumn = table.Values.Length == 1 || key.EndsWith($"/{series}", StringComparison.Ordinal);
        return key == options.KeyPrefix + series || (mayBeFromCells && fitsColumn);
    }

    /// <summary>The first rows cannot show that a second series starts over, so the whole file is tried.</summary>
    private void SortIfSeriesLag()
    {
        if (!SeriesMayLag || reopen is null || table.Order != RowOrder.OldestFirst)
        {
            return;
        }

        using var trial = new ReadingFile(reopen(), Name, options with { IsStrict = false }, _ => { }, reopen);
        var pace = new SeriesPace(HasTimes);
        if (trial.InFileOrder().Any(batch => pace.FindLaggard(batch.Span) is not null))
        {
            table.Order = RowOrder.Unordered;
        }
    }

    private IEnumerable<ReadOnlyMemory<Reading>> InFileOrder()
    {
        var readings = new ReadingBuffer();
        using var sample = new SampleRows(table.Header.Rows, Name);
        foreach (var rows in new[] { sample, container.Rows })
        {
            var exhausted = false;
            while (ReadSome(rows, readings, ref exhausted))
            {
                if (readings.Count > 0)
                {
                    yield return readings.All;
                    readings.Clear();
                }
            }

            RefuseIfMostlyBad(atEnd: rows != sample);
        }

        reader.Finish();
        foreach (var label in reader.EmptyCovariates)
        {
            warn(InputException.Describe(Name, 0, $"the covariate {label} is missing in every row that is used."));
        }

        if (container.CutLine > 0)
        {
            warn(
                InputException.Describe(Name, container.CutLine, "the last line looks half-written, and is left out.")
            );
        }
    }

    /// <summary>Reads the rows at hand, and waits for more only when none was. False at the end.</summary>
    [MethodImpl(HotPath.Options)]
    private bool ReadSome(RowSource rows, ReadingBuffer readings, ref bool exhausted)
    {
        try
        {
            if (exhausted && !rows.Fill())
            {
                return false;
            }

            while (readings.Count < BatchLength)
            {
                exhausted = !rows.Next();
                if (exhausted)
                {
                    break;
                }

                reader.Read(rows, readings);
            }

            return true;
        }
        catch (Exception error) when (Damage.MayCause(error) && !container.IsOutOfMemoryInText(error))
        {
            throw container.Damaged(error);
        }
    }

    private void RefuseIfMostlyBad(bool atEnd)
    {
        var isMostlyBad = 2 * reader.Messages.BadRows > reader.Rows;
        var hasSeenEnough = atEnd || reader.Rows >= FewestRowsToRefuseEarly;
        if (isMostlyBad && hasSeenEnough && !options.IsLive)
        {
            var cause =
                $"most rows are bad ({Show.Count(reader.Messages.BadRows)} of {Show.Count(reader.Rows)}), "
                + $"the first on {reader.Messages.FirstFault}. It was read as: {Choices}.";
            throw new InputException(Name, 0, cause);
        }
    }

    private IEnumerable<string> Reread(Func<Stream> reopen, int column, int firstLine)
    {
        using var again = container.Again(reopen());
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
