namespace StreamEvt.Cli.Reports;

/// <summary>What a page needs to know of one series, in bounded memory.</summary>
internal sealed class SeriesStory(string key, MonitorOptions options, bool isLive)
{
    private const int ForecastsKept = 60;

    private readonly Dictionary<Tail, Alert> open = [];
    private readonly List<Alert> closed = [];
    private long estimatesSeen;
    private long estimateStride = 1;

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

    /// <summary>
    /// The last blocks of an autoregressive model, each with the estimate and the block that it was forecast from.
    /// </summary>
    public Queue<(EstimateRecord Estimate, ReadingRecord From, ReadingRecord Block)> Forecasts { get; } = [];

    public EstimateRecord? LatestEstimate { get; private set; }

    public Alert? RarestOpen => Open.MinBy(alert => alert.Probability);

    public long Episodes => Summary?.Episodes ?? closed.Count;

    /// <summary>Whether any level was exceeded more or less often than asked.</summary>
    public bool HasStrayed => Summary?.Exceedances.Any(count => !count.OnTarget) ?? false;

    /// <summary>Keeps about <paramref name="capacity"/> points.</summary>
    public void Add(MonitorRecord record, int capacity)
    {
        switch (record)
        {
            case ReadingRecord reading:
                AddReading(reading, capacity);
                break;
            case EstimateRecord estimate when options.Tail != Tail.Both || estimate.Tail == Tail.Upper:
                AddEstimate(estimate, most: 8 + capacity / 8);
                break;
            case Alert alert:
                AddAlert(alert, most: 4 + capacity / 8);
                break;
            case Summary summary:
                Summary = summary;
                break;
        }
    }

    private void AddReading(ReadingRecord reading, int capacity)
    {
        if (options.IsAutoregressive && LatestEstimate is not null && Last is not null)
        {
            Forecasts.Enqueue((LatestEstimate, Last, reading));
        }

        if (Forecasts.Count > ForecastsKept)
        {
            Forecasts.Dequeue();
        }

        Last = reading;
        Trace.Add(reading, capacity);
    }

    private void AddEstimate(EstimateRecord estimate, int most)
    {
        LatestEstimate = estimate;
        if (estimatesSeen % estimateStride == 0)
        {
            Estimates.Add(estimate);
        }

        estimatesSeen++;
        if (Estimates.Count > most)
        {
            var everyOther = Estimates.Where((_, place) => place % 2 == 0).ToList();
            Estimates.Clear();
            Estimates.AddRange(everyOther);
            estimateStride *= 2;
        }
    }

    private void AddAlert(Alert alert, int most)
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
            closed.RemoveAt(isLive ? 0 : PlaceOfMildest());
        }
    }

    private int PlaceOfMildest() => closed.Index().MaxBy(episode => episode.Item.Probability).Index;
}
