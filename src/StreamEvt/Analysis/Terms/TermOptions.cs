namespace StreamEvt.Analysis;

/// <summary>Whether the extremes may change along the record.</summary>
public enum Trend
{
    /// <summary>A trend, straight or curved, is fitted where a strict test finds one.</summary>
    Auto = 0,

    /// <summary>The series is taken to be steady.</summary>
    None = 1,

    /// <summary>A straight trend is fitted, whatever its test says.</summary>
    Linear = 2,
}

/// <summary>
/// What the law of the extremes may depend on, besides <see cref="SeriesOptions.Covariates"/>. Levels are for the trend
/// as it stands at one date, and for all seasons and covariates in the mix that the record shows.
/// </summary>
public sealed record TermOptions
{
    /// <summary>The default is to look for a trend.</summary>
    public Trend Trend { get; init; }

    /// <summary>The periods of cycles that are fitted. Null looks for a day, a week and a year. The default is none.</summary>
    public IReadOnlyList<Extent>? Seasons { get; init; } = [];

    /// <summary>The date that the levels are for. Null is that of the last value.</summary>
    public DateTimeOffset? Date { get; init; }
}
