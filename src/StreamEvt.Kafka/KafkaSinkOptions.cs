namespace StreamEvt.Kafka;

/// <summary>How readings are written to a topic.</summary>
public sealed record KafkaSinkOptions
{
    /// <summary>The names of the fields that hold each reading's <see cref="Reading.Covariates"/>, in their order.</summary>
    public IReadOnlyList<Covariate> Covariates { get; init; } = [];

    /// <summary>
    /// The site of a series, or null if it has none. A site's messages are keyed by its name, so that its members meet
    /// in one partition. All others are keyed by series.
    /// </summary>
    public Func<string, string?>? SiteOf { get; init; }
}
