namespace StreamEvt.Judges;

/// <summary>Asks whether a value is beyond the user's fixed limit. It needs no earlier values.</summary>
internal readonly struct LimitJudge(TailContext tail)
{
    // With both tails, the limit is the upper one's.
    private readonly double limit =
        tail.Series.Options is { Limit: { } given } options && (tail.Tail == Tail.Upper || options.Tail == Tail.Lower)
            ? tail.Sign * given
            : double.PositiveInfinity;

    /// <summary>Infinite where there is none.</summary>
    public double Limit => limit;

    public bool IsPassedBy(double value) => value > limit;

    /// <summary>A limit has no risk of its own, so it takes the largest. Until the sampling rate is known that is 1.</summary>
    public Verdict? Judge(double value, SeriesContext series) =>
        IsPassedBy(value)
            ? new(Cause.Limit, 1, Precise.Finite(series.RiskOf(0)) ?? 1, limit, double.PositiveInfinity)
            : null;
}
