namespace StreamEvt;

/// <summary>A step in the life of an episode.</summary>
public enum AlertEvent
{
    /// <summary>A value passed the level of the largest risk.</summary>
    Open,

    /// <summary>A value passed a rarer level than the episode had reached.</summary>
    Escalate,

    /// <summary>The episode ended.</summary>
    Close,
}

/// <summary>Why an episode ended.</summary>
public enum CloseReason
{
    /// <summary>Values came back to normal.</summary>
    Recovered,

    /// <summary>Values stayed where they went, and are the new normal.</summary>
    Shift,

    /// <summary>The input ended.</summary>
    EndOfInput,

    /// <summary>The series was idle for too long, and was forgotten.</summary>
    Expired,
}

/// <summary>What found a value worth an alert.</summary>
public enum Cause
{
    /// <summary>It is rare, given the recent past.</summary>
    Surprise,

    /// <summary>Its rise is among the largest on the record.</summary>
    Size,

    /// <summary>The series has been high for unusually long.</summary>
    Sustained,

    /// <summary>It is beyond <see cref="MonitorOptions.Limit"/>.</summary>
    Limit,
}

/// <summary>A series that took part in a site's episode.</summary>
/// <param name="Key">The series.</param>
/// <param name="Peak">Its most extreme value in the episode.</param>
/// <param name="Rise">How far that lies from its baseline; null while it has none.</param>
public readonly record struct SiteMember(string Key, double Peak, double? Rise);

/// <summary>An episode of extreme values opens, escalates or closes.</summary>
/// <remarks>On closing, the risk and level are the rarest that the episode passed, and the probability is its least.</remarks>
public sealed record Alert : MonitorRecord
{
    /// <summary>Shared by the records of one episode, and the same on every rerun and from every source.</summary>
    public required string Id { get; init; }

    /// <summary>What happened.</summary>
    public required AlertEvent Event { get; init; }

    /// <summary>Upper or lower.</summary>
    public required Tail Tail { get; init; }

    /// <summary>What gave this alert. On closing: what opened the episode, or the limit if that was passed.</summary>
    public Cause Cause { get; init; }

    /// <summary>The value of the reading.</summary>
    public required double Value { get; init; }

    /// <summary>The rarest risk whose level was passed.</summary>
    public required double Risk { get; init; }

    /// <summary>That one of <see cref="MonitorOptions.Risks"/> as it was asked for. Null for a limit, and when an episode closes.</summary>
    public Risk? Asked { get; init; }

    /// <summary>That level.</summary>
    public required double Level { get; init; }

    /// <summary>The chance of a value this extreme, given recent conditions; never below 1e-15.</summary>
    public required double Probability { get; init; }

    /// <summary>The mean time between values of that probability; null without times, or beyond 28,000 years.</summary>
    public TimeSpan? ReturnPeriod { get; init; }

    /// <summary>The slow baseline, in its season, at the most extreme value so far; null in a series' first readings.</summary>
    public double? Baseline { get; init; }

    /// <summary>How far the most extreme value so far lies beyond the baseline, towards the episode's tail.</summary>
    public double? Rise { get; init; }

    /// <summary>How rare that rise is, on the record before the episode.</summary>
    public Rarity? Rarity { get; init; }

    /// <summary>For a site: the series that have taken part, the largest rise first. The other figures are the first's.</summary>
    public IReadOnlyList<SiteMember>? Members { get; init; }

    /// <summary>For a portfolio: each position's part of the value, or on closing of the peak. The largest share is first.</summary>
    public IReadOnlyList<PositionShare>? Shares { get; init; }

    /// <summary>On closing: the most extreme value.</summary>
    public double? Peak { get; init; }

    /// <summary>On closing: when that value came.</summary>
    public DateTimeOffset? PeakTime { get; init; }

    /// <summary>On closing: that value's chance, given recent conditions, which for sensors are those before the episode; null if there were no levels.</summary>
    public double? PeakProbability { get; init; }

    /// <summary>On closing: the level of the largest risk for that value, under the same conditions.</summary>
    public double? PeakLevel { get; init; }

    /// <summary>On closing: when the episode opened.</summary>
    public DateTimeOffset? Start { get; init; }

    /// <summary>On closing: the number of the reading that opened it.</summary>
    public long? StartIndex { get; init; }

    /// <summary>On closing: the time from the opening to the last raised value.</summary>
    public TimeSpan? Duration { get; init; }

    /// <summary>On closing: the number of readings from the opening to the last raised value.</summary>
    public long? Readings { get; init; }

    /// <summary>On closing: why.</summary>
    public CloseReason? Reason { get; init; }
}
