namespace StreamEvt.Cli;

/// <summary>The readings of files or of a pipe.</summary>
/// <param name="Batches">The readings.</param>
/// <param name="IsPipe">A file starts over in each run. A pipe goes on, so a position in it says nothing.</param>
internal sealed record Feed(IAsyncEnumerable<ReadOnlyMemory<Reading>> Batches, bool IsPipe)
{
    /// <summary>Whether some readings are known to have times, before any is read.</summary>
    public bool HasTimes { get; init; }

    /// <summary>Whether it is a history, which can be put in order and read again.</summary>
    public bool IsHistory { get; init; }

    /// <summary>The path of a log that is followed, or null. An empty batch then ends each file that it has named.</summary>
    public string? Followed { get; init; }
}
