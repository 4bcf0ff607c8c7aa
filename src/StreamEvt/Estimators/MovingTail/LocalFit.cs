namespace StreamEvt.Estimators;

/// <summary>A value on the time axis of the adaptive Pareto estimator. The logarithm of a value of zero or less is minus infinity.</summary>
internal struct TimedLog(double at, double value, bool censored) : ISyncable
{
    public double At = at;
    public double Value = value;
    public double Log = value > 0 ? Math.Log(value) : double.NegativeInfinity;
    public bool Censored = censored;

    /// <summary>The index of the first point at or after a time.</summary>
    public static int Find(ReadOnlySpan<TimedLog> points, double at)
    {
        var (low, high) = (0, points.Length);
        while (low < high)
        {
            var middle = (low + high) >>> 1;
            (low, high) = points[middle].At < at ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref At);
        codec.Sync(ref Value);
        codec.Sync(ref Log);
        codec.Sync(ref Censored);
    }
}

/// <summary>A Pareto tail at one time: above exp(LogThreshold), which is passed with chance exp(LogRate), it falls with the index.</summary>
internal struct ParetoLine : ISyncable
{
    public double LogThreshold,
        LogRate,
        Index;

    /// <summary>The variances of the logarithms of the index and of the rate.</summary>
    public double IndexVariance,
        RateVariance;

    /// <summary>Whether the threshold is passed as seldom as it only is where most values are zero.</summary>
    public readonly bool IsRare => LogRate < Math.Log(0.015);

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

/// <summary>What a score needs of some values: how many lie below and above a reference logarithm, and by how much.</summary>
internal readonly record struct ScoredValues(double Reference, int Below, int Above, double LogExcesses)
{
    public static ScoredValues Of(ReadOnlySpan<TimedLog> points, double reference)
    {
        var (above, sum) = (0, 0.0);
        foreach (var point in points)
        {
            if (point.Log > reference)
            {
                (above, sum) = (above + 1, sum + point.Log - reference);
            }
        }

        return new(reference, points.Length - above, above, sum);
    }
}

/// <summary>The fit at one time with one bandwidth.</summary>
internal struct LocalFit : ISyncable
{
    public TailStatus Status;
    public ParetoLine Constant,
        Linear;

    /// <summary>The bandwidth in readings, and the number of them above the threshold.</summary>
    public double Readings,
        Excesses;

    /// <summary>The logarithm of the weighted empirical level at <see cref="BandwidthChoice.ValidationRisk"/>.</summary>
    public double EmpiricalLog;

    /// <summary>The statistic of the test for a change of index, and the share of the bandwidth that lies within the change.</summary>
    public double Change,
        CalmShare;

    /// <summary>The largest statistic of the sequential threshold test.</summary>
    public double ThresholdStatistic;

    public readonly bool IsUsable => Status is TailStatus.Ok or TailStatus.LightTail;

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref Status);
        Constant.Sync(codec);
        Linear.Sync(codec);
        codec.Sync(ref Readings);
        codec.Sync(ref Excesses);
        codec.Sync(ref EmpiricalLog);
        codec.Sync(ref Change);
        codec.Sync(ref CalmShare);
        codec.Sync(ref ThresholdStatistic);
    }
}
