namespace StreamEvt.Estimators;

/// <summary>The fit at one time with one bandwidth.</summary>
internal struct LocalFit : ISyncable
{
    public TailStatus Status;
    public ParetoLine Constant;
    public ParetoLine Linear;

    /// <summary>The bandwidth in readings.</summary>
    public double Readings;

    /// <summary>How many of them lie above the threshold.</summary>
    public double Excesses;

    /// <summary>
    /// The logarithm of the weighted empirical level at <see cref="BandwidthChoice.ValidationRisk"/>.
    /// </summary>
    public double EmpiricalLog;

    /// <summary>The statistic of the test for a change of index.</summary>
    public double Change;

    /// <summary>The share of the bandwidth that lies within the change.</summary>
    public double CalmShare;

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
