using StreamEvt.Cli.Reports;

namespace StreamEvt.Cli;

/// <summary>Tells a page's story of each record.</summary>
internal sealed class StorySink(RunStory story) : RecordSink
{
    public override Task AddAsync(IReadOnlyList<MonitorRecord> records, CancellationToken cancellation)
    {
        story.Add(records);
        return Task.CompletedTask;
    }
}
