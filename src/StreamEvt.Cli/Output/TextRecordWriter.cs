namespace StreamEvt.Cli;

/// <summary>Records as text for a person. History gives one line an episode; a live run also says when one opens or escalates.</summary>
internal sealed class TextRecordWriter(TextWriter output, bool live, bool colour) : IRecordWriter
{
    private bool wroteAny,
        wroteHeading;
    private int keyWidth = 10;
    private double firstRisk;

    public void Write(MonitorRecord record)
    {
        var (when, key) = (Show.When(record.Time, record.Index), Show.Text(record.Key));
        firstRisk = Math.Max(firstRisk, (record as Alert)?.Risk ?? 0);
        switch (record)
        {
            case Alert { Event: AlertEvent.Close } closed when !live:
                WriteEpisode(closed, key);
                break;
            case Alert alert when live:
                output.WriteLine(Coloured($"{when}  {key}  {Describe(alert)}", alert));
                break;
            case ReadingRecord reading:
                output.WriteLine(
                    $"{when}  {key}  {Show.Number(reading.Value), 10}  {Names.Of(reading.Status)}  chance {Show.Number(reading.Probability, 2)}  {Describe(reading.Levels)}".TrimEnd()
                );
                break;
            case EstimateRecord estimate:
                var parameter = estimate.Alpha is { } alpha
                    ? $"alpha {Show.Fixed(alpha.Value)}"
                    : $"shape {Show.Fixed(estimate.Shape?.Value)}";
                output.WriteLine(
                    $"{when}  {key}  estimate  {Names.Of(estimate.Status)}  {parameter}  {Describe(estimate.Levels)}"
                );
                break;
            case ExceedanceRecord exceedance:
                output.WriteLine(
                    $"{when}  {key}  {Show.Number(exceedance.Value)} is {Beyond(exceedance.Tail)} the threshold {Show.Number(exceedance.Threshold)}"
                );
                break;
            case TopRecord top:
                output.WriteLine(
                    $"{when}  {key}  {(top.Tail == Tail.Lower ? "lowest" : "highest")}: {string.Join(", ", top.Values.Select(kept => Show.Number(kept.Value)))}"
                );
                break;
            case Summary summary:
                WriteSummary(summary, key);
                break;
            default:
                return;
        }

        wroteAny = true;
    }

    public void Flush() => output.Flush();

    private static string Beyond(Tail tail) => tail == Tail.Lower ? "below" : "above";

    private static string Describe(IEnumerable<Level> levels) =>
        string.Join(
            "  ",
            levels.Select(level =>
                $"{Show.OneIn(level.Risk)} {Beyond(level.Tail)} {Show.Number(level.Value)}"
                + (level.Lower is null ? "" : $" ({Show.Interval(level.Lower, level.Upper)})")
                + (level.IsExtrapolated ? " [far extrapolation]" : "")
            )
        );

    private static string Describe(Alert alert) =>
        alert.Reason is { } reason
            ? $"close     peak {Show.Number(alert.Peak)}, lasted {RecordWords.Lasted(alert)}, {Names.Of(reason)}"
            : $"{Names.Of(alert.Event).ToUpperInvariant(), -8}  {Show.Number(alert.Value)} is {Beyond(alert.Tail)} the {Show.OneIn(alert.Risk)} level {Show.Number(alert.Level)}: {RecordWords.Rarity(alert)}";

    /// <summary>Red beyond the first level, yellow at it, and dim once the episode is over.</summary>
    private string Coloured(string line, Alert alert) =>
        !colour
            ? line
            : $"\e[{(live && alert.Event == AlertEvent.Close ? "2" : alert.Risk < 0.9 * firstRisk ? "1;31" : "33")}m{line}\e[0m";

    private void WriteEpisode(Alert alert, string key)
    {
        keyWidth = Math.Max(keyWidth, Math.Min(key.Length, 30));
        string Row(params string[] cells) =>
            $"{cells[0], -19}  {cells[1].PadRight(keyWidth)}  {cells[2], 10}  {cells[3], -26}  {cells[4], -20}  {cells[5], -9}  {cells[6]}".TrimEnd();

        if (!wroteHeading)
        {
            output.WriteLine(
                Row(
                    alert.Time is null ? "episode" : "episode (UTC)",
                    "series",
                    "peak",
                    "level passed",
                    "rarity",
                    "lasted",
                    ""
                )
            );
        }

        wroteHeading = true;
        output.WriteLine(
            Coloured(
                Row(
                    Show.When(alert.Start, alert.StartIndex ?? 0),
                    key,
                    Show.Number(alert.Peak),
                    $"{(alert.Tail == Tail.Lower ? "<" : ">")} {Show.Number(alert.Level)} ({Show.OneIn(alert.Risk)})",
                    RecordWords.Rarity(alert),
                    RecordWords.Lasted(alert),
                    RecordWords.Ending(alert)
                ),
                alert
            )
        );
    }

    private void WriteSummary(Summary summary, string key)
    {
        var lost = new[] { (summary.Missing, "missing"), (summary.Rejected, "rejected"), (summary.Late, "late") }
            .Where(count => count.Item1 > 0)
            .Select(count => $", {Show.Count(count.Item1)} {count.Item2}");
        var status = summary.Status == TailStatus.Ok ? "" : $"; status {Names.Of(summary.Status)}";
        output.WriteLine(
            $"{(wroteAny ? "\n" : "")}{key}: {Show.Count(summary.Readings, "reading")}{string.Concat(lost)}, {Show.Count(summary.Episodes, "episode")}{status}"
        );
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
