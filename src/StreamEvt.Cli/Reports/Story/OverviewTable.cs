namespace StreamEvt.Cli.Reports;

/// <summary>A row for each series or site. A column that applies to none of them is left out.</summary>
internal static class OverviewTable
{
    public static TextTable Of(List<SeriesStory> stories)
    {
        Column<SeriesStory>[] columns =
        [
            new("<series", story => story.Key),
            new("value at risk", story => OfLosses(story, count => count.Level)),
            new("expected shortfall", story => OfLosses(story, count => count.ExpectedShortfall)),
            new("<now", story => Now(story) ?? NowAtSite(story) ?? Names.Of(story.Status)),
            new("<site", story => story.Site?.Key),
            new("episodes", story => story.Site is null ? Show.Count(story.EpisodeCount) : null),
            new(stories.TrueForAll(story => story.Unit.IsOfLosses) ? "worst episode" : "largest rise", LargestRise),
            new("<recurs", Recurrence),
            new("last value", story => story.Unit.Amount(story.Summary?.LastValue ?? story.Last?.Value)),
            new("level now", story =>
                story.Unit.IsOfLosses ? null : story.Unit.Amount(story.Summary?.Exceedances[0].Level)
            ),
            new("exceeded", story => Show.Count(story.Summary?.Exceedances[0].Seen ?? 0)),
            new("expected", story => story.KeepsRate ? Show.Fixed(story.Summary?.Exceedances[0].Expected, 1) : null),
            new("<rate", Rate),
        ];
        return Tabulate(stories, columns);
    }

    public static TextTable Of(List<SiteStory> sites)
    {
        Column<SiteStory>[] columns =
        [
            new("<site", site => site.Key),
            new("<now", Now),
            new("series", site => Show.Count(site.Members.Count)),
            new("episodes", site => Show.Count(site.EpisodeCount)),
            new("largest rise", LargestRise),
            new("<recurs", Recurrence),
        ];
        return Tabulate(sites, columns);
    }

    private static TextTable Tabulate<T>(List<T> stories, Column<T>[] columns)
        where T : Story
    {
        var shown = columns
            .Where((column, place) => place == 0 || stories.Exists(story => column.Cell(story) is not null))
            .ToArray();
        return new(
            Array.ConvertAll(shown, column => column.Heading),
            stories.ConvertAll(story => Array.ConvertAll(shown, column => column.Cell(story) ?? "")),
            stories.ConvertAll(story => story.Heading)
        );
    }

    private static string? OfLosses(SeriesStory story, Func<RateCount, double?> figure) =>
        story.Unit.IsOfLosses
            ? story.Unit.Amount(RiskWords.Leading(story.Summary) is { } count ? figure(count) : null)
            : null;

    private static string? Now(Story story) =>
        story.Episodes.LargestOpen is { } open ? $"OPEN, {RecordWords.Recurrence(story.RarityOf(open))}" : null;

    private static string? NowAtSite(SeriesStory story)
    {
        var members = story.Site?.Episodes.Open.SelectMany(alert => alert.Members ?? []) ?? [];
        return members.Any(member => member.Key == story.Key) ? "OPEN at its site" : null;
    }

    private static string? LargestRise(Story story) =>
        story.Episodes.Largest is { } alert
            ? story.Unit.Amount(alert.Tail == Tail.Lower ? -alert.Rise : alert.Rise, 4)
            : null;

    private static string? Recurrence(Story story) =>
        story.Episodes.Largest is { } alert ? RecordWords.Recurrence(story.RarityOf(alert)) : null;

    private static string? Rate(SeriesStory story) =>
        story switch
        {
            { KeepsRate: false } or { HasLevels: false } => null,
            { HasStrayed: true } => "STRAYED",
            { Summary.Exceedances: [{ Verdict: not RateVerdict.Kept }, ..] } => "too few to tell",
            { EventsMatter: true } => "kept outside events",
            _ => "kept",
        };

    /// <summary>A cell is null where the column does not apply.</summary>
    private sealed record Column<T>(string Heading, Func<T, string?> Cell);
}
