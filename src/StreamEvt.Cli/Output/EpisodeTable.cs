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
        var (side, extreme) = tail == Tail.Lower ? ("fall", "low") : ("rise", "peak");
        string Heading(string quantity) => unit.IsLong ? quantity : unit.Label(quantity);
        output.WriteLine(
            $"{Show.Text(ranked[0].Key)}: {Show.Count(ranked.Length, "episode")}, the largest {(unit.IsLong ? unit.Label(side) : side)} first"
        );
        var start = ranked[0].Time is null ? "<start" : "<start (UTC)";
        var table = new Table(
            "rank",
            start,
            Heading(extreme),
            Heading(side),
            "once in",
            "lasted",
            "<cause",
            "chance",
            "<"
        )
        {
            Keys = 2,
        };
        var cut = SameEnding(ranked).Length;
        Rarity? beyond = null;
        foreach (var episode in ranked)
        {
            var rarity = RecordWords.WithHindsight(episode, summary);
            beyond ??= rarity is { IsBeyondRecord: true } ? rarity : null;
            table.Add(Row(episode, rarity, cut));
        }

        table.WriteTo(output);
        output.WriteLine($"  Once in: how often such a {side} recurs. A rank with ~ is an estimate.");
        output.WriteLine($"  Chance: of the {extreme}, given recent conditions.");
        if (beyond is { } first)
        {
            var span = first.RecordSpan is { } time ? $" in its {Show.Duration(time)}" : "";
            output.WriteLine($"  The largest is {RecordWords.BeyondRecord}{span}.");
        }
        else if (RecordWords.WithHindsight(ranked[0], summary)?.Rank > 1)
        {
            output.WriteLine($"  The largest {side} on the record gave no alert. It may have come in warm-up.");
        }

        output.WriteLine();
    }

    /// <summary>The zeros that all starts end with, which are left out.</summary>
    private static string SameEnding(Alert[] episodes) =>
        Array.TrueForAll(episodes, episode => episode.Start?.UtcDateTime.TimeOfDay == TimeSpan.Zero) ? " 00:00:00"
        : Array.TrueForAll(episodes, episode => episode.Start?.Second == 0) ? ":00"
        : "";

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
