namespace StreamEvt.Cli;

/// <summary>The counts, levels and cycles of one series, as text.</summary>
internal static class SummaryText
{
    public static void Write(TextWriter output, Summary summary, ValueUnit unit, bool keepsRate)
    {
        var readings = Show.Count(summary.Readings, "reading");
        var lost = Some(summary.Missing, "missing") + Some(summary.Rejected, "rejected") + Some(summary.Late, "late");
        var held = Some(summary.Skipped, "skipped") + Some(summary.Waiting, "waiting");
        var unjudged = Some(summary.Unjudged, "not judged in warm-up");
        var episodes =
            Show.Count(summary.Episodes, "episode")
            + (summary.Site is null ? "" : $" at site {Show.Text(summary.Site)}");
        var status = summary.Status == TailStatus.Ok ? "" : $"; status {Names.Of(summary.Status)}";
        output.WriteLine($"{Show.Text(summary.Key)}: {readings}{lost}{held}{unjudged}, {episodes}{status}");
        if (summary.Exceedances.All(count => count.Level is null))
        {
            return;
        }

        // Leaks pass a background's levels as often as they come, so there is no rate to keep.
        var columns = keepsRate ? Range.All : ..^2;
        var table = new Table(RecordWords.RateHeadings(summary, unit)[columns]) { Keys = 2 };
        foreach (var count in summary.Exceedances)
        {
            table.Add(RecordWords.Rate(count, unit)[columns]);
        }

        table.WriteTo(output);
        WriteEffects(output, summary.Effects);
        if (summary.Shares is { } shares)
        {
            WriteShares(output, shares, unit);
        }

        if (summary.Forecast is { } forecast)
        {
            WriteForecast(output, forecast, unit);
        }
    }

    private static string Some(long count, string how) => count > 0 ? $", {Show.Count(count)} {how}" : "";

    private static void WriteEffects(TextWriter output, IReadOnlyList<Effect> effects)
    {
        foreach (var sentence in EffectWords.Sentences(effects))
        {
            output.WriteLine($"  {sentence}");
        }
    }

    private static void WriteShares(TextWriter output, IReadOnlyList<PositionShare> shares, ValueUnit unit)
    {
        var table = new Table(RiskWords.ShareHeadings(unit));
        foreach (var row in RiskWords.ShareRows(shares, unit))
        {
            table.Add(row);
        }

        output.WriteLine();
        table.WriteTo(output);
    }

    private static void WriteForecast(TextWriter output, BlockForecast forecast, ValueUnit unit)
    {
        var block = forecast.Start is null ? "the next block" : $"the block from {Show.When(forecast.Start, 0)} UTC";
        foreach (var ofTail in forecast.Levels.GroupBy(level => level.Tail))
        {
            output.WriteLine($"  The {(ofTail.Key == Tail.Lower ? "minimum" : "maximum")} of {block}:");
            foreach (var level in ofTail)
            {
                var side = level.Tail == Tail.Lower ? "below" : "above";
                output.WriteLine($"    {side} {unit.Amount(level.Value)} with a chance of {Show.OneIn(level.Risk)}");
            }
        }
    }
}
