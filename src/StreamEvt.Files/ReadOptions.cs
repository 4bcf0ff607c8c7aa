namespace StreamEvt.Files;

/// <summary>What a file does not say itself. A column is named in any letter case, or by its number from 1.</summary>
public sealed record ReadOptions
{
    /// <summary>The column or columns that hold the time. Empty to find them.</summary>
    public IReadOnlyList<string> Time { get; init; } = [];

    /// <summary>The columns that hold values, each a series of its own. Empty to take the plain choice.</summary>
    public IReadOnlyList<string> Values { get; init; } = [];

    /// <summary>The column that names each row's series. Null for one named <c>key</c>, if there is one.</summary>
    public string? Key { get; init; }

    /// <summary>The column that marks right-censored values with 1 or true. Null for one named <c>censored</c>, if there is one.</summary>
    public string? Censored { get; init; }

    /// <summary>Text to put before every key, to tell the series of several files apart.</summary>
    public string KeyPrefix { get; init; } = "";

    /// <summary>Whether the file may yet grow, so that a last line that looks half-written is left for a later run.</summary>
    public bool MayGrow { get; init; }

    /// <summary>Whether rows are still being written, so that the layout must be settled from those at hand.</summary>
    public bool IsLive { get; init; }

    /// <summary>The columns of the file before a rotation, for a new one that has no header.</summary>
    internal IReadOnlyList<string> EarlierNames { get; init; } = [];
}
