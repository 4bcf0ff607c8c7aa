namespace StreamEvt.Analysis;

/// <summary>The level that a series passes with a given chance.</summary>
public sealed class ReturnLevel
{
    internal ReturnLevel() { }

    /// <summary>The chance per value.</summary>
    public double Risk { get; internal init; }

    /// <summary>
    /// The level, with an interval by the delta method; null where the fit failed. Short of a tail's threshold it is
    /// the sample's own quantile, with no interval.
    /// </summary>
    public Estimate? Estimate { get; internal init; }

    /// <summary>The same with a profile-likelihood interval, which is the better one; null for other methods.</summary>
    public Estimate? Profile { get; internal init; }

    /// <summary>The mean of the values beyond the level; null for maxima, and where the tail has no mean.</summary>
    public double? ExpectedShortfall { get; internal init; }

    /// <summary>Whether the level is over 50 times rarer than anything that the sample could show.</summary>
    public bool IsExtrapolated { get; internal init; }
}
