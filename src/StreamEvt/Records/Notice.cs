namespace StreamEvt;

/// <summary>What a notice is about.</summary>
public enum NoticeKind
{
    /// <summary>A reading could not be used.</summary>
    Rejected,

    /// <summary>A reading came too late to be put in order.</summary>
    Late,

    /// <summary>Exceedances stray from the rate that was asked for.</summary>
    RateStrayed,

    /// <summary>A series has sent nothing for a while, by the clock.</summary>
    Silent,

    /// <summary>A new series was refused, because the cap on keys is reached.</summary>
    TooManyKeys,

    /// <summary>A site's members do not arrive together, so its episodes may be split.</summary>
    SiteApart,

    /// <summary>A defect in a stage has stopped the series.</summary>
    Failed,

    /// <summary>A setting does not suit the readings.</summary>
    Setting,

    /// <summary>A portfolio lacks prices, gets them out of order, or has other positions than its saved state.</summary>
    Portfolio,
}

/// <summary>A warning for whoever runs the monitor. Repeated ones grow rarer: the summary has the full counts.</summary>
public sealed record Notice : MonitorRecord
{
    /// <summary>What it is about.</summary>
    public required NoticeKind Kind { get; init; }

    /// <summary>The warning in plain words.</summary>
    public required string Message { get; init; }

    /// <summary>For <see cref="NoticeKind.Failed"/>: what the stage threw.</summary>
    public Exception? Error { get; init; }
}
