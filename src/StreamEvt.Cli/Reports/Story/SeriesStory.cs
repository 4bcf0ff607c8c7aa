namespace StreamEvt.Cli.Reports;

/// <summary>What a page needs to know of one series, in bounded memory.</summary>
internal sealed class SeriesStory(string key, MonitorOptions options, bool isLive)
{
    private const int ForecastsKept = 60;

    private readonly Dictionary<Tail, Alert> open = [];
    private readonly List<Alert> closed = [];
    private EstimateRecord? latest;
    private long estimatesSeen,
        estimateStride = 1;

    public string Key => key;

    public MonitorOptions Options => options;

    public Trace Trace { get; } = new(keepsRecent: isLive);

    public ReadingRecord? Last { get; private set; }

    /// <summary>The counts at the end of the run, or on a live page those of now.</summary>
    public Summary? Summary { get; set; }

    public IReadOnlyCollection<Alert> Open => open.Values;

    /// <summary>The rarest of the closed episodes, or for a live page the latest.</summary>
    public IReadOnlyList<Alert> Closed => closed;

    public Alert? Worst { get; private set; }

    /// <summary>The estimates of the first tail, evenly thinned.</summary>
    public List<EstimateRecord> Estimates { get; } = [];

    /// <summary>The last blocks of an autoregressive model, each with the estimate and the block that it was forecast from.</summary>
    public Queue<(EstimateRecord Estimate, ReadingRecord From, ReadingRecord Block)> Forecasts { get; } = [];

    public EstimateRecord? LatestEstimate => latest;

    /// <summary>Keeps about <paramref name="capacity"/> points.</summary>
    public void Add(MonitorRecord record, int capacity)
    {
        switch (record)
        {
            case ReadingRecord reading:
                if (options.IsAutoregressive && latest is not null && Last is not null)
                {
                    Forecasts.Enqueue((latest, Last, reading));
                }

                if (Forecasts.Count > ForecastsKept)
                {
                    Forecasts.Dequeue();
                }

                Trace.Add(Last = reading, capacity);
                break;
            case EstimateRecord estimate when options.Tail != Tail.Both || estimate.Tail == Tail.Upper:
                latest = estimate;
                if (estimatesSeen++ % estimateStride == 0)
                {
                    Estimates.Add(estimate);
                }

                if (Estimates.Count > 8 + capacity / 8)
                {
                    Thin();
                }

                break;
            case Alert alert:
                Note(alert, 4 + capacity / 8);
                break;
            case Summary summary:
                Summary = summary;
                break;
        }
    }

    private void Thin()
    {
        var place = 0;
        Estimates.RemoveAll(_ => place++ % 2 == 1);
        estimateStride *= 2;
    }

    private void Note(Alert alert, int most)
    {
        if (Worst is null || alert.Probability < Worst.Probability || alert.Id == Worst.Id)
        {
            Worst = alert;
        }

        if (alert.Event != AlertEvent.Close)
        {
            open[alert.Tail] = alert;
            return;
        }

        open.Remove(alert.Tail);
        closed.Add(alert);
        while (closed.Count > most)
        {
            closed.RemoveAt(isLive ? 0 : closed.Index().MaxBy(episode => episode.Item.Probability).Index);
        }
    }
}
