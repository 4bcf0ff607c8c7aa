namespace StreamEvt.Cli;

/// <summary>The words of a risk desk, which the terminal and the pages share.</summary>
internal static class RiskWords
{
    private const int MostSharesNamed = 3;

    /// <summary>A risk as a confidence level, such as 99%.</summary>
    public static string Confidence(double? risk) =>
        risk is { } known ? $"{Show.Number(100 * (1 - known), 2 - (int)Math.Floor(Math.Log10(known)))}%" : "-";

    /// <summary>As in "99% value at risk". The lower tail holds the gains.</summary>
    public static string LevelName(Tail tail, RiskLabel risk) =>
        $"{risk.Confidence} {(tail == Tail.Lower ? "level of gains" : "value at risk")}";

    /// <summary>The count of the largest risk, for losses if they are watched; null before there is a level.</summary>
    public static RateCount? Leading(Summary? summary) =>
        summary?.Exceedances is [{ Level: not null } first, ..] ? first : null;

    /// <summary>As in "99% value at risk 2.31% and expected shortfall 3.05%, over the next reading".</summary>
    public static string Today(Summary? summary, MonitorOptions options, ValueUnit unit)
    {
        var caveat = summary?.Caveat is { } amiss ? $". CAUTION: {Show.Text(amiss)}" : "";
        if (summary is null || Leading(summary) is not { } count)
        {
            return $"no value at risk yet, since the status is {Names.Of(summary?.Status ?? TailStatus.WarmingUp)}{caveat}";
        }

        var (sign, side) = count.Tail == Tail.Lower ? (-1, " of a short position") : (1, "");
        var shortfall = count.ExpectedShortfall is { } mean
            ? $"expected shortfall {unit.Amount(sign * mean)}"
            : "no expected shortfall, since the tail has no mean";
        var span = options switch
        {
            { BlockOrDefault: not null } => "for the worst reading of the next block",
            { Horizon: > 1 } => $"over the next {options.Horizon} readings",
            _ => "over the next reading",
        };
        var inLogs = options.Preset == Preset.Prices && summary.Shares is null ? " (log losses)" : "";
        var until = summary.Until is { } time ? $", to {Due(time)}" : "";
        var isAllGains = options.Preset == Preset.Returns && count is { Tail: Tail.Upper, Risk: < 0.1, Level: < 0 };
        caveat += isAllGains ? ". CAUTION: nearly every return is a gain, so these may be prices" : "";
        return $"{RiskLabel.Of(count).Confidence} value at risk{side} {unit.Amount(sign * count.Level)} and {shortfall}, {span}{until}{inLogs}{caveat}";
    }

    public static string[] ShareHeadings(ValueUnit unit) => ["<position", unit.Label("expected shortfall"), "share"];

    /// <summary>The rows under <see cref="ShareHeadings"/>.</summary>
    public static IEnumerable<string[]> ShareRows(IReadOnlyList<PositionShare> shares, ValueUnit unit) =>
        shares
            .Append(new("all", shares.Sum(position => position.Amount), 1))
            .Select(position => new[] { position.Key, unit.Number(position.Amount), Percent(position.Share, 1) });

    /// <summary>As in "AAPL 41%, GE 22%, XOM 9%"; empty for a series that is no portfolio.</summary>
    public static string LargestShares(Alert alert) =>
        string.Join(
            ", ",
            alert.Shares?.Take(MostSharesNamed).Select(position => $"{position.Key} {Percent(position.Share)}") ?? []
        );

    public static string Percent(double share, int decimals = 0) => $"{Show.Fixed(100 * share, decimals)}%";

    /// <summary>Daily readings are often dated at midnight.</summary>
    public static string Due(DateTimeOffset time, string zone = " UTC") =>
        time.UtcDateTime.TimeOfDay == TimeSpan.Zero
            ? Show.When(time, 0)[.."yyyy-MM-dd".Length]
            : $"{Show.When(time, 0)[..^":00".Length]}{zone}";
}
