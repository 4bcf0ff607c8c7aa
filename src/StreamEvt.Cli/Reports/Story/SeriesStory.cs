namespace StreamEvt.Cli.Reports;

/// <summary>What a page needs to know of one series, in bounded memory.</summary>
internal sealed class SeriesStory(string key, MonitorOptions options, ValueUnit unit, bool isLive) : Story(key, isLive)
{
    private const int ForecastsKept = 60;

    private long estimatesSeen;
    private long estimateStride = 1;

    public override string Heading => Key;

    public override ValueUnit Unit =>
        unit.At(RiskWords.Leading(Summary)?.Level ?? (Last?.Levels is [var first, ..] ? first.Value : null));

    public bool IsPortfolio => Summary?.Shares is not null || Episodes.Largest?.Shares is not null;

    /// <summary>The site whose episodes take the place of its own.</summary>
    public SiteStory? Site { get; init; }

    public MonitorOptions Options => options;

    public Trace Trace { get; } = new(keepsRecent: isLive);

    public ReadingRecord? Last { get; private set; }

    /// <summary>The counts at the end of the run, or on a live page those of now.</summary>
    public Summary? Summary { get; set; }

    public override Summary? Hindsight => Summary;

    public override long EpisodeCount => Summary?.Episodes ?? Episodes.Count;

    public long Readings => Summary?.Readings ?? Last?.Index ?? 0;

    public TailStatus Status => Summary?.Status ?? Last?.Status ?? TailStatus.WarmingUp;

    public SeriesAxis Axis => new(Last?.Time);

    public string LossName => options.Preset == Preset.Prices && !IsPortfolio ? "log loss" : "loss";

    public string ValueLabel =>
        options switch
        {
            { TakesLosses: true, Horizon: > 1 } => LossLabel($"{LossName} over {options.Horizon} readings"),
            { TakesLosses: true } => LossLabel(LossName),
            { BlockOrDefault: { Count: not 1 } block } => $"{unit.LabelOfSeries(Key)}, extreme of each {block}",
            _ => unit.LabelOfSeries(Key),
        };

    /// <summary>The estimates of the first tail, evenly thinned.</summary>
    public List<EstimateRecord> Estimates { get; } = [];

    /// <summary>
    /// The last blocks of an autoregressive model, each with the estimate and the block that it was forecast from.
    /// </summary>
    public Queue<(EstimateRecord Estimate, ReadingRecord From, ReadingRecord Block)> Forecasts { get; } = [];

    public EstimateRecord? LatestEstimate { get; private set; }

    /// <summary>Leaks pass a background's levels as often as they come, so there is no rate to keep.</summary>
    public bool KeepsRate => options.Preset != Preset.Leaks;

    public bool HasLevels => Summary?.Exceedances.Any(count => count.Level is not null) ?? false;

    /// <summary>Whether the verdict on the rate leaves out many exceedances within events.</summary>
    public bool EventsMatter => Summary?.Exceedances.Any(RecordWords.EventsMatter) ?? false;

    /// <summary>Whether any level was exceeded more or less often than asked.</summary>
    public bool HasStrayed => Summary?.Exceedances.Any(count => count.Verdict == RateVerdict.Strayed) ?? false;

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
                AddAlert(alert, capacity);
                break;
            case Summary summary:
                Summary = summary;
                break;
        }
    }

    private string LossLabel(string loss) =>
        unit == ValueUnit.LossAmount ? $"{loss} (in the prices' money)" : Unit.Label(loss);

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
}
