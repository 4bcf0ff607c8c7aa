namespace StreamEvt.Cli;

/// <summary>The episodes of a history as text, the largest rise first, each ranked among all on the record.</summary>
internal static class EpisodeTable
{
    public static void Write(TextWriter output, List<Alert> episodes, Summary summary, ValueUnit unit)
    {
        foreach (var ofTail in episodes.GroupBy(episode => episode.Tail).OrderBy(group => group.Key))
        {
            Write(output, [.. ofTail.OrderByDescending(episode => episode.Rise)], summary, ofTail.Key, unit);
        }
    }

    private static void Write(TextWriter output, Alert[] ranked, Summary summary, Tail tail, ValueUnit unit)
    {
        var side = tail == Tail.Lower ? "fall" : "rise";
        output.WriteLine(
            $"{Show.Text(ranked[0].Key)}: {Show.Count(ranked.Length, "episode")}, the largest {side} first"
        );
        var start = ranked[0].Time is null ? "<start" : "<start (UTC)";
        var table = new Table(
            "rank",
            start,
            unit.Label("peak"),
            unit.Label(side),
            "once in",
            "lasted",
            "<cause",
            "chance",
            "<"
        )
        {
            Keys = 2,
        };
        var secondsCut = Array.TrueForAll(ranked, episode => episode.Start?.Second == 0) ? ":00".Length : 0;
        Rarity? beyond = null;
        foreach (var episode in ranked)
        {
            var rarity = RecordWords.WithHindsight(episode, summary);
            beyond ??= rarity is { IsBeyondRecord: true } ? rarity : null;
            table.Add(Row(episode, rarity, secondsCut));
        }

        table.WriteTo(output);
        output.WriteLine($"  Once in: how often such a {side} recurs.");
        output.WriteLine("  Chance: of the peak, given recent conditions.");
        if (beyond is { } first)
        {
            var span = first.RecordSpan is { } time ? $" in its {Show.Duration(time)}" : "";
            output.WriteLine($"  The largest is {RecordWords.BeyondRecord}{span}.");
        }

        output.WriteLine();
    }

    private static string[] Row(Alert episode, Rarity? rarity, int cut) =>
        [
            RecordWords.Rank(rarity),
            Show.When(episode.Start, episode.StartIndex ?? 0)[..^cut],
            Show.Number(episode.Peak, 5),
            Show.Number(episode.Rise, 4),
            OnceIn(rarity),
            RecordWords.Lasted(episode),
            Names.Of(episode.Cause),
            Chance(episode.PeakProbability),
            string.Join("; ", new[] { RecordWords.Members(episode), RecordWords.Ending(episode) }.Except([""])),
        ];

    private static string OnceIn(Rarity? rarity) =>
        rarity switch
        {
            { IsBeyondRecord: true, RecordSpan: { } span } => $">{Show.Duration(span)}",
            { IsBeyondRecord: true } => ">record",
            { Recurrence: { } time } => Show.Duration(time),
            { RecurrenceInReadings: { } readings } => Show.Number(readings, 2),
            _ => "-",
        };

    /// <summary>Far beyond any sample, digits would only mislead.</summary>
    private static string Chance(double? probability) =>
        probability switch
        {
            null => "-",
            < 1e-6 => "<1e-6",
            _ => FormattableString.Invariant($"{probability:0e0}"),
        };
}
