namespace StreamEvt.Diagnostics;

/// <summary>How one level fared, beside plainer forecasts of the same readings.</summary>
/// <param name="Monitor">The monitor's level.</param>
/// <param name="Rolling">The interpolated empirical quantile of the last 2,000 values, as it stood a horizon earlier.</param>
/// <param name="GaussianAr">A Gaussian AR(1) on the same maxima; only for the AR models.</param>
public sealed record BacktestResult(LevelScore Monitor, LevelScore Rolling, LevelScore? GaussianAr)
{
    /// <summary>The monitor's quantile loss over the rolling quantile's; below 1 is better. Null where that loss is zero.</summary>
    public double? LossRatio => Precise.Finite(Monitor.Loss / Rolling.Loss);
}

/// <summary>Scores the levels in one series' reading records.</summary>
public sealed class Backtest
{
    private const int RollingLength = 2000;
    private const int BlocksSkipped = 200;

    private readonly Side[] sides;

    /// <summary>Starts a backtest.</summary>
    /// <param name="options">The options of the monitor that gives the records.</param>
    /// <param name="skip">How many first records are left unscored; null for 2,000 readings or 200 blocks.</param>
    public Backtest(MonitorOptions options, long? skip = null)
    {
        ArgumentNullException.ThrowIfNull(options);
        Skip = skip ?? (options.BlockOrDefault is null ? RollingLength : BlocksSkipped);
        ArgumentOutOfRangeException.ThrowIfNegative(Skip, nameof(skip));
        Tail[] tails = options.Tail == Tail.Both ? [Tail.Upper, Tail.Lower] : [options.Tail];
        sides = [.. tails.Select(tail => new Side(options, tail))];
    }

    /// <summary>How many first records are left unscored.</summary>
    public long Skip { get; }

    /// <summary>How many records were added.</summary>
    public long Count { get; private set; }

    /// <summary>Scores the next record.</summary>
    public void Add(ReadingRecord record)
    {
        ArgumentNullException.ThrowIfNull(record);
        foreach (var side in sides)
        {
            side.Add(record, scored: Count >= Skip);
        }

        Count++;
    }

    /// <summary>One result for each tail and risk that had a level, the largest risk first.</summary>
    public IReadOnlyList<BacktestResult> GetResults() => [.. sides.SelectMany(side => side.Results)];

    private sealed class Side(MonitorOptions options, Tail tail)
    {
        private readonly RollingQuantile rolling = new(RollingLength);
        private readonly GaussianAr? gaussian = options.IsAutoregressive ? new(options) : null;
        private readonly List<Scorers> scorers = [];
        private readonly Queue<double> withinHorizon = new();

        public IEnumerable<BacktestResult> Results => scorers.Select(ofRisk => ofRisk.ToResult());

        public void Add(ReadingRecord record, bool scored)
        {
            var value = tail == Tail.Lower ? record.Minimum ?? record.Value : record.Value;
            if (scored)
            {
                Score(record, value);
            }

            withinHorizon.Enqueue(value);
            if (withinHorizon.Count == options.Horizon)
            {
                rolling.Add(withinHorizon.Dequeue());
            }

            gaussian?.Add(record.Place, Clock.ToTicks(record.Time), value);
        }

        private void Score(ReadingRecord record, double value)
        {
            var place = new ScoredPlace(record.Time, record.Index);
            foreach (var (rank, level) in record.Levels.Where(level => level.Tail == tail).Index())
            {
                if (rolling.Level(tail, level.Risk) is not { } rival)
                {
                    return;
                }

                if (rank == scorers.Count)
                {
                    scorers.Add(new(new(options.Horizon), new(options.Horizon), new()));
                }

                scorers[rank].Monitor.Add(value, level, place);
                scorers[rank].Rolling.Add(value, rival, place);
                if (gaussian?.Level(record.Place, tail, level.Risk) is { } normal)
                {
                    scorers[rank].Gaussian.Add(value, normal, place);
                }
            }
        }
    }

    private sealed record Scorers(LevelScorer Monitor, LevelScorer Rolling, LevelScorer Gaussian)
    {
        public BacktestResult ToResult() =>
            new(Monitor.Score(), Rolling.Score(), Gaussian.IsEmpty ? null : Gaussian.Score());
    }
}
