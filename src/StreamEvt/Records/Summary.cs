using StreamEvt.Episodes;

namespace StreamEvt;

/// <summary>The counts of one series, since its monitor first started.</summary>
public sealed record Summary : MonitorRecord
{
    /// <summary>Readings that were accepted.</summary>
    public required long Readings { get; init; }

    /// <summary>Readings with no value.</summary>
    public required long Missing { get; init; }

    /// <summary>Readings that could not be read or used, such as a price of zero.</summary>
    public required long Rejected { get; init; }

    /// <summary>Readings that came too late to be put in order, and were not learnt.</summary>
    public required long Late { get; init; }

    /// <summary>Readings that a source gave again after a restore, and that were skipped as known.</summary>
    public long Skipped { get; init; }

    /// <summary>Readings that still wait for earlier ones, or for their time to be confirmed. They are saved with the state.</summary>
    public long Waiting { get; init; }

    /// <summary>Episodes that were opened.</summary>
    public required long Episodes { get; init; }

    /// <summary>The status at the end.</summary>
    public required TailStatus Status { get; init; }

    /// <summary>For each tail and risk, how often its level was exceeded.</summary>
    public required IReadOnlyList<RateCount> Exceedances { get; init; }

    /// <summary>Readings, or blocks, that came before there were levels, so that only a limit could judge them.</summary>
    public long Unjudged { get; init; }

    /// <summary>Where readings are <see cref="MonitorOptions.Thinned"/>: the last value, which may have no record.</summary>
    public double? LastValue { get; init; }

    /// <summary>The cycles that the readings have shown, and the effect of each covariate.</summary>
    public IReadOnlyList<Effect> Effects { get; init; } = [];

    /// <summary>With blocks: the forecast of the first one that the readings have not filled.</summary>
    public BlockForecast? Forecast { get; init; }

    /// <summary>The site that the series belongs to, whose episodes take the place of its own; null for none.</summary>
    public string? Site { get; init; }

    /// <summary>Whether the values are losses, so that the levels are values at risk.</summary>
    public bool IsOfLosses { get; init; }

    /// <summary>Under the financial presets: when the reading that the levels are for, or the last of the horizon, is expected.</summary>
    public DateTimeOffset? Until { get; init; }

    /// <summary>For a portfolio: why its figures may mislead, such as a position whose price has stopped; null if nothing is amiss.</summary>
    public string? Caveat { get; init; }

    /// <summary>For a portfolio: each position's part of the first expected shortfall in <see cref="Exceedances"/>, the largest first.</summary>
    public IReadOnlyList<PositionShare>? Shares { get; init; }

    /// <summary>For each tail, the record of rises as it stands now, which can rank earlier episodes with hindsight. For a site's member it is the site's.</summary>
    public IReadOnlyDictionary<Tail, RiseRecord> Rises { get; init; } = new Dictionary<Tail, RiseRecord>();
}

/// <summary>What the count of a level's recent exceedances shows.</summary>
public enum RateVerdict
{
    /// <summary>Chance and clustering could explain both the rate that was asked for and half or twice that.</summary>
    TooFewToTell,

    /// <summary>It is within a factor of 1.5 of the rate, and clearly within a factor of 2.</summary>
    Kept,

    /// <summary>It is off by more than a factor of 1.5, and by more than chance and clustering explain.</summary>
    Strayed,
}

/// <summary>How often a level was exceeded, against how often that was asked for.</summary>
/// <param name="Tail">Upper or lower.</param>
/// <param name="Risk">The chance per reading; null for a return period whose sampling rate is not known.</param>
/// <param name="Seen">Readings beyond the level.</param>
/// <param name="Expected">The sum of the risk over the readings that had a level.</param>
/// <param name="OnTarget">False while the recent count strays from the rate by more than chance and clustering explain.</param>
/// <param name="Level">The level in force; null if there is none.</param>
public readonly record struct RateCount(
    Tail Tail,
    double? Risk,
    long Seen,
    double Expected,
    bool OnTarget,
    double? Level
)
{
    /// <summary>The risk as it was asked for, which unlike its chance never moves.</summary>
    public Risk Asked { get; init; }

    /// <summary>What the count shows. <see cref="OnTarget"/> only says that it has not strayed.</summary>
    public RateVerdict Verdict { get; init; }

    /// <summary>The mean of the values beyond the level in force; null where there is none.</summary>
    public double? ExpectedShortfall { get; init; }

    /// <summary>
    /// How many of those seen came in long or outsized events, after the first readings. They taught nothing, and
    /// <see cref="OnTarget"/> leaves them out. Under <see cref="Preset.Leaks"/> that is all of them.
    /// </summary>
    public long InEvents { get; init; }
}
