namespace StreamEvt.Cli.Reports;

/// <summary>The section of a site or of a series. Each leads with its episodes.</summary>
internal sealed class StorySections(KnownEvents known, Action<string, Section>? extend)
{
    public Section Of(SiteStory site, bool withAnswer)
    {
        var section = new Section(site.Heading);
        if (withAnswer)
        {
            section.Add(StoryWords.Answer(site));
        }

        if (site.Members.Find(member => member.Last is not null) is { } member)
        {
            section.Add(new EpisodeCharts(member.Axis, known).Of(site));
        }

        EpisodeWords.AddTo(section, site);
        return section;
    }

    public Section Of(SeriesStory story, bool withAnswer)
    {
        var section = new Section(story.Heading);
        if (withAnswer)
        {
            section.Add(StoryWords.Answer(story));
        }

        if (story.Last is not null)
        {
            section.Add(new EpisodeCharts(story.Axis, known).Of(story));
        }

        if (story.Summary?.Shares is { } shares)
        {
            section.Add("Each position's part of the expected shortfall. That of a hedge is negative:");
            section.Add(
                new TextTable(RiskWords.ShareHeadings(story.Unit), [.. RiskWords.ShareRows(shares, story.Unit)])
            );
        }

        EpisodeWords.AddTo(section, story);
        if (story.Summary is not null)
        {
            EffectCharts.AddTo(section, story.Summary, story.Unit);
        }

        foreach (var chart in new DiagnosticCharts(story).All())
        {
            section.Add(chart);
        }

        if (story.Summary is not null)
        {
            section.Add(LevelWords.Table(story.Summary, story.Unit, story.KeepsRate));
        }

        extend?.Invoke(story.Key, section);
        return section;
    }
}
