namespace StreamEvt.Cli.Reports;

/// <summary>What a page needs to know of a site. Its episodes are its own, and its readings its members'.</summary>
internal sealed class SiteStory(string name, bool isLive) : Story(name, isLive)
{
    public override string Heading => $"Site {Key}";

    public override ValueUnit Unit => ValueUnit.Shared(Members.Select(member => member.Unit));

    public List<SeriesStory> Members { get; } = [];

    public override long EpisodeCount => Episodes.Count;

    /// <summary>Each member's summary holds the site's record, and the latest has the most of it.</summary>
    public override Summary? Hindsight => Members.Select(member => member.Summary).MaxBy(summary => summary?.Time);

    /// <summary>How many of the listed episodes each member took part in.</summary>
    public IEnumerable<KeyValuePair<string, int>> Participation() =>
        Episodes.All.SelectMany(alert => alert.Members ?? []).CountBy(member => member.Key);

    public IEnumerable<Alert> EpisodesWith(string member) =>
        Episodes.All.Where(alert => alert.Members?.Any(one => one.Key == member) ?? false);
}
