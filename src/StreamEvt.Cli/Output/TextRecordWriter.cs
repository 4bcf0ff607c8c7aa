namespace StreamEvt.Cli;

/// <summary>
/// Records as text for a person. A live run says when an episode opens, escalates and closes. A history lists a series'
/// episodes when its summary comes, so that each is ranked among all.
/// </summary>
internal sealed class TextRecordWriter(
    TextWriter output,
    Func<string, MonitorOptions> optionsFor,
    Func<string, ValueUnit> unitOf,
    bool live,
    bool colour
) : IRecordWriter
{
    private const string Dim = "2";
    private const string BoldRed = "1;31";
    private const string Yellow = "33";

    // A risk given as a return period wavers with the pace of the readings, and is still the same level.
    private const double SameRiskShare = 0.9;
    private const int MostBreachesListed = 10;

    private readonly Dictionary<string, List<Alert>> closed = [];
    private readonly HashSet<string> positions = [];
    private bool wroteAny;
    private bool wasBrief;
    private double largestRisk;

    public void Write(MonitorRecord record)
    {
        largestRisk = Math.Max(largestRisk, (record as Alert)?.Risk ?? 0);
        switch (record)
        {
            case Alert { Event: AlertEvent.Close } closing when !live:
                closed.TryAdd(closing.Key, []);
                closed[closing.Key].Add(closing);
                return;
            case Alert alert when live:
                output.WriteLine(
                    Coloured(
                        Line(alert, UnitOf(alert).IsOfLosses ? DescribeBreach(alert) : Describe(alert, UnitOf(alert))),
                        alert
                    )
                );
                break;
            case ReadingRecord reading:
                output.WriteLine(Line(reading, Describe(reading, LevelUnit(reading.Key, reading.Levels))));
                break;
            case EstimateRecord estimate:
                output.WriteLine(Line(estimate, Describe(estimate, LevelUnit(estimate.Key, estimate.Levels))));
                break;
            case ExceedanceRecord exceedance:
                output.WriteLine(Line(exceedance, Describe(exceedance)));
                break;
            case TopRecord top:
                output.WriteLine(Line(top, Describe(top)));
                break;
            case Summary summary when unitOf(summary.Key).IsOfLosses:
                WriteRisk(summary);
                break;
            case Summary summary:
                WriteSummary(summary);
                break;
            default:
                return;
        }

        wroteAny = true;
    }

    public void Flush() => output.Flush();

    private static string Line(MonitorRecord record, string text) =>
        $"{Show.When(record.Time, record.Index)}  {Show.Text(record.Key)}  {text}";

    private static string Beyond(Tail tail) => tail == Tail.Lower ? "below" : "above";

    private static string Describe(IEnumerable<Level> levels, MonitorOptions options, ValueUnit unit) =>
        string.Join("  ", RiskLabel.Pair(levels, options).Select(named => Describe(named.Level, named.Label, unit)));

    private static string Describe(Level level, RiskLabel risk, ValueUnit unit)
    {
        var interval = level.Lower is null
            ? ""
            : $" ({Show.Interval(level.Lower * unit.Scale, level.Upper * unit.Scale)})";
        var caution = level.IsExtrapolated ? " [far extrapolation]" : "";
        var name = unit.IsOfLosses ? RiskWords.LevelName(level.Tail, risk) : $"{risk.Rarity} {Beyond(level.Tail)}";
        var shortfall = unit.IsOfLosses ? $", shortfall {unit.Amount(level.ExpectedShortfall)}" : "";
        return $"{name} {unit.Amount(level.Value)}{interval}{shortfall}{caution}";
    }

    private string Describe(ReadingRecord reading, ValueUnit unit)
    {
        var value = unit.Amount(reading.Value);
        var chance = Show.Number(reading.Probability, 2);
        var levels = Describe(reading.Levels, optionsFor(reading.Key), unit);
        return $"{value, 10}  {Names.Of(reading.Status)}  chance {chance}  {levels}".TrimEnd();
    }

    private string Describe(EstimateRecord estimate, ValueUnit unit)
    {
        var parameter = estimate.Alpha is { } alpha
            ? $"alpha {Show.Fixed(alpha.Value)}"
            : $"shape {Show.Fixed(estimate.Shape?.Value)}";
        var levels = Describe(estimate.Levels, optionsFor(estimate.Key), unit);
        return $"estimate  {Names.Of(estimate.Status)}  {parameter}  {levels}";
    }

    private static string Describe(ExceedanceRecord exceedance)
    {
        var threshold = Show.Number(exceedance.Threshold);
        return $"{Show.Number(exceedance.Value)} is {Beyond(exceedance.Tail)} the threshold {threshold}";
    }

    private static string Describe(TopRecord top)
    {
        var side = top.Tail == Tail.Lower ? "lowest" : "highest";
        return $"{side}: {string.Join(", ", top.Values.Select(kept => Show.Number(kept.Value)))}";
    }

    private static string Describe(Alert alert, ValueUnit unit)
    {
        var rise = alert.Rise is null ? "" : $"{Rise(alert, unit)}, {RecordWords.Rarity(alert)}; ";
        var members = alert.Members is null ? "" : $" [{Show.Text(RecordWords.Members(alert))}]";
        if (alert.Reason is { } reason)
        {
            return $"close     {rise}peak {unit.Amount(alert.Peak)}, lasted {RecordWords.Lasted(alert)}, {Names.Of(reason)}{members}";
        }

        var name = Names.Of(alert.Event).ToUpperInvariant();
        var passed = alert.Cause == Cause.Limit ? "limit" : $"{RiskLabel.Of(alert).Name} {Names.Of(alert.Cause)} level";
        var level = $"{unit.Amount(alert.Value)} is {Beyond(alert.Tail)} the {passed} {Show.Number(alert.Level)}";
        var chance = alert.Probability < 1 ? $"; {Show.OneIn(alert.Probability)} given recent conditions" : "";
        return $"{name, -8}  {rise}{level}{chance}{members}";
    }

    private static string Rise(Alert alert, ValueUnit unit) =>
        $"{(alert.Tail == Tail.Lower ? "fall" : "rise")} {unit.Amount(alert.Rise, 4)}, rank {RecordWords.Rank(alert.Rarity)}";

    private string DescribeBreach(Alert alert)
    {
        var unit = UnitOf(alert).At(alert.Level);
        var (sign, what) = alert.Tail == Tail.Lower ? (-1, "gain") : (1, "loss");
        var parts = Show.Text($"{RiskWords.LargestShares(alert)}{RecordWords.Members(alert)}");
        var named = parts is "" ? "" : $" [{parts}]";
        if (alert.Reason is { } reason)
        {
            return $"close     peak {what} {unit.Amount(sign * alert.Peak)}, lasted {RecordWords.Lasted(alert)}, {Names.Of(reason)}{named}";
        }

        var passed = alert.Cause switch
        {
            Cause.Surprise => RiskWords.LevelName(alert.Tail, RiskLabel.Of(alert)),
            Cause.Limit => "limit",
            _ => $"{Names.Of(alert.Cause)} level",
        };
        var chance = alert.Probability < 1 ? $"; {Show.OneIn(alert.Probability)} given recent conditions" : "";
        var name = Names.Of(alert.Event).ToUpperInvariant();
        return $"{name, -8}  {what} {unit.Amount(sign * alert.Value)} passes the {passed} {unit.Amount(sign * alert.Level)}{chance}{named}";
    }

    /// <summary>Lines of readings name no unit, but for losses. Before there are levels, it is not known whether those are fractions.</summary>
    private ValueUnit LevelUnit(string key, IReadOnlyList<Level> levels) =>
        unitOf(key) is { IsOfLosses: true } unit && levels is [var first, ..] ? unit.At(first.Value) : ValueUnit.None;

    /// <summary>A site's members may differ in their units.</summary>
    private ValueUnit UnitOf(Alert alert) =>
        alert.Members is { } members
            ? ValueUnit.Shared(members.Select(member => unitOf(member.Key)))
            : unitOf(alert.Key);

    private string Coloured(string line, Alert alert) => colour ? $"\e[{ColourOf(alert)}m{line}\e[0m" : line;

    /// <summary>Red beyond the first level, yellow at it, and dim once the episode is over.</summary>
    private string ColourOf(Alert alert)
    {
        if (alert.Event == AlertEvent.Close)
        {
            return Dim;
        }

        return alert.Risk < SameRiskShare * largestRisk ? BoldRed : Yellow;
    }

    /// <summary>Today's figures lead. They are all that is told of a portfolio's positions, whose summaries follow its own.</summary>
    private void WriteRisk(Summary summary)
    {
        var options = optionsFor(summary.Key);
        var unit = unitOf(summary.Key).At(RiskWords.Leading(summary)?.Level);
        var listsAll = options.Emit.HasFlag(Emit.Episodes);
        var isBrief = positions.Contains(summary.Key) && !listsAll;
        if (wroteAny && !(isBrief && wasBrief))
        {
            output.WriteLine();
        }

        wasBrief = isBrief;
        positions.UnionWith(summary.Shares?.Select(position => position.Key) ?? []);
        output.WriteLine($"{Show.Text(summary.Key)}: {RiskWords.Today(summary, options, unit)}");
        if (isBrief)
        {
            return;
        }

        SummaryText.Write(output, summary, unit, keepsRate: true);
        if (closed.Remove(summary.Site ?? summary.Key, out var episodes))
        {
            output.WriteLine();
            BreachTable.Write(output, episodes, unit, listsAll ? int.MaxValue : MostBreachesListed);
        }
    }

    private void WriteSummary(Summary summary)
    {
        if (wroteAny)
        {
            output.WriteLine();
        }

        if (closed.Remove(summary.Site ?? summary.Key, out var episodes))
        {
            EpisodeTable.Write(output, episodes, summary, ValueUnit.Shared(episodes.Select(UnitOf)));
        }

        SummaryText.Write(
            output,
            summary,
            unitOf(summary.Key),
            keepsRate: optionsFor(summary.Key).Preset != Preset.Leaks
        );
    }
}
