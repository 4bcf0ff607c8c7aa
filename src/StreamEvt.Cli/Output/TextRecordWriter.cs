namespace StreamEvt.Cli;

/// <summary>
/// Records as text for a person. History gives one line an episode; a live run also says when one opens or escalates.
/// </summary>
internal sealed class TextRecordWriter(TextWriter output, bool live, bool colour) : IRecordWriter
{
    private const string Dim = "2";
    private const string BoldRed = "1;31";
    private const string Yellow = "33";
    private const int WidestKeyColumn = 30;

    // A risk given as a return period wavers with the pace of the readings, and is still the same level.
    private const double SameRiskShare = 0.9;

    private bool wroteAny;
    private bool wroteHeading;
    private int keyWidth = 10;
    private double largestRisk;

    public void Write(MonitorRecord record)
    {
        largestRisk = Math.Max(largestRisk, (record as Alert)?.Risk ?? 0);
        switch (record)
        {
            case Alert { Event: AlertEvent.Close } closed when !live:
                WriteEpisode(closed);
                break;
            case Alert alert when live:
                output.WriteLine(Coloured(Line(alert, Describe(alert)), alert));
                break;
            case ReadingRecord reading:
                output.WriteLine(Line(reading, Describe(reading)));
                break;
            case EstimateRecord estimate:
                output.WriteLine(Line(estimate, Describe(estimate)));
                break;
            case ExceedanceRecord exceedance:
                output.WriteLine(Line(exceedance, Describe(exceedance)));
                break;
            case TopRecord top:
                output.WriteLine(Line(top, Describe(top)));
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

    private static string Describe(IEnumerable<Level> levels) => string.Join("  ", levels.Select(Describe));

    private static string Describe(Level level)
    {
        var interval = level.Lower is null ? "" : $" ({Show.Interval(level.Lower, level.Upper)})";
        var caution = level.IsExtrapolated ? " [far extrapolation]" : "";
        return $"{Show.OneIn(level.Risk)} {Beyond(level.Tail)} {Show.Number(level.Value)}{interval}{caution}";
    }

    private static string Describe(ReadingRecord reading)
    {
        var value = Show.Number(reading.Value);
        var chance = Show.Number(reading.Probability, 2);
        return $"{value, 10}  {Names.Of(reading.Status)}  chance {chance}  {Describe(reading.Levels)}".TrimEnd();
    }

    private static string Describe(EstimateRecord estimate)
    {
        var parameter = estimate.Alpha is { } alpha
            ? $"alpha {Show.Fixed(alpha.Value)}"
            : $"shape {Show.Fixed(estimate.Shape?.Value)}";
        return $"estimate  {Names.Of(estimate.Status)}  {parameter}  {Describe(estimate.Levels)}";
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

    private static string Describe(Alert alert)
    {
        if (alert.Reason is { } reason)
        {
            return $"close     peak {Show.Number(alert.Peak)}, lasted {RecordWords.Lasted(alert)}, {Names.Of(reason)}";
        }

        var name = Names.Of(alert.Event).ToUpperInvariant();
        var level = $"the {Show.OneIn(alert.Risk)} level {Show.Number(alert.Level)}";
        return $"{name, -8}  {Show.Number(alert.Value)} is {Beyond(alert.Tail)} {level}: {RecordWords.Rarity(alert)}";
    }

    private static string Lost(long count, string how) => count > 0 ? $", {Show.Count(count)} {how}" : "";

    private string Coloured(string line, Alert alert) => colour ? $"\e[{ColourOf(alert)}m{line}\e[0m" : line;

    /// <summary>Red beyond the first level, yellow at it, and dim once the episode is over.</summary>
    private string ColourOf(Alert alert)
    {
        if (live && alert.Event == AlertEvent.Close)
        {
            return Dim;
        }

        return alert.Risk < SameRiskShare * largestRisk ? BoldRed : Yellow;
    }

    private void WriteEpisode(Alert alert)
    {
        var key = Show.Text(alert.Key);
        keyWidth = Math.Max(keyWidth, Math.Min(key.Length, WidestKeyColumn));
        if (!wroteHeading)
        {
            var episode = alert.Time is null ? "episode" : "episode (UTC)";
            output.WriteLine(EpisodeRow(episode, "series", "peak", "level passed", "rarity", "lasted", ""));
            wroteHeading = true;
        }

        var sign = alert.Tail == Tail.Lower ? "<" : ">";
        var row = EpisodeRow(
            Show.When(alert.Start, alert.StartIndex ?? 0),
            key,
            Show.Number(alert.Peak),
            $"{sign} {Show.Number(alert.Level)} ({Show.OneIn(alert.Risk)})",
            RecordWords.Rarity(alert),
            RecordWords.Lasted(alert),
            RecordWords.Ending(alert)
        );
        output.WriteLine(Coloured(row, alert));
    }

    private string EpisodeRow(string at, string key, string peak, string level, string rarity, string span, string end)
    {
        var paddedKey = key.PadRight(keyWidth);
        return $"{at, -19}  {paddedKey}  {peak, 10}  {level, -26}  {rarity, -20}  {span, -9}  {end}".TrimEnd();
    }

    private void WriteSummary(Summary summary)
    {
        var gap = wroteAny ? "\n" : "";
        var readings = Show.Count(summary.Readings, "reading");
        var lost = Lost(summary.Missing, "missing") + Lost(summary.Rejected, "rejected") + Lost(summary.Late, "late");
        var episodes = Show.Count(summary.Episodes, "episode");
        var status = summary.Status == TailStatus.Ok ? "" : $"; status {Names.Of(summary.Status)}";
        output.WriteLine($"{gap}{Show.Text(summary.Key)}: {readings}{lost}, {episodes}{status}");
        if (summary.Exceedances.All(count => count.Level is null))
        {
            return;
        }

        var table = new Table(RecordWords.RateHeadings);
        foreach (var count in summary.Exceedances)
        {
            table.Add(RecordWords.Rate(count));
        }

        table.WriteTo(output);
    }
}
