using StreamEvt.Sites;

namespace StreamEvt;

/// <summary>The episodes that have opened and not yet closed.</summary>
public static class OpenEpisodes
{
    private static readonly Tail[] Tails = [Tail.Upper, Tail.Lower];

    /// <summary>
    /// An alert for each open episode, also one that was restored, with its start and its peak so far. A site's takes the
    /// place of its members'. Asking changes nothing.
    /// </summary>
    public static IReadOnlyList<Alert> GetOpenEpisodes(this MonitorSet monitors)
    {
        ArgumentNullException.ThrowIfNull(monitors);
        var open = new List<Alert>();
        var sites = new HashSet<Site>();
        foreach (var monitor in monitors.Monitors)
        {
            var site = monitor.Context.Site;
            if (site is not null && !sites.Add(site))
            {
                continue;
            }

            foreach (var tail in Tails)
            {
                if ((site is null ? monitor.EpisodesOf(tail)?.SoFar() : site.SoFar(tail)) is { } soFar)
                {
                    open.Add(soFar with { Event = AlertEvent.Open, Reason = null, Duration = null, Readings = null });
                }
            }
        }

        return open;
    }
}
