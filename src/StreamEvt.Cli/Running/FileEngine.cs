namespace StreamEvt.Cli;

/// <summary>Monitors files or standard input.</summary>
internal sealed class FileEngine : StreamEngine
{
    private readonly Feed feed;

    public FileEngine(Flags flags, Terminal terminal, MonitorSet monitors, Feed feed)
        : base(monitors, flags.Read(terminal, settings => settings.Engine()), new TerminalLog(terminal))
    {
        this.feed = feed;
        Resumption.Begin(monitors, feed, terminal);
    }

    protected override bool IsHistory => feed.IsHistory;

    protected override IAsyncEnumerable<ReadOnlyMemory<Reading>> ReadAsync() =>
        Resumes ? Resumption.StopIfUntimed(feed, Inspect) : feed.Batches;
}
