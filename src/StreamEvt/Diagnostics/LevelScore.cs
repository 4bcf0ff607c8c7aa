namespace StreamEvt.Diagnostics;

/// <summary>The outcome of a statistical test.</summary>
/// <param name="Statistic">The test statistic.</param>
/// <param name="PValue">The chance of a statistic at least as extreme, if the hypothesis holds.</param>
public readonly record struct TestResult(double Statistic, double PValue);

/// <summary>
/// The zones of the Basel Committee's (1996) backtest, by the binomial chance of at most the count seen.
/// </summary>
public enum TrafficLight
{
    /// <summary>Below 95%.</summary>
    Green,

    /// <summary>From 95% to 99.99%.</summary>
    Yellow,

    /// <summary>From 99.99%.</summary>
    Red,
}

/// <summary>How the level of one tail and risk fared.</summary>
/// <remarks>With a horizon the losses overlap. The tests and zones then count <see cref="Overlap"/> readings as one.</remarks>
public sealed record LevelScore
{
    /// <summary>Upper or lower.</summary>
    public required Tail Tail { get; init; }

    /// <summary>The mean chance per reading that was asked for.</summary>
    public required double Risk { get; init; }

    /// <summary>How many readings were scored.</summary>
    public required long Scored { get; init; }

    /// <summary>How many exceeded the level.</summary>
    public required long Seen { get; init; }

    /// <summary>How many should have.</summary>
    public double Expected => Risk * Scored;

    /// <summary>Seen over expected; 1 is right.</summary>
    public double Ratio => Seen / Expected;

    /// <summary>Kupiec's (1995) likelihood-ratio test that the rate is right.</summary>
    public required TestResult Kupiec { get; init; }

    /// <summary>Christoffersen's (1998) test that an exceedance does not make the next one, a horizon later, likelier.</summary>
    public required TestResult Independence { get; init; }

    /// <summary>Christoffersen's (1998) test of both at once.</summary>
    public required TestResult ConditionalCoverage { get; init; }

    /// <summary>The Basel zone over all the scored readings.</summary>
    public required TrafficLight TrafficLight { get; init; }

    /// <summary>The zones of each 250 readings in a row; null if fewer were scored.</summary>
    public RollingZones? Basel { get; init; }

    /// <summary>How many times the overlap of losses widens the variance of the count; 1 without a horizon.</summary>
    public double Overlap { get; init; } = 1;

    /// <summary>The sum of the values that exceeded the level over that of their expected shortfalls; 1 is right.</summary>
    public double? RealisedShortfall { get; init; }

    /// <summary>
    /// The mean of each excess over the level divided by the excess that the expected shortfall foretold; 1 is right.
    /// </summary>
    public double? ShortfallRatio { get; init; }

    /// <summary>
    /// A two-sided t test that <see cref="ShortfallRatio"/> is 1, after McNeil and Frey (2000). Null with under 3
    /// exceedances.
    /// </summary>
    public TestResult? Shortfall { get; init; }

    /// <summary>The mean quantile (pinball) loss, in the unit of the values; lower is better.</summary>
    public required double Loss { get; init; }
}
