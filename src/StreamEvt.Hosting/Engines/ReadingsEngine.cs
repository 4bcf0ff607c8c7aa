namespace StreamEvt.Hosting;

/// <summary>Monitors a source of the user's own.</summary>
internal sealed class ReadingsEngine : StreamEngine
{
    private readonly IAsyncEnumerable<Reading> readings;

    public ReadingsEngine(
        IAsyncEnumerable<Reading> readings,
        MonitorSet monitors,
        StreamEngineOptions options,
        ILogger log
    )
        : base(monitors, options, log)
    {
        this.readings = readings;
        SkipKnownTimes(monitors);
    }

    protected override IAsyncEnumerable<ReadOnlyMemory<Reading>> ReadAsync() =>
        readings.Select(reading => new ReadOnlyMemory<Reading>([reading]));
}
