namespace StreamEvt.Cli;

/// <summary>The words for records that the terminal and the pages share.</summary>
internal static class RecordWords
{
    // Anything rarer is far beyond the sample, and a return period would only mislead.
    private const double LeastProbabilityForAPeriod = 1e-6;

    public static string[] RateHeadings => ["<tail", "risk", "level now", "exceeded", "expected", "<rate"];

    /// <summary>How rare an alert's value is: in time where that is known.</summary>
    public static string Rarity(Alert alert) =>
        alert is { ReturnPeriod: { } period, Probability: >= LeastProbabilityForAPeriod }
            ? $"once in {Show.Duration(period)}"
            : Show.OneIn(alert.Probability);

    public static string Lasted(Alert alert) =>
        alert.Duration is { Ticks: > 0 } duration
            ? Show.Duration(duration)
            : Show.Count(alert.Readings ?? 1, "reading");

    /// <summary>How an episode ended, where that was not the usual way.</summary>
    public static string Ending(Alert alert) =>
        alert.Reason switch
        {
            CloseReason.Recovered => "",
            CloseReason.Shift => "became the new normal",
            _ => "open at the end",
        };

    /// <summary>A row under <see cref="RateHeadings"/>.</summary>
    public static string[] Rate(RateCount count) =>
        [
            Names.Of(count.Tail),
            Show.Number(count.Risk, 3),
            Show.Number(count.Level),
            Show.Count(count.Seen),
            Show.Fixed(count.Expected, 1),
            count.OnTarget ? "kept" : "STRAYED",
        ];
}
