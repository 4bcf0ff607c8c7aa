namespace StreamEvt.Cli.Reports;

/// <summary>
/// Takes a run's records, and tells them as a page. Its memory is bounded however long the run, and it is safe on any
/// thread.
/// </summary>
internal sealed class RunStory(
    Func<string, MonitorOptions> optionsFor,
    bool isLive,
    Func<string, ValueUnit>? unitOf = null
)
{
    private const int MostKeys = 20_000;
    private const int PointsInAll = 300_000;
    private const int FewestPoints = 8;
    private const int MostPoints = 1500;
    private const int MostPointsAlone = 4000;
    private const int MostListed = 300;
    private const int MostDetailed = 8;

    private readonly Dictionary<string, SeriesStory> stories = [];
    private readonly Dictionary<string, SiteStory> sites = [];
    private readonly Lock gate = new();
    private long version;
    private bool overflowed;

    /// <summary>The kinds of record that it needs.</summary>
    public static Emit Needs(bool isLive) => Emit.Readings | Emit.Alerts | (isLive ? Emit.None : Emit.Estimates);

    /// <summary>Changes whenever records are added.</summary>
    public long Version => Volatile.Read(ref version);

    /// <summary>The events that the charts show.</summary>
    public KnownEvents KnownEvents { get; set; } = KnownEvents.None;

    public void Add(IReadOnlyList<MonitorRecord> records)
    {
        lock (gate)
        {
            foreach (var record in records)
            {
                Add(record);
            }

            version += records.Count;
        }
    }

    /// <summary>The sites, the overview and the worst series in detail, or else the ones that are chosen.</summary>
    /// <param name="chosen">The heading of the series or site to show in detail.</param>
    /// <param name="summarise">Gives a key's counts as they stand, during a run.</param>
    /// <param name="extend">Adds to a key's section.</param>
    public PageView Tell(
        string? chosen = null,
        Func<string, Summary?>? summarise = null,
        Action<string, Section>? extend = null
    )
    {
        var ranked = WorstFirst(stories);
        var rankedSites = WorstFirst(sites);
        var detailed = Detailed(ranked, chosen);
        var detailedSites = Detailed(rankedSites, chosen);

        // The engine is asked outside the lock, since its own lock is taken first when records come.
        foreach (var story in ranked.Take(MostListed).Union(detailed).Union(FirstMembers(detailedSites)))
        {
            story.Summary = summarise?.Invoke(story.Key) ?? story.Summary;
        }

        lock (gate)
        {
            List<Story> owners = [.. rankedSites, .. ranked.Where(story => story.Site is null)];
            var parts = new StorySections(KnownEvents, extend);
            var sections = new List<Section>();
            if (rankedSites.Count > 1)
            {
                sections.Add(Overview("Sites", OverviewTable.Of([.. rankedSites.Take(MostListed)]), rankedSites.Count));
            }

            sections.AddRange(detailedSites.Select(site => parts.Of(site, withAnswer: owners.Count > 1)));
            if (ranked.Count > 1 || isLive)
            {
                sections.Add(Overview("Series", OverviewTable.Of([.. ranked.Take(MostListed)]), ranked.Count));
            }

            sections.AddRange(detailed.Select(story => parts.Of(story, withAnswer: owners is not [SeriesStory])));
            var answer = owners switch
            {
                [] => "No readings so far.",
                [SeriesStory only] => StoryWords.Answer(only),
                [SiteStory only] => StoryWords.Answer(only),
                _ => StoryWords.Answer(owners, ranked, isLive),
            };
            return new(answer, sections);
        }
    }

    private void Add(MonitorRecord record)
    {
        if (record is Alert { Members: not null } alert)
        {
            SiteNamed(alert.Key).AddAlert(alert, MostPoints);
        }
        else if (record is ReadingRecord or EstimateRecord or Alert or Summary)
        {
            var story = stories.GetValueOrDefault(record.Key) ?? Admit(record);
            story?.Add(record, PointsPerSeries());
        }
    }

    /// <summary>Past the cap, only a key that alerts is taken in.</summary>
    private SeriesStory? Admit(MonitorRecord record)
    {
        var cap = record is Alert ? 2 * MostKeys : MostKeys;
        if (stories.Count >= cap)
        {
            overflowed = true;
            return null;
        }

        var options = optionsFor(record.Key);
        var site = options.Site is { } name ? SiteNamed(name) : null;
        var unit = unitOf?.Invoke(record.Key) ?? ValueUnit.None;
        var story = new SeriesStory(record.Key, options, unit, isLive) { Site = site };
        site?.Members.Add(story);
        stories[record.Key] = story;
        return story;
    }

    private SiteStory SiteNamed(string name)
    {
        if (!sites.TryGetValue(name, out var site))
        {
            site = new(name, isLive);
            sites[name] = site;
        }

        return site;
    }

    private int PointsPerSeries()
    {
        var most = !isLive && stories.Count == 1 ? MostPointsAlone : MostPoints;
        return Math.Clamp(PointsInAll / Math.Max(1, stories.Count), FewestPoints, most);
    }

    /// <summary>
    /// Portfolios lead. On a live page, the episodes that are open count before those of the past. A site's members go by how many of
    /// its episodes they took part in.
    /// </summary>
    private List<T> WorstFirst<T>(Dictionary<string, T> all)
        where T : Story
    {
        lock (gate)
        {
            var parts = sites
                .Values.SelectMany(site => site.Participation())
                .ToLookup(part => part.Key, part => part.Value);
            return all
                .Values.OrderByDescending(story => story is SeriesStory { IsPortfolio: true })
                .ThenByDescending(story => story.Gravity(isLive ? story.Episodes.LargestOpen : null))
                .ThenByDescending(story => story.Gravity(story.Episodes.Largest))
                .ThenByDescending(story => parts[story.Key].Sum())
                .ThenBy(story => story.Key, StringComparer.Ordinal)
                .ToList();
        }
    }

    private List<T> Detailed<T>(List<T> ranked, string? chosen)
        where T : Story =>
        ranked.Find(story => story.Heading == chosen) is { } one ? [one] : [.. ranked.Take(isLive ? 1 : MostDetailed)];

    /// <summary>A site's episodes are ranked by a member's summary, however far down the members are listed.</summary>
    private List<SeriesStory> FirstMembers(List<SiteStory> shown)
    {
        lock (gate)
        {
            return [.. shown.SelectMany(site => site.Members.Take(1))];
        }
    }

    private Section Overview(string kind, TextTable table, int count)
    {
        var section = new Section($"{kind}, worst first").Add(table);
        if (count > MostListed)
        {
            var orMore = overflowed ? " or more" : "";
            section.Add($"The {MostListed} worst of {Show.Count(count)}{orMore} are listed.");
        }

        return section;
    }
}
