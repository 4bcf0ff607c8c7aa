namespace StreamEvt.Cli;

/// <summary>The words for records that the terminal and the pages share.</summary>
internal static class RecordWords
{
    public const string BeyondRecord = "rarer than the record can show";

    private const int ExactRanks = 64;

    public static string[] RateHeadings(Summary summary, ValueUnit unit)
    {
        var risk = RiskLabel.Of(summary.Exceedances[0]).Heading;
        string[] levels = unit.IsOfLosses ? ["value at risk", "expected shortfall"] : ["level now"];
        return ["<tail", risk, .. levels.Select(unit.Label), "exceeded", "expected", "<rate"];
    }

    /// <summary>How often an alert's rise recurs.</summary>
    public static string Rarity(Alert alert) => Recurrence(alert.Rarity);

    public static string Recurrence(Rarity? rarity) =>
        rarity switch
        {
            { IsBeyondRecord: true } => BeyondRecord,
            { Recurrence: { } time } => $"once in {Show.Duration(time)}",
            { RecurrenceInReadings: { } readings } => $"{Show.OneIn(1 / readings)} readings",
            _ => "no record yet",
        };

    /// <summary>Beyond the largest rises, a rank is an estimate.</summary>
    public static string Rank(Rarity? rarity) =>
        rarity is { Rank: var rank } ? (rank > ExactRanks ? "~" : "") + Show.Count(rank) : "-";

    /// <summary>How rare an episode is among all on the record, later ones too. Without a summary, as it was when it closed.</summary>
    public static Rarity? WithHindsight(Alert alert, Summary? summary) =>
        alert.Rise is { } rise && summary?.Rises.GetValueOrDefault(alert.Tail) is { } record
            ? record.RarityOf(rise)
            : alert.Rarity;

    /// <summary>The series of a site's episode, the largest rise first.</summary>
    public static string Members(Alert alert) => string.Join(" ", alert.Members?.Select(member => member.Key) ?? []);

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
    public static string[] Rate(RateCount count, ValueUnit unit) =>
        [
            Names.Of(count.Tail),
            RiskLabel.Of(count).Cell,
            unit.Number(count.Level),
            .. unit.IsOfLosses ? [unit.Number(count.ExpectedShortfall)] : Array.Empty<string>(),
            Show.Count(count.Seen),
            Show.Fixed(count.Expected, 1),
            Verdict(count),
        ];

    /// <summary>Whether more exceedances came within events than chance alone could add to the count.</summary>
    public static bool EventsMatter(RateCount count) => count.InEvents > Math.Sqrt(count.Expected);

    private static string Verdict(RateCount count)
    {
        var verdict = count.Verdict switch
        {
            RateVerdict.Strayed => "STRAYED",
            RateVerdict.Kept => "kept",
            _ => "too few to tell",
        };
        return EventsMatter(count) ? $"{verdict} (without {Show.Count(count.InEvents)} in long events)" : verdict;
    }
}
