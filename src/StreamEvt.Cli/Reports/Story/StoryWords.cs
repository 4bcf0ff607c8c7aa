namespace StreamEvt.Cli.Reports;

/// <summary>The sentences and tables of a run's page.</summary>
internal static class StoryWords
{
    public static string Answer(SeriesStory story)
    {
        var episodes = Show.Count(story.Episodes, "episode");
        var readings = Show.Count(story.Summary?.Readings ?? story.Last?.Index ?? 0, "reading");
        var worst = story.Worst is { } alert ? $"; the rarest {Peak(alert)}" : "";
        return $"{episodes} in {readings}{worst}. {Levels(story.Summary)}";
    }

    public static string Answer(List<SeriesStory> ranked, bool isLive)
    {
        var episodes = isLive
            ? Show.Count(ranked.Sum(story => story.Open.Count), "open episode")
            : Show.Count(ranked.Sum(story => story.Episodes), "episode");
        var rarest = ranked.Select(story => story.Worst).OfType<Alert>().MinBy(alert => alert.Probability);
        var worst = rarest is null ? "" : $"; the rarest so far, in {rarest.Key}, {Peak(rarest)}";
        var strayed = ranked.Count(story => story.HasStrayed);
        var rate = strayed == 0 ? "was kept in all of them" : $"strayed in {Show.Count(strayed)} of them";
        return $"{episodes} in {Show.Count(ranked.Count)} series{worst}. The rate {rate}.";
    }

    public static TextTable Overview(List<SeriesStory> stories) =>
        new(
            ["<series", "<now", "last value", "level now", "episodes", "<rarest", "exceeded", "expected", "<rate"],
            [.. stories.Select(OverviewRow)],
            [.. stories.Select(story => story.Key)]
        );

    public static TextTable Rates(Summary summary) =>
        new(RecordWords.RateHeadings, [.. summary.Exceedances.Select(RecordWords.Rate)]);

    public static TextTable Episodes(SeriesStory story) =>
        new(
            ["<opened (UTC)", "peak", "level passed", "<of risk", "<rarity", "<lasted", "<"],
            [.. story.Open.Concat(story.Closed.Reverse()).Select(EpisodeRow)]
        );

    /// <summary>Where the levels stand, and the count of the first that strayed, or else of the first.</summary>
    private static string Levels(Summary? summary)
    {
        var counts = summary?.Exceedances.Where(count => count.Level is not null).ToList() ?? [];
        if (counts.Count == 0)
        {
            return $"There are no levels yet: the status is {Names.Of(summary?.Status ?? TailStatus.WarmingUp)}.";
        }

        var levels = counts.Select(count => $"{Show.Number(count.Level, 5)} ({Show.OneIn(count.Risk)})");
        var judged = counts.Find(count => !count.OnTarget) is { Risk: not null } strayed ? strayed : counts[0];
        var verdict = judged.OnTarget ? "was kept" : "strayed";
        return $"The levels now stand at {string.Join(" and ", levels)}, and the rate {verdict}: "
            + $"{Show.Count(judged.Seen, "exceedance")} of the {Show.OneIn(judged.Risk)} level "
            + $"where {Show.Fixed(judged.Expected, 1)} were expected.";
    }

    private static string[] OverviewRow(SeriesStory story)
    {
        var firstLevel = story.Summary?.Exceedances[0];
        var status = story.Summary?.Status ?? story.Last?.Status ?? TailStatus.WarmingUp;
        return
        [
            story.Key,
            story.RarestOpen is { } open ? $"OPEN, {RecordWords.Rarity(open)}" : Names.Of(status),
            Show.Number(story.Last?.Value),
            Show.Number(firstLevel?.Level),
            Show.Count(story.Summary?.Episodes ?? 0),
            story.Worst is { } worst ? RecordWords.Rarity(worst) : "",
            Show.Count(firstLevel?.Seen ?? 0),
            Show.Fixed(firstLevel?.Expected, 1),
            story.HasStrayed ? "STRAYED" : "kept",
        ];
    }

    private static string[] EpisodeRow(Alert alert) =>
        [
            Show.When(alert.Start ?? alert.Time, alert.StartIndex ?? alert.Index),
            Show.Number(alert.Peak ?? alert.Value),
            Show.Number(alert.Level),
            Show.OneIn(alert.Risk),
            RecordWords.Rarity(alert),
            alert.Reason is null ? "" : RecordWords.Lasted(alert),
            alert.Reason is null ? "OPEN" : RecordWords.Ending(alert),
        ];

    private static string Peak(Alert alert)
    {
        var value = Show.Number(alert.Peak ?? alert.Value);
        var preposition = alert.Time is null ? "at" : "on";
        var when = Show.When(alert.PeakTime ?? alert.Time, alert.StartIndex ?? alert.Index);
        var withoutMidnight = when.Replace(" 00:00:00", "", StringComparison.Ordinal);
        return $"peaked at {value} {preposition} {withoutMidnight} ({RecordWords.Rarity(alert)})";
    }
}
