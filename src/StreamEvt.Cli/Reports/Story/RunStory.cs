namespace StreamEvt.Cli.Reports;

/// <summary>
/// Takes a run's records, and tells them as a page. Its memory is bounded however long the run, and it is safe on any
/// thread.
/// </summary>
internal sealed class RunStory(Func<string, MonitorOptions> optionsFor, bool isLive)
{
    private const int MostKeys = 20_000;
    private const int PointsInAll = 300_000;
    private const int FewestPoints = 8;
    private const int MostPoints = 1500;
    private const int MostPointsAlone = 4000;
    private const int MostListed = 300;
    private const int MostDetailed = 8;

    // Above any probability, so that a series with no alert is ranked last.
    private const double NoAlert = 2;

    private readonly Dictionary<string, SeriesStory> stories = [];
    private readonly Lock gate = new();
    private long version;
    private bool overflowed;

    /// <summary>The kinds of record that it needs.</summary>
    public static Emit Needs(bool isLive) => Emit.Readings | Emit.Alerts | (isLive ? Emit.None : Emit.Estimates);

    /// <summary>Changes whenever records are added.</summary>
    public long Version => Volatile.Read(ref version);

    public void Add(IReadOnlyList<MonitorRecord> records)
    {
        lock (gate)
        {
            foreach (var record in records)
            {
                var story = stories.GetValueOrDefault(record.Key) ?? Admit(record);
                story?.Add(record, PointsPerSeries());
            }

            version += records.Count;
        }
    }

    /// <summary>The overview, and the worst series in detail, or else the one that is chosen.</summary>
    /// <param name="chosen">The key to show in detail.</param>
    /// <param name="summarise">Gives a key's counts as they stand, during a run.</param>
    /// <param name="extend">Adds to a key's section.</param>
    public PageView Tell(
        string? chosen = null,
        Func<string, Summary?>? summarise = null,
        Action<string, Section>? extend = null
    )
    {
        // The engine is asked outside the lock, since its own lock is taken first when records come.
        var ranked = WorstFirst();
        var detailed = ranked.Find(story => story.Key == chosen) is { } one
            ? [one]
            : ranked.Take(isLive ? 1 : MostDetailed).ToList();
        foreach (var story in ranked.Take(MostListed).Union(detailed))
        {
            story.Summary = summarise?.Invoke(story.Key) ?? story.Summary;
        }

        lock (gate)
        {
            var isOneOfMany = ranked.Count > 1;
            var sections = new List<Section>();
            if (isOneOfMany || isLive)
            {
                sections.Add(Overview(ranked));
            }

            sections.AddRange(detailed.Select(story => Detail(story, isOneOfMany, extend)));
            var answer = ranked switch
            {
                [] => "No readings so far.",
                [var only] => StoryWords.Answer(only),
                _ => StoryWords.Answer(ranked, isLive),
            };
            return new(answer, sections);
        }
    }

    /// <summary>A notice starts no story. Past the cap, only a key that alerts is taken in.</summary>
    private SeriesStory? Admit(MonitorRecord record)
    {
        if (record is Notice)
        {
            return null;
        }

        var cap = record is Alert ? 2 * MostKeys : MostKeys;
        if (stories.Count >= cap)
        {
            overflowed = true;
            return null;
        }

        var story = new SeriesStory(record.Key, optionsFor(record.Key), isLive);
        stories[record.Key] = story;
        return story;
    }

    private int PointsPerSeries()
    {
        var most = !isLive && stories.Count == 1 ? MostPointsAlone : MostPoints;
        return Math.Clamp(PointsInAll / stories.Count, FewestPoints, most);
    }

    /// <summary>On a live page, the episodes that are open count before those of the past.</summary>
    private List<SeriesStory> WorstFirst()
    {
        lock (gate)
        {
            return stories
                .Values.OrderBy(story => isLive ? story.RarestOpen?.Probability ?? NoAlert : 0)
                .ThenBy(story => story.Worst?.Probability ?? NoAlert)
                .ThenBy(story => story.Key, StringComparer.Ordinal)
                .ToList();
        }
    }

    private static Section Detail(SeriesStory story, bool isOneOfMany, Action<string, Section>? extend)
    {
        var section = new Section(story.Key);
        var charts = new SeriesCharts(story);
        if (isOneOfMany)
        {
            section.Add(StoryWords.Answer(story));
        }

        if (story.Last is not null)
        {
            section.Add(charts.Series());
        }

        foreach (var chart in charts.Diagnostics())
        {
            section.Add(chart);
        }

        if (story.Summary is { } summary)
        {
            section.Add(StoryWords.Rates(summary));
        }

        extend?.Invoke(story.Key, section);
        AddEpisodes(section, story);
        return section;
    }

    private static void AddEpisodes(Section section, SeriesStory story)
    {
        var listed = story.Open.Count + story.Closed.Count;
        if (listed == 0)
        {
            return;
        }

        var all = story.Summary?.Episodes ?? listed;
        section.Add(listed < all ? $"{Show.Count(listed)} of the {Show.Count(all)} episodes:" : "Episodes:");
        section.Add(StoryWords.Episodes(story));
    }

    private Section Overview(List<SeriesStory> ranked)
    {
        var section = new Section("Series, worst first").Add(StoryWords.Overview([.. ranked.Take(MostListed)]));
        if (ranked.Count > MostListed)
        {
            var orMore = overflowed ? " or more" : "";
            section.Add($"The {MostListed} worst of {Show.Count(ranked.Count)}{orMore} series are listed.");
        }

        return section;
    }
}
