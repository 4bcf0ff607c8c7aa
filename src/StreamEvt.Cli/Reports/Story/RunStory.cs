namespace StreamEvt.Cli.Reports;

/// <summary>Takes a run's records, and tells them as a page. Its memory is bounded however long the run, and it is safe on any thread.</summary>
internal sealed class RunStory(Func<string, MonitorOptions> optionsFor, bool isLive)
{
    private const int MostKeys = 20_000;
    private const int PointsInAll = 300_000;
    private const int MostListed = 300;
    private const int MostDetailed = 8;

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
                // Past the cap, only a key that alerts is taken in.
                if (!stories.TryGetValue(record.Key, out var story))
                {
                    var admitted = record is not Notice && stories.Count < (record is Alert ? 2 * MostKeys : MostKeys);
                    overflowed |= !admitted && record is not Notice;
                    if (!admitted)
                    {
                        continue;
                    }

                    stories[record.Key] = story = new(record.Key, optionsFor(record.Key), isLive);
                }

                story.Add(
                    record,
                    Math.Clamp(
                        PointsInAll / stories.Count,
                        8,
                        isLive ? 1500
                            : stories.Count == 1 ? 4000
                            : 1500
                    )
                );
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
        List<SeriesStory> ranked;
        lock (gate)
        {
            ranked =
            [
                .. stories
                    .Values.OrderBy(story => isLive ? story.Open.Min(alert => (double?)alert.Probability) ?? 2 : 0)
                    .ThenBy(story => story.Worst?.Probability ?? 2)
                    .ThenBy(story => story.Key, StringComparer.Ordinal),
            ];
        }

        var detailed = ranked.Find(story => story.Key == chosen) is { } one
            ? [one]
            : ranked.Take(isLive ? 1 : MostDetailed).ToList();
        foreach (var story in ranked.Take(MostListed).Union(detailed))
        {
            story.Summary = summarise?.Invoke(story.Key) ?? story.Summary;
        }

        lock (gate)
        {
            List<Section> sections =
            [
                .. ranked.Count > 1 || isLive ? [Overview(ranked)] : Array.Empty<Section>(),
                .. detailed.Select(story => Detail(story, ranked.Count > 1, extend)),
            ];
            return new(
                ranked.Count == 0 ? "No readings so far."
                    : ranked.Count == 1 ? StoryWords.Answer(ranked[0])
                    : StoryWords.Answer(ranked, isLive),
                sections
            );
        }
    }

    private static Section Detail(SeriesStory story, bool isOneOfMany, Action<string, Section>? extend)
    {
        var (section, charts) = (new Section(story.Key), new SeriesCharts(story));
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
        var listed = story.Open.Count + story.Closed.Count;
        return listed == 0
            ? section
            : section
                .Add(
                    listed < story.Summary?.Episodes
                        ? $"{Show.Count(listed)} of the {Show.Count(story.Summary.Episodes)} episodes:"
                        : "Episodes:"
                )
                .Add(StoryWords.Episodes(story));
    }

    private Section Overview(List<SeriesStory> ranked)
    {
        var section = new Section("Series, worst first").Add(StoryWords.Overview([.. ranked.Take(MostListed)]));
        if (ranked.Count > MostListed)
        {
            section.Add(
                $"The {MostListed} worst of {Show.Count(ranked.Count)}{(overflowed ? " or more" : "")} series are listed."
            );
        }

        return section;
    }
}
