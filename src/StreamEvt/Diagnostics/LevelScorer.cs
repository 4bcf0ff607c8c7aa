using MathNet.Numerics;

namespace StreamEvt.Diagnostics;

/// <summary>Scores a run of forecasts of one level.</summary>
internal sealed class LevelScorer(int horizon = 1)
{
    // How often a miss (0) or a hit (1) was followed, a horizon later, by a miss or a hit.
    private readonly long[,] transitions = new long[2, 2];
    private readonly byte[] recentHits = new byte[horizon];
    private readonly ShortfallScorer shortfall = new(horizon);
    private readonly ZoneCounter zones = new();
    private Tail tail;
    private long scored;
    private long seen;
    private long closePairs;
    private int hitsInHorizon;
    private double meanRisk;
    private double loss;

    public bool IsEmpty => scored == 0;

    public void Add(double value, Level level, ScoredPlace place = default)
    {
        var hit = level.IsExceededBy(value) ? 1 : 0;
        CountPairs(hit);
        tail = level.Tail;
        scored++;
        seen += hit;
        meanRisk += (level.Risk - meanRisk) / scored;
        loss += Math.Abs(value - level.Value) * Math.Abs(hit - level.Risk);
        zones.Add(hit == 1, place);
        if (hit == 1)
        {
            shortfall.Add(value, level, scored);
        }
    }

    public LevelScore Score()
    {
        var overlap = Overlap.Inflation(horizon, scored, seen, closePairs);
        var rate = RateStatistic() / overlap;
        var independence = IndependenceStatistic() / overlap;
        return new()
        {
            Tail = tail,
            Risk = meanRisk,
            Scored = scored,
            Seen = seen,
            Kupiec = ChiSquare(rate, 1),
            Independence = ChiSquare(independence, 1),
            ConditionalCoverage = ChiSquare(rate + independence, 2),
            TrafficLight = ZoneCounter.ZoneOf(seen, scored, meanRisk, overlap),
            Basel = zones.Result(meanRisk, overlap),
            Overlap = overlap,
            ShortfallRatio = shortfall.ExcessRatio,
            RealisedShortfall = shortfall.Realised,
            Shortfall = shortfall.Test(),
            Loss = loss / scored,
        };
    }

    public static TestResult ChiSquare(double statistic, int freedom) =>
        new(statistic, SpecialFunctions.GammaUpperRegularized(freedom / 2.0, statistic / 2));

    /// <summary>The binomial log-likelihood at its maximum.</summary>
    private static double Best(long hits, long misses)
    {
        if (hits == 0 || misses == 0)
        {
            return 0;
        }

        double total = hits + misses;
        return hits * Math.Log(hits / total) + misses * Math.Log(misses / total);
    }

    /// <summary>Kupiec's likelihood ratio.</summary>
    private double RateStatistic()
    {
        var misses = scored - seen;
        return Math.Max(0, 2 * (Best(seen, misses) - seen * Math.Log(meanRisk) - misses * Precise.Log1p(-meanRisk)));
    }

    /// <summary>Christoffersen's likelihood ratio.</summary>
    private double IndependenceStatistic()
    {
        var afterMiss = Best(transitions[0, 1], transitions[0, 0]);
        var afterHit = Best(transitions[1, 1], transitions[1, 0]);
        var pooled = Best(transitions[0, 1] + transitions[1, 1], transitions[0, 0] + transitions[1, 0]);
        return Math.Max(0, 2 * (afterMiss + afterHit - pooled));
    }

    /// <summary>Counts the transition from a horizon ago, and the pairs of hits whose losses overlap.</summary>
    private void CountPairs(int hit)
    {
        ref var horizonAgo = ref recentHits[scored % horizon];
        if (scored >= horizon)
        {
            transitions[horizonAgo, hit]++;
        }

        hitsInHorizon -= horizonAgo;
        closePairs += hit * hitsInHorizon;
        hitsInHorizon += hit;
        horizonAgo = (byte)hit;
    }
}
