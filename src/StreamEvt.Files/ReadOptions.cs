using System.Text;
using StreamEvt.Files.Cells;
using StreamEvt.Files.Containers;

namespace StreamEvt.Files;

/// <summary>The order of the parts of a date that is all numbers.</summary>
public enum DateOrder
{
    /// <summary>Day, month, year.</summary>
    Dmy,

    /// <summary>Month, day, year.</summary>
    Mdy,

    /// <summary>Year, month, day.</summary>
    Ymd,
}

/// <summary>The mark before the decimals of a number.</summary>
public enum DecimalMark
{
    /// <summary>As in 1,234.5.</summary>
    Point,

    /// <summary>As in 1.234,5.</summary>
    Comma,
}

/// <summary>
/// What a file does not say itself. A column is named in any letter case, or by its number from 1. Whatever is null or
/// empty is found from the file.
/// </summary>
public sealed record ReadOptions
{
    /// <summary>
    /// The column of the time; or those of a date and a time of day; or of the year, month, day and so on. <c>none</c>
    /// reads by position.
    /// </summary>
    public IReadOnlyList<string> Time { get; init; } = [];

    /// <summary>
    /// The columns that hold values, each a series of its own. <c>all</c> stands for every column of measurements.
    /// </summary>
    public IReadOnlyList<string> Values { get; init; } = [];

    /// <summary>
    /// The columns that give each reading's <see cref="Reading.Covariates"/>, in this order: pass
    /// <see cref="MonitorOptions.Covariates"/>. They are never taken for values. A cell that is missing or cannot be read is NaN.
    /// </summary>
    public IReadOnlyList<Covariate> Covariates { get; init; } = [];

    /// <summary>The first time that is used. One of no <see cref="DateTime.Kind"/> is in the file's zone.</summary>
    public DateTime? From { get; init; }

    /// <summary>The last time that is used. One of no <see cref="DateTime.Kind"/> is in the file's zone.</summary>
    public DateTime? To { get; init; }

    /// <summary>The column that names each row's series, or several, parted by commas. <c>none</c> finds no key.</summary>
    public string? Key { get; init; }

    /// <summary>The column that marks right-censored values with 1 or true.</summary>
    public string? Censored { get; init; }

    /// <summary>
    /// Numbers or words that mean a missing value. Giving any, or <c>none</c>, turns the guessing of markers off.
    /// </summary>
    public IReadOnlyList<string> Missing { get; init; } = [];

    /// <summary>For each column named, the cells whose rows are kept. The values of other rows are missing.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<string>> Keep { get; init; } =
        new Dictionary<string, IReadOnlyList<string>>();

    /// <summary>The sheet of a workbook, or the member of a zip file, by name or by number from 1.</summary>
    public string? Sheet { get; init; }

    /// <summary>
    /// The zone of times that name none. It overrules the file's header, and without either they are UTC.
    /// </summary>
    public TimeZoneInfo? TimeZone { get; init; }

    /// <summary>The order of day and month.</summary>
    public DateOrder? DateOrder { get; init; }

    /// <summary>The decimal mark.</summary>
    public DecimalMark? DecimalMark { get; init; }

    /// <summary>The separator of cells. A space stands for any run of blanks.</summary>
    public char? Separator { get; init; }

    /// <summary>The encoding of text. Found are UTF-8, UTF-16 and Windows-1252.</summary>
    public Encoding? Encoding { get; init; }

    /// <summary>Whether the first bad row is an error. By default it is counted and reported.</summary>
    public bool IsStrict { get; init; }

    /// <summary>
    /// Whether the readings of all series must come in one order of time, as a site needs. A file with a key column is
    /// then read twice, and sorted in memory if its series come one after another. Such a stream is an error, unless it is live.
    /// </summary>
    public bool MergesSeries { get; init; }

    /// <summary>
    /// The keys that are looked for, such as a portfolio's. Where no columns of values are given, those with these
    /// names are read, if there are any.
    /// </summary>
    public IReadOnlyCollection<string> WantedKeys { get; init; } = [];

    /// <summary>Text to put before every key, to tell the series of several files apart.</summary>
    public string KeyPrefix { get; init; } = "";

    /// <summary>
    /// Whether the file may yet grow, so that a last line that looks half-written is left for a later run.
    /// </summary>
    public bool MayGrow { get; init; }

    /// <summary>Whether rows are still being written, so that the layout must be settled from those at hand.</summary>
    public bool IsLive { get; init; }

    /// <summary>The columns of the file before a rotation, for a new one that has no header.</summary>
    internal IReadOnlyList<string> EarlierNames { get; init; } = [];

    /// <summary>How many files were followed under this path before this one.</summary>
    internal int Rotations { get; init; }

    /// <summary>
    /// A zone for <see cref="TimeZone"/>, named as a file's header may name it: <c>Europe/Paris</c>, <c>CET</c>,
    /// <c>+01:00</c> or <c>UTC-5</c>. Null if there is no such zone.
    /// </summary>
    public static TimeZoneInfo? FindTimeZone(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        return Zones.Find(name);
    }

    /// <summary>
    /// An encoding for <see cref="Encoding"/>, by name or code page: <c>windows-1250</c>, <c>cp1250</c> or <c>1250</c>.
    /// Null if there is no such encoding. It registers the framework's legacy code pages for the process.
    /// </summary>
    public static Encoding? FindEncoding(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        return Encodings.Find(name);
    }
}
