using StreamEvt.Diagnostics;

namespace StreamEvt.Calibration;

/// <summary>Counts the exceedances of one level, and tests the recent ones against the rate asked for.</summary>
internal struct RateAudit : ISyncable
{
    private const int ClusterGap = 10;
    private const double ExpectedRemembered = 200;
    private const double Deviations = 3.5;
    private const double DeviationsOfAVerdict = 2.5;
    private const double OneSidedDeviations = 1.645;
    private const double ToleratedRatio = 1.5;

    private double recentSeen;
    private double recentExpected;
    private double squaredClusterSizes;
    private long lastHit;
    private long clusterSize;

    public long Seen;
    public long InEvents;
    public double Expected;
    public bool Strayed;

    /// <summary>Losses over a horizon overlap, so their clusters may be that long. It is a setting, and is not saved.</summary>
    public int Horizon;

    private readonly bool IsFarOff =>
        recentSeen > ToleratedRatio * recentExpected || recentExpected > ToleratedRatio * recentSeen;

    /// <summary>A verdict is asked for once, so it needs less evidence than a warning, which is looked for all the time.</summary>
    public readonly RateVerdict Verdict
    {
        get
        {
            if (Strayed || (IsFarOff && DeviationsFrom(recentExpected) > DeviationsOfAVerdict))
            {
                return RateVerdict.Strayed;
            }

            var rulesOutTwice =
                Math.Min(DeviationsFrom(2 * recentExpected), DeviationsFrom(recentExpected / 2)) > OneSidedDeviations;
            return !IsFarOff && rulesOutTwice ? RateVerdict.Kept : RateVerdict.TooFewToTell;
        }
    }

    private readonly long ClusterSpan => Math.Max(ClusterGap, Horizon);

    public void Hit(long index)
    {
        clusterSize = index - lastHit <= ClusterSpan ? clusterSize + 1 : 1;
        squaredClusterSizes += 2 * clusterSize - 1;
        lastHit = index;
        Seen++;
        recentSeen++;
    }

    /// <summary>Counts an exceedance that an event's bound kept from being learnt. It says nothing of the level.</summary>
    public void HitInEvent()
    {
        Seen++;
        InEvents++;
    }

    /// <summary>Adds expected exceedances, and says whether the count has just begun to stray.</summary>
    public bool Expect(double expected)
    {
        Expected += expected;
        recentExpected += expected;
        if (recentExpected > ExpectedRemembered)
        {
            recentSeen /= 2;
            recentExpected /= 2;
            squaredClusterSizes /= 2;
        }

        var hadStrayed = Strayed;
        Strayed = IsFarOff && DeviationsFrom(recentExpected) > (hadStrayed ? Deviations - 1 : Deviations);
        return Strayed && !hadStrayed;
    }

    public readonly string Describe(Risk asked)
    {
        var level = asked.Period is { } period
            ? $"{period} level"
            : $"level of risk {Show.Number(asked.Probability, 3)}";
        return FormattableString.Invariant(
            $"The {level} was lately exceeded {recentSeen:F0} times where {recentExpected:F1} were expected."
        );
    }

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref recentSeen);
        codec.Sync(ref recentExpected);
        codec.Sync(ref squaredClusterSizes);
        codec.Sync(ref Expected);
        codec.Sync(ref lastHit);
        codec.Sync(ref clusterSize);
        codec.Sync(ref Seen);
        codec.Sync(ref Strayed);
        if (codec.Version > 1)
        {
            codec.Sync(ref InEvents);
        }
    }

    /// <summary>Square roots make a Poisson count's deviation 1/2, and clusters widen it by the root of their mean size.</summary>
    private readonly double DeviationsFrom(double expected)
    {
        var least = Overlap.Inflation(Horizon);
        var clustering = recentSeen > 0 ? Math.Max(least, squaredClusterSizes / recentSeen) : least;
        var distance = Math.Abs(Math.Sqrt(recentSeen + 0.375) - Math.Sqrt(expected + 0.375));
        return 2 * distance / Math.Sqrt(Math.Min(clustering, ClusterSpan));
    }
}
