namespace StreamEvt.Cli;

/// <summary>The episodes of a series of losses, for the terminal and the pages.</summary>
internal static class BreachTable
{
    public static string[] Headings(Alert first, ValueUnit unit) =>
        [
            first.Time is null ? "<first breach" : "<first breach (UTC)",
            unit.Label(first.Tail == Tail.Lower ? "peak gain" : "peak loss"),
            "<peak, if later",
            unit.Label(first.Tail == Tail.Lower ? "level at peak" : "value at risk at peak"),
            "<chance",
            first.Shares is null ? "<" : "<largest shares",
        ];

    /// <summary>An open episode is told as of its latest alert.</summary>
    public static string[] Row(Alert alert, ValueUnit unit)
    {
        var isClosed = alert.Event == AlertEvent.Close;
        var sign = alert.Tail == Tail.Lower ? -1 : 1;
        var start = alert.Start ?? alert.Time;
        var peak = alert.PeakTime ?? alert.Time;
        return
        [
            (start is null ? Show.When(null, alert.StartIndex ?? alert.Index) : When(start))
                + (isClosed ? "" : " OPEN"),
            unit.Number(sign * (alert.Peak ?? alert.Value)),
            peak == start ? "" : When(peak),
            unit.Number(sign * (isClosed ? alert.PeakLevel : alert.Level)),
            Show.OneIn(isClosed ? alert.PeakProbability : alert.Probability),
            RiskWords.LargestShares(alert),
        ];
    }

    /// <summary>The largest losses, and then the largest gains.</summary>
    public static void Write(TextWriter output, List<Alert> episodes, ValueUnit unit, int most)
    {
        foreach (var ofTail in episodes.GroupBy(episode => episode.Tail).OrderBy(group => group.Key))
        {
            var what = ofTail.Key == Tail.Lower ? "gain" : "loss";
            var which = ofTail.Count() > most ? $"the {most} largest (--emit episodes lists all)" : "the largest first";
            output.WriteLine($"  Episodes by their peak {what}, {which}:");
            var table = new Table(Headings(ofTail.First(), unit));
            foreach (var episode in ofTail.OrderByDescending(episode => Math.Abs(episode.Peak ?? 0)).Take(most))
            {
                table.Add(Row(episode, unit));
            }

            table.WriteTo(output);
            output.WriteLine($"  An episode runs from a breach to calm, and its peak {what} may be no breach.");
        }
    }

    private static string When(DateTimeOffset? time) => time is { } known ? RiskWords.Due(known, zone: "") : "";
}
