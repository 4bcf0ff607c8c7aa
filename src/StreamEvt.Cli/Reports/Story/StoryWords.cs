namespace StreamEvt.Cli.Reports;

/// <summary>The answers that lead a page and its sections. A line break parts the episodes from the levels.</summary>
internal static class StoryWords
{
    public static string Answer(SeriesStory story)
    {
        var readings = Show.Count(story.Readings, "reading");
        var episodes = story.Site is { } site
            ? $"{readings}, as a member of site {site.Key}, whose section has the episodes."
            : $"{Show.Count(story.EpisodeCount, "episode")} in {readings}{Largest(story)}.";
        return Lines([
            story.Unit.IsOfLosses ? $"{Today(story)}." : "",
            episodes,
            LevelWords.Standing(story),
            .. LevelWords.Forecast(story.Summary?.Forecast, story.Unit),
        ]);
    }

    public static string Answer(SiteStory site)
    {
        var episodes = Show.Count(site.EpisodeCount, "episode");
        var open = site.Episodes.Open.Count > 0 ? $", {site.Episodes.Open.Count} of them open" : "";
        var readings = Show.Count(site.Members.Sum(member => member.Readings), "reading");
        return Lines(
            $"{episodes} at site {site.Key}{open}, in {readings} of {Show.Count(site.Members.Count)} series{Largest(site)}.",
            LevelWords.Rates(site.Members)
        );
    }

    /// <param name="owners">The sites, and the series that belong to none.</param>
    /// <param name="series">All series.</param>
    /// <param name="isLive">Whether the open episodes are counted, and not all.</param>
    public static string Answer(List<Story> owners, List<SeriesStory> series, bool isLive)
    {
        var episodes = isLive
            ? Show.Count(owners.Sum(story => story.Episodes.Open.Count), "open episode")
            : Show.Count(owners.Sum(story => story.EpisodeCount), "episode");
        var gravest = owners.MaxBy(story => story.Gravity(story.Episodes.Largest));
        var worst = gravest?.Episodes.Largest is { } alert
            ? $"; the rarest so far, in {gravest.Key}, {EpisodeWords.Peak(gravest, alert)}"
            : "";
        var risks = Leading(series).Select(story => $"{story.Key}: {Today(story)}.");
        return Lines([.. risks, $"{episodes} in {Show.Count(series.Count)} series{worst}.", LevelWords.Rates(series)]);
    }

    private static string Today(SeriesStory story) => RiskWords.Today(story.Summary, story.Options, story.Unit);

    /// <summary>The portfolios, or without any the series with the largest value at risk.</summary>
    private static IEnumerable<SeriesStory> Leading(List<SeriesStory> series) =>
        series.Exists(story => story.IsPortfolio)
            ? series.Where(story => story.IsPortfolio)
            : series
                .Where(story => story.Unit.IsOfLosses && story.HasLevels)
                .OrderByDescending(story => RiskWords.Leading(story.Summary)?.Level)
                .Take(1);

    private static string Largest(Story story) =>
        story.Episodes.Largest is { } alert ? $"; the largest {EpisodeWords.Peak(story, alert)}" : "";

    private static string Lines(params string[] lines) => string.Join('\n', lines.Where(line => line.Length > 0));
}
