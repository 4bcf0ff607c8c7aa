namespace StreamEvt.Cli.Reports;

/// <summary>The sentences and tables of a run's page.</summary>
internal static class StoryWords
{
    public static string Answer(SeriesStory story)
    {
        var counts = story.Summary?.Exceedances.Where(count => count.Level is not null).ToList() ?? [];
        var episodes =
            $"{Show.Count(story.Summary?.Episodes ?? story.Closed.Count, "episode")} in {Show.Count(story.Summary?.Readings ?? story.Last?.Index ?? 0, "reading")}";
        var worst = story.Worst is { } alert ? $"; the rarest {Worst(alert)}" : "";
        if (counts.Count == 0)
        {
            return $"{episodes}{worst}. There are no levels yet: the status is {Names.Of(story.Summary?.Status ?? TailStatus.WarmingUp)}.";
        }

        var levels = string.Join(
            " and ",
            counts.Select(count => $"{Show.Number(count.Level, 5)} ({Show.OneIn(count.Risk)})")
        );
        var judged = counts.Find(count => !count.OnTarget) is { Risk: not null } strayed ? strayed : counts[0];
        return $"{episodes}{worst}. The levels now stand at {levels}, and the rate {(judged.OnTarget ? "was kept" : "strayed")}: "
            + $"{Show.Count(judged.Seen, "exceedance")} of the {Show.OneIn(judged.Risk)} level where {Show.Fixed(judged.Expected, 1)} were expected.";
    }

    public static string Answer(List<SeriesStory> ranked, bool isLive)
    {
        var open = ranked.Sum(story => story.Open.Count);
        var episodes = isLive
            ? $"{Show.Count(open, "open episode")}"
            : Show.Count(ranked.Sum(story => story.Summary?.Episodes ?? story.Closed.Count), "episode");
        var worst = ranked.Where(story => story.Worst is not null).MinBy(story => story.Worst?.Probability)
            is { Worst: { } alert }
            ? $"; the rarest so far, in {alert.Key}, {Worst(alert)}"
            : "";
        var strayed = ranked.Count(story => story.Summary?.Exceedances.All(count => count.OnTarget) == false);
        return $"{episodes} in {Show.Count(ranked.Count)} series{worst}. The rate {(strayed == 0 ? "was kept in all of them" : $"strayed in {Show.Count(strayed)} of them")}.";
    }

    public static TextTable Overview(List<SeriesStory> stories) =>
        new(
            ["<series", "<now", "last value", "level now", "episodes", "<rarest", "exceeded", "expected", "<rate"],
            [
                .. stories
                    .Select(story => (Story: story, Count: story.Summary?.Exceedances[0]))
                    .Select(row =>
                        new[]
                        {
                            row.Story.Key,
                            row.Story.Open.MinBy(alert => alert.Probability) is { } open
                                ? $"OPEN, {RecordWords.Rarity(open)}"
                                : Names.Of(row.Story.Summary?.Status ?? row.Story.Last?.Status ?? TailStatus.WarmingUp),
                            Show.Number(row.Story.Last?.Value),
                            Show.Number(row.Count?.Level),
                            Show.Count(row.Story.Summary?.Episodes ?? 0),
                            row.Story.Worst is { } worst ? RecordWords.Rarity(worst) : "",
                            Show.Count(row.Count?.Seen ?? 0),
                            Show.Fixed(row.Count?.Expected, 1),
                            row.Story.Summary?.Exceedances.All(count => count.OnTarget) == false ? "STRAYED" : "kept",
                        }
                    ),
            ],
            [.. stories.Select(story => story.Key)]
        );

    public static TextTable Rates(Summary summary) =>
        new(RecordWords.RateHeadings, [.. summary.Exceedances.Select(RecordWords.Rate)]);

    public static TextTable Episodes(SeriesStory story) =>
        new(
            ["<opened (UTC)", "peak", "level passed", "<of risk", "<rarity", "<lasted", "<"],
            [
                .. story
                    .Open.Concat(story.Closed.Reverse())
                    .Select(alert =>
                        new[]
                        {
                            Show.When(alert.Start ?? alert.Time, alert.StartIndex ?? alert.Index),
                            Show.Number(alert.Peak ?? alert.Value),
                            Show.Number(alert.Level),
                            Show.OneIn(alert.Risk),
                            RecordWords.Rarity(alert),
                            alert.Reason is null ? "" : RecordWords.Lasted(alert),
                            alert.Reason is null ? "OPEN" : RecordWords.Ending(alert),
                        }
                    ),
            ]
        );

    private static string Worst(Alert alert) =>
        $"peaked at {Show.Number(alert.Peak ?? alert.Value)} {(alert.Time is null ? "at" : "on")} {Show.When(alert.PeakTime ?? alert.Time, alert.StartIndex ?? alert.Index).Replace(" 00:00:00", "", StringComparison.Ordinal)} ({RecordWords.Rarity(alert)})";
}
