using System.Collections.Concurrent;

namespace StreamEvt.Kafka;

/// <summary>
/// Notices a site whose messages need not meet in one partition. All partitions of a process share one, each from its
/// own thread.
/// </summary>
internal sealed class SiteWatch
{
    private readonly ConcurrentDictionary<string, Arrival> firstArrivals = new();
    private readonly ConcurrentDictionary<string, bool> warned = new();

    /// <summary>A warning, once for each site, when a member arrives by another way than the site's first did.</summary>
    public Notice? Check(string site, in Reading reading, byte[]? messageKey, int partition)
    {
        var first = firstArrivals.GetOrAdd(site, new Arrival(messageKey, partition));
        var isSameKey = first.MessageKey.AsSpan().SequenceEqual(messageKey);
        if ((isSameKey && first.Partition == partition) || !warned.TryAdd(site, true))
        {
            return null;
        }

        var how = isSameKey ? "in different partitions" : "under different message keys";
        return new()
        {
            Key = reading.Key,
            Time = reading.Time,
            Kind = NoticeKind.SiteApart,
            Message =
                $"The readings of site {site} arrive {how}, and only those in one partition share their episodes. "
                + "Key the site's messages by its name, as publish --site does.",
        };
    }

    private readonly record struct Arrival(byte[]? MessageKey, int Partition);
}
