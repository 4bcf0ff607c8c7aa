using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace StreamEvt.Diagnostics;

/// <summary>Scores a run of forecasts of one level.</summary>
internal sealed class LevelScorer
{
    private readonly long[,] transitions = new long[2, 2];
    private Tail tail;
    private long scored,
        seen,
        shortfalls;
    private double meanRisk,
        loss,
        ratios,
        squaredRatios;
    private int previous = -1;

    public bool IsEmpty => scored == 0;

    public void Add(double value, Level level)
    {
        var hit = level.IsExceededBy(value) ? 1 : 0;
        var distance = Math.Abs(value - level.Value);
        (tail, scored, seen) = (level.Tail, scored + 1, seen + hit);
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
        (shortfalls, ratios, squaredRatios) = (shortfalls + 1, ratios + ratio, squaredRatios + ratio * ratio);
    }

    public LevelScore Score()
    {
        var risk = meanRisk;
        var rate = Math.Max(
            0,
            2 * (Best(seen, scored - seen) - seen * Math.Log(risk) - (scored - seen) * Precise.Log1p(-risk))
        );
        var (n00, n01, n10, n11) = (transitions[0, 0], transitions[0, 1], transitions[1, 0], transitions[1, 1]);
        var independence = Math.Max(0, 2 * (Best(n01, n00) + Best(n11, n10) - Best(n01 + n11, n00 + n10)));

        // With no exceedance at all the count cannot be too high, however short the sample.
        var atMost =
            seen == 0 ? 0
            : seen == scored ? 1
            : Binomial.CDF(risk, (int)Math.Min(scored, int.MaxValue), seen);
        return new()
        {
            Tail = tail,
            Risk = risk,
            Scored = scored,
            Seen = seen,
            Kupiec = ChiSquare(rate, 1),
            Independence = ChiSquare(independence, 1),
            ConditionalCoverage = ChiSquare(rate + independence, 2),
            TrafficLight =
                atMost < 0.95 ? TrafficLight.Green
                : atMost < 0.9999 ? TrafficLight.Yellow
                : TrafficLight.Red,
            ShortfallRatio = shortfalls > 0 ? Precise.Finite(ratios / shortfalls) : null,
            Shortfall = ShortfallTest(),
            Loss = loss / scored,
        };
    }

    public static TestResult ChiSquare(double statistic, int freedom) =>
        new(statistic, SpecialFunctions.GammaUpperRegularized(freedom / 2.0, statistic / 2));

    /// <summary>The binomial log-likelihood at its maximum.</summary>
    private static double Best(long hits, long misses) =>
        hits == 0 || misses == 0
            ? 0
            : hits * Math.Log((double)hits / (hits + misses)) + misses * Math.Log((double)misses / (hits + misses));

    private TestResult? ShortfallTest()
    {
        var mean = ratios / shortfalls;
        var t = (mean - 1) / Math.Sqrt((squaredRatios / shortfalls - mean * mean) / (shortfalls - 1));
        return shortfalls >= 3 && double.IsFinite(t)
            ? new(t, 2 * StudentT.CDF(0, 1, shortfalls - 1, -Math.Abs(t)))
            : null;
    }
}
