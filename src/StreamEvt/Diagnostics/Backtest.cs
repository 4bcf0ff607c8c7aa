namespace StreamEvt.Diagnostics;

/// <summary>How one level fared, beside plainer forecasts of the same readings.</summary>
/// <param name="Monitor">The monitor's level.</param>
/// <param name="Rolling">The interpolated empirical quantile of the last 2,000 values.</param>
public sealed record BacktestResult(LevelScore Monitor, LevelScore Rolling)
{
    /// <summary>The monitor's quantile loss over the rolling quantile's; below 1 is better. Null where that loss is zero.</summary>
    public double? LossRatio => Precise.Finite(Monitor.Loss / Rolling.Loss);
}

/// <summary>Scores the levels in one series' reading records.</summary>
public sealed class Backtest
{
    private const int RollingLength = 2000;

    private readonly long skip;
    private readonly RollingQuantile rolling = new(RollingLength);
    private readonly SortedDictionary<(Tail Tail, int Rank), (LevelScorer Monitor, LevelScorer Rolling)> scorers = [];

    /// <summary>Leaves the first <paramref name="skip"/> records unscored, for learning.</summary>
    public Backtest(long skip = RollingLength)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(skip);
        this.skip = skip;
    }

    /// <summary>How many records were added.</summary>
    public long Count { get; private set; }

    /// <summary>Scores the next record.</summary>
    public void Add(ReadingRecord record)
    {
        ArgumentNullException.ThrowIfNull(record);
        for (int i = 0, rank = 0; Count >= skip && i < record.Levels.Count; i++)
        {
            var level = record.Levels[i];
            rank = i > 0 && record.Levels[i - 1].Tail == level.Tail ? rank + 1 : 0;
            if (rolling.Level(level.Tail, level.Risk) is not { } rival) break;
            if (!scorers.TryGetValue((level.Tail, rank), out var scorer)) scorers[(level.Tail, rank)] = scorer = (new(), new());
            scorer.Monitor.Add(record.Value, level);
            scorer.Rolling.Add(record.Value, rival);
        }

        rolling.Add(record.Value);
        Count++;
    }

    /// <summary>One result for each tail and risk that had a level, the largest risk first.</summary>
    public IReadOnlyList<BacktestResult> GetResults() => [.. scorers.Values.Select(scorer => new BacktestResult(scorer.Monitor.Score(), scorer.Rolling.Score()))];
}
