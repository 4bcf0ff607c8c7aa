namespace StreamEvt.Estimators;

/// <summary>The law of a series at one time: weighted and empirical below a threshold, and Pareto above it.</summary>
public sealed class LocalTail
{
    private readonly ChosenTail tail;
    private readonly Lazy<(double Value, double Weight)[]> body;

    internal LocalTail(
        ChosenTail tail,
        long index,
        long ticks,
        Func<IEnumerable<(double Value, double Weight)>> weighted
    )
    {
        this.tail = tail;
        Index = index;
        Time = Clock.ToTime(ticks);
        body = new(() =>
            [
                .. weighted()
                    .Where(point => point.Value <= Threshold && point.Weight > 0)
                    .OrderByDescending(point => point.Value),
            ]
        );
    }

    /// <summary>The number, from 1, of the reading at which the law holds.</summary>
    public long Index { get; }

    /// <summary>That reading's time.</summary>
    public DateTimeOffset? Time { get; }

    /// <summary>Whether the fit can be relied on. The figures are null unless it is ok or a light tail.</summary>
    public TailStatus Status => tail.Status;

    /// <summary>The bandwidth, in readings.</summary>
    public double? Bandwidth => tail.IsUsable ? tail.Readings : null;

    /// <summary>Where the Pareto tail starts.</summary>
    public double? Threshold => tail.IsUsable ? Math.Exp(tail.Line.LogThreshold) : null;

    /// <summary>How many readings within the bandwidth lie above the threshold.</summary>
    public int Excesses => (int)tail.Excesses;

    /// <summary>The tail index. Its interval takes the bandwidth and the threshold as given.</summary>
    public Estimate? Shape =>
        tail.IsUsable
            ? Estimate.LogNormal(tail.Line.Index, Precise.Square(tail.Line.Index) * tail.Line.IndexVariance)
            : null;

    private double Rate => Math.Exp(tail.Line.LogRate);

    private double BodyWeight => body.Value.Sum(point => point.Weight);

    /// <summary>
    /// The level that is exceeded with the given chance, from 0 to 1. Below the threshold it has no interval.
    /// </summary>
    public Estimate? Level(double risk)
    {
        if (!tail.IsUsable || risk is not (> 0 and < 1))
        {
            return null;
        }

        return risk <= Rate ? TailLevel(risk) : new Estimate(BodyLevel(risk));
    }

    /// <summary>The chance of a value above <paramref name="value"/>.</summary>
    public double? Probability(double value)
    {
        if (!tail.IsUsable)
        {
            return null;
        }

        if (value >= Threshold)
        {
            return Math.Exp(tail.Line.LogSurvival(Math.Log(value)));
        }

        if (body.Value.Length == 0)
        {
            return 1;
        }

        var weightAbove = body.Value.Where(point => point.Value > value).Sum(point => point.Weight);
        return Rate + (1 - Rate) * weightAbove / BodyWeight;
    }

    private Estimate? TailLevel(double risk)
    {
        var line = tail.Line;
        var level = Math.Exp(line.LogLevel(risk));
        var relativeVariance = Precise.Square(Math.Log(Rate / risk)) * line.IndexVariance + line.RateVariance;
        return Estimate.LogNormal(level, Precise.Square(level * line.Index) * relativeVariance);
    }

    private double BodyLevel(double risk)
    {
        var weightLeft = (risk - Rate) / (1 - Rate) * BodyWeight;
        foreach (var (value, weight) in body.Value)
        {
            weightLeft -= weight;
            if (weightLeft <= 0)
            {
                return value;
            }
        }

        return Threshold.GetValueOrDefault();
    }
}
