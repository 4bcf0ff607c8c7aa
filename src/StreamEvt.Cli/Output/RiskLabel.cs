namespace StreamEvt.Cli;

/// <summary>The name of a level: the return period that was asked for, such as 30d, or else its chance.</summary>
internal readonly record struct RiskLabel(Risk? Asked, double? Chance)
{
    private string? Period => Asked?.Period?.ToString();

    /// <summary>As in a table: "30d" or "0.001".</summary>
    public string Cell => Period ?? Show.Number(Chance, 3);

    /// <summary>As in a sentence: "once in 30d" or "1 in 1,000".</summary>
    public string Rarity => Period is null ? Show.OneIn(Chance) : $"once in {Period}";

    /// <summary>As before the word "level": "30d" or "1 in 1,000".</summary>
    public string Name => Period ?? Show.OneIn(Chance);

    /// <summary>As before the words "value at risk": "99%", or "once-in-1y", since "1y" would be read as a horizon.</summary>
    public string Confidence => Period is null ? RiskWords.Confidence(Chance) : $"once-in-{Period}";

    /// <summary>The heading of a column of <see cref="Cell"/>s.</summary>
    public string Heading => Period is null ? "risk" : "once in";

    public static RiskLabel Of(RateCount count) => new(count.Asked, count.Risk);

    public static RiskLabel Of(Alert alert) => new(alert.Asked, alert.Risk);

    /// <summary>Pairs levels or their scores, which come for each tail in the order of the risks, with their names.</summary>
    public static IEnumerable<(T Level, RiskLabel Label)> Pair<T>(
        IEnumerable<T> levels,
        MonitorOptions options,
        Func<T, (Tail Tail, double Risk)> read
    ) =>
        levels
            .GroupBy(level => read(level).Tail)
            .SelectMany(side =>
                side.Zip(options.Risks, (level, asked) => (level, new RiskLabel(asked, read(level).Risk)))
            );

    public static IEnumerable<(Level Level, RiskLabel Label)> Pair(IEnumerable<Level> levels, MonitorOptions options) =>
        Pair(levels, options, level => (level.Tail, level.Risk));
}
