using System.Runtime.CompilerServices;

namespace StreamEvt.Cli;

/// <summary>Monitors files or standard input.</summary>
internal sealed class FileEngine : StreamEngine
{
    private readonly Feed feed;
    private readonly Terminal terminal;

    public FileEngine(Flags flags, Terminal terminal, MonitorSet monitors, Feed feed)
        : base(monitors, flags.Read(terminal, settings => settings.Engine()), new TerminalLog(terminal))
    {
        this.feed = feed;
        this.terminal = terminal;
        Resumption.Begin(monitors, feed, terminal);
    }

    protected override bool IsHistory => feed.IsHistory;

    protected override IAsyncEnumerable<ReadOnlyMemory<Reading>> ReadAsync()
    {
        var batches = Resumes ? Resumption.StopIfUntimed(feed, Inspect) : feed.Batches;
        return feed.Followed is null ? batches : ThroughRotationsAsync(batches);
    }

    /// <summary>The rows of a file that has ended are gone, unless the next one holds them again.</summary>
    private async IAsyncEnumerable<ReadOnlyMemory<Reading>> ThroughRotationsAsync(
        IAsyncEnumerable<ReadOnlyMemory<Reading>> batches,
        [EnumeratorCancellation] CancellationToken stop = default
    )
    {
        var given = 0L;
        var current = new FileEnds();
        FileEnds? ended = null;
        await foreach (var batch in batches.WithCancellation(stop))
        {
            if (batch.IsEmpty)
            {
                await CheckpointAfterAsync(given, stop);
                ended ??= current;
                current = new();
                continue;
            }

            if (ended is not null)
            {
                GoOnAfter(ended, batch.Span);
                ended = null;
            }

            current.Add(batch.Span);
            given += batch.Length;
            yield return batch;
        }
    }

    private void GoOnAfter(FileEnds ended, ReadOnlySpan<Reading> first)
    {
        if (ended.IsGivenAgainBy(first))
        {
            Inspect(monitors => monitors.SkipKnownInput());
        }
        else if (ended.EndsWithin(first))
        {
            terminal.Warn(
                $"{feed.Followed}: the new file holds the last rows of the one before it. "
                    + "Without times they cannot be skipped, and are learnt again. Name a column of times with --time."
            );
        }
    }
}
