namespace StreamEvt.Hosting;

/// <summary>One look at an engine's monitors, from which every instrument of a collection reads.</summary>
internal sealed class Census
{
    /// <summary>Beyond this many keys only the totals grow, or one collection could swamp its reader.</summary>
    private const int MostKeys = 10_000;

    public Census(Engine engine) => engine.Inspect(Add);

    public long Keys { get; private set; }

    public long Refused { get; private set; }

    public List<Summary> Summaries { get; } = [];

    /// <summary>By the key of a series or the name of a site, whose members have none of their own.</summary>
    public Dictionary<string, int> OpenEpisodes { get; } = [];

    private void Add(MonitorSet monitors)
    {
        Keys += monitors.Monitors.Count;
        Refused += monitors.Refused;
        foreach (var monitor in monitors.Monitors.Take(MostKeys - Summaries.Count))
        {
            var summary = monitor.GetSummary();
            Summaries.Add(summary);
            OpenEpisodes.TryAdd(summary.Site ?? summary.Key, 0);
        }

        foreach (var episode in monitors.GetOpenEpisodes().Take(MostKeys))
        {
            OpenEpisodes[episode.Key] = OpenEpisodes.GetValueOrDefault(episode.Key) + 1;
        }
    }
}
