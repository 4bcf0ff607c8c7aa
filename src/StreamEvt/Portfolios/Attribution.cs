namespace StreamEvt.Portfolios;

/// <summary>Splits a portfolio's losses and its expected shortfall among its positions.</summary>
internal sealed class Attribution(Holding[] holdings) : ISyncable
{
    // Covariances are means over about this many readings.
    private const double Memory = 100;

    private readonly Peak upper = new();
    private readonly Peak lower = new();
    private long learnt;

    /// <summary>Learns a round whose loss was this much for each unit of gross exposure.</summary>
    public void Learn(double fall, int horizon)
    {
        learnt++;
        foreach (var holding in holdings)
        {
            holding.Learn(fall, 1 / Math.Min(learnt, Memory), horizon);
        }
    }

    /// <summary>Each position's part of the loss in hand.</summary>
    public PositionShare[] OfLoss() => Parts(holding => holding.LossOverHorizon, null);

    /// <summary>
    /// A position's share is its covariance with the portfolio over the portfolio's variance. For elliptical laws that
    /// is its mean loss given a breach: the Euler allocation.
    /// </summary>
    public PositionShare[]? OfShortfall(double shortfall) =>
        holdings.Sum(holding => holding.Covariance) > 0 ? Parts(holding => holding.Covariance, shortfall) : null;

    /// <summary>A closing alert tells of its episode's peak, and the others of the loss in hand.</summary>
    public Alert Split(Alert alert) =>
        alert with
        {
            Shares = alert.Event == AlertEvent.Close ? PeakOf(alert.Tail).Parts : OfLoss(),
        };

    /// <summary>Notes that the loss in hand is the peak of its episode so far.</summary>
    public void NotePeak(Tail tail) => PeakOf(tail).Parts = OfLoss();

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref learnt);
        upper.Sync(codec);
        lower.Sync(codec);
    }

    private Peak PeakOf(Tail tail) => tail == Tail.Lower ? lower : upper;

    /// <summary>The largest share first. Without a whole, the amounts are the parts themselves.</summary>
    private PositionShare[] Parts(Func<Holding, double> partOf, double? whole)
    {
        var sum = holdings.Sum(partOf);
        PositionShare ShareOf(Holding holding)
        {
            var part = partOf(holding);
            var share = sum == 0 ? 0 : part / sum + 0.0;
            return new(holding.Key, whole * share ?? part, share);
        }

        return [.. holdings.Select(ShareOf).OrderByDescending(position => position.Share)];
    }

    private sealed class Peak : ISyncable
    {
        public PositionShare[] Parts { get; set; } = [];

        public void Sync(StateCodec codec)
        {
            var parts = new PositionShare[codec.Length(Parts.Length)];
            for (var i = 0; i < parts.Length; i++)
            {
                var (key, amount, share) = codec.IsLoading ? new("", 0, 0) : Parts[i];
                codec.Sync(ref key);
                codec.Sync(ref amount);
                codec.Sync(ref share);
                parts[i] = new(key, amount, share);
            }

            Parts = parts;
        }
    }
}
