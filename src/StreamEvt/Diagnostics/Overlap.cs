namespace StreamEvt.Diagnostics;

/// <summary>How many times the variance of a count of exceedances is the binomial one, when losses over a horizon overlap.</summary>
internal static class Overlap
{
    // For sums of independent normal losses at risk 0.01, each further reading of the horizon adds about this much.
    private const double PerReading = 0.35;

    // That guess counts as this many exceedances that do not overlap.
    private const double PriorExceedances = 5;

    /// <summary>What is expected before any exceedance has been seen.</summary>
    public static double Inflation(int horizon) => 1 + PerReading * Math.Max(0, horizon - 1);

    /// <summary>From the pairs of exceedances that lie less than a horizon apart, beyond those that chance would give.</summary>
    public static double Inflation(int horizon, long scored, long seen, long closePairs)
    {
        var expected = Inflation(horizon);
        var prior = PriorExceedances * expected;
        var pairsByChance = (double)seen * seen / scored * (horizon - 1);
        var estimate = (prior * expected + seen + 2 * (closePairs - pairsByChance)) / (prior + seen);
        return Math.Clamp(estimate, 1, horizon);
    }
}
