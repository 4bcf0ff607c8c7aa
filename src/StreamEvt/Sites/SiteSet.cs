namespace StreamEvt.Sites;

/// <summary>The sites of one set of monitors, by name.</summary>
internal sealed class SiteSet : ISyncable
{
    private readonly SortedDictionary<string, Site> sites = new(StringComparer.Ordinal);

    public bool IsEmpty => sites.Count == 0;

    /// <summary>Makes a monitor a member of the site that its options name, if any.</summary>
    public void Join(SeriesMonitor monitor)
    {
        if (monitor.Options.Site is { } name)
        {
            Named(name).Join(monitor);
        }
    }

    public void Finish(Action<MonitorRecord> emit)
    {
        foreach (var site in sites.Values)
        {
            site.Finish(CloseReason.EndOfInput, emit);
        }
    }

    public void Clear() => sites.Clear();

    public void Sync(StateCodec codec)
    {
        string[] names = [.. sites.Keys];
        var count = codec.Length(names.Length);
        for (var i = 0; i < count; i++)
        {
            var name = codec.IsLoading ? "" : names[i];
            codec.Sync(ref name);
            Named(name).Sync(codec);
        }
    }

    private Site Named(string name)
    {
        if (!sites.TryGetValue(name, out var site))
        {
            site = new(name);
            sites[name] = site;
        }

        return site;
    }
}
