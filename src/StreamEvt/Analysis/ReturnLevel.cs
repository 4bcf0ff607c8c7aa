namespace StreamEvt.Analysis;

/// <summary>The level that a series passes with a given chance.</summary>
public sealed class ReturnLevel
{
    internal ReturnLevel() { }

    /// <summary>The chance per value: that it passes the level, or where events are counted, that it is the peak of one that does.</summary>
    public double Risk { get; internal init; }

    /// <summary>
    /// The level; null where the fit failed. Its interval is by the delta method for a plain fit, and is the profile
    /// interval for events and moving maxima. Short of a tail's threshold it is the sample's own, with no interval.
    /// </summary>
    public Estimate? Estimate { get; internal init; }

    /// <summary>The same with a profile-likelihood interval, which is the better one; null for other methods.</summary>
    public Estimate? Profile { get; internal init; }

    /// <summary>The mean of the values beyond the level; null for maxima, and where the tail has no mean.</summary>
    public double? ExpectedShortfall { get; internal init; }

    /// <summary>Whether the level is over 50 times rarer than anything that the sample could show.</summary>
    public bool IsExtrapolated { get; internal init; }

    /// <summary>The level, its best interval and its risk.</summary>
    public override string ToString()
    {
        var best = Profile ?? Estimate;
        var interval = best?.Lower is null ? "" : $" (95% interval {Show.Interval(best?.Lower, best?.Upper)})";
        return $"{(best is null ? "no level" : Show.Number(best?.Value))}{interval} at risk {Show.Number(Risk, 3)}";
    }
}
