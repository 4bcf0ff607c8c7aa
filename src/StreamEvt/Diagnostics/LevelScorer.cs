using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace StreamEvt.Diagnostics;

/// <summary>Scores a run of forecasts of one level.</summary>
internal sealed class LevelScorer
{
    // How often a miss (0) or a hit (1) was followed by a miss or a hit.
    private readonly long[,] transitions = new long[2, 2];
    private Tail tail;
    private long scored;
    private long seen;
    private long shortfalls;
    private double meanRisk;
    private double loss;
    private double ratios;
    private double squaredRatios;
    private int previous = -1;

    public bool IsEmpty => scored == 0;

    public void Add(double value, Level level)
    {
        var hit = level.IsExceededBy(value) ? 1 : 0;
        var distance = Math.Abs(value - level.Value);
        tail = level.Tail;
        scored++;
        seen += hit;
        meanRisk += (level.Risk - meanRisk) / scored;
        loss += distance * Math.Abs(hit - level.Risk);
        if (previous >= 0)
        {
            transitions[previous, hit]++;
        }

        previous = hit;
        if (hit == 0 || level.ExpectedShortfall is not { } shortfall || shortfall == level.Value)
        {
            return;
        }

        var ratio = distance / Math.Abs(shortfall - level.Value);
        shortfalls++;
        ratios += ratio;
        squaredRatios += ratio * ratio;
    }

    public LevelScore Score()
    {
        var rate = RateStatistic();
        var independence = IndependenceStatistic();
        return new()
        {
            Tail = tail,
            Risk = meanRisk,
            Scored = scored,
            Seen = seen,
            Kupiec = ChiSquare(rate, 1),
            Independence = ChiSquare(independence, 1),
            ConditionalCoverage = ChiSquare(rate + independence, 2),
            TrafficLight = Zone(),
            ShortfallRatio = shortfalls > 0 ? Precise.Finite(ratios / shortfalls) : null,
            Shortfall = ShortfallTest(),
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

    private TrafficLight Zone()
    {
        // With no exceedance at all the count cannot be too high, however short the sample.
        if (seen == 0)
        {
            return TrafficLight.Green;
        }

        var chanceOfAtMost = seen == scored ? 1 : Binomial.CDF(meanRisk, (int)Math.Min(scored, int.MaxValue), seen);
        return chanceOfAtMost switch
        {
            < 0.95 => TrafficLight.Green,
            < 0.9999 => TrafficLight.Yellow,
            _ => TrafficLight.Red,
        };
    }

    private TestResult? ShortfallTest()
    {
        var mean = ratios / shortfalls;
        var t = (mean - 1) / Math.Sqrt((squaredRatios / shortfalls - mean * mean) / (shortfalls - 1));
        return shortfalls >= 3 && double.IsFinite(t)
            ? new(t, 2 * StudentT.CDF(0, 1, shortfalls - 1, -Math.Abs(t)))
            : null;
    }
}
