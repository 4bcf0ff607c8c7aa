namespace StreamEvt.Estimators;

/// <summary>
/// A value on the time axis of the adaptive Pareto estimator. The logarithm of a value of zero or less is minus
/// infinity.
/// </summary>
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
