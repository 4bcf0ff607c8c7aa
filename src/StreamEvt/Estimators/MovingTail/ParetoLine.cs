namespace StreamEvt.Estimators;

/// <summary>
/// A Pareto tail at one time: above exp(LogThreshold), which is passed with chance exp(LogRate), it falls with the
/// index.
/// </summary>
internal struct ParetoLine : ISyncable
{
    private const double RareRate = 0.015;

    public double LogThreshold;
    public double LogRate;
    public double Index;

    /// <summary>The variance of the logarithm of the index.</summary>
    public double IndexVariance;

    /// <summary>The variance of the logarithm of the rate.</summary>
    public double RateVariance;

    /// <summary>Whether the threshold is passed as seldom as it only is where most values are zero.</summary>
    public readonly bool IsRare => LogRate < Math.Log(RareRate);

    public readonly double LogLevel(double risk) => LogThreshold + Index * (LogRate - Math.Log(risk));

    public readonly double LogSurvival(double log) => LogRate - (log - LogThreshold) / Index;

    /// <summary>The log-likelihood of values of which only the excesses over a reference are told.</summary>
    public readonly double Score(in ScoredValues values)
    {
        var logChance = Math.Min(LogSurvival(values.Reference), -0.1);
        return values.Below * Precise.Log1p(-Math.Exp(logChance))
            + values.Above * (logChance - Math.Log(Index))
            - values.LogExcesses / Index;
    }

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref LogThreshold);
        codec.Sync(ref LogRate);
        codec.Sync(ref Index);
        codec.Sync(ref IndexVariance);
        codec.Sync(ref RateVariance);
    }
}

/// <summary>
/// What a score needs of some values: how many lie below and above a reference logarithm, and by how much.
/// </summary>
internal readonly record struct ScoredValues(double Reference, int Below, int Above, double LogExcesses)
{
    public static ScoredValues Of(ReadOnlySpan<TimedLog> points, double reference)
    {
        var above = 0;
        var sum = 0.0;
        foreach (var point in points)
        {
            if (point.Log > reference)
            {
                above++;
                sum = sum + point.Log - reference;
            }
        }

        return new(reference, points.Length - above, above, sum);
    }
}
