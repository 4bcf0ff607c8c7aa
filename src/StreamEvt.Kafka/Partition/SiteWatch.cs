using System.Collections.Concurrent;

namespace StreamEvt.Kafka;

/// <summary>
/// Notices a site or a portfolio whose messages need not meet in one partition. All partitions of a process share one, each from its
/// own thread.
/// </summary>
internal sealed class SiteWatch
{
    private readonly ConcurrentDictionary<string, Arrival> firstArrivals = new();
    private readonly ConcurrentDictionary<string, bool> warned = new();

    /// <summary>A warning, once for each site, when a member arrives by another way than the site's first did.</summary>
    public Notice? Check(string site, in Reading reading, byte[]? messageKey, int partition) =>
        HowApart($"site {site}", new(messageKey, partition)) is { } apart
            ? Notice(
                reading,
                NoticeKind.SiteApart,
                $"{apart}, and only those in one partition share their episodes. Key the site's messages by its name, as publish --site does."
            )
            : null;

    /// <summary>The same for the positions of a portfolio.</summary>
    public Notice? Check(Portfolio portfolio, in Reading reading, byte[]? messageKey, int partition) =>
        HowApart($"portfolio {portfolio.Name}", new(messageKey, partition)) is { } apart
            ? Notice(
                reading,
                NoticeKind.Portfolio,
                $"{apart}, and it has a value only where all meet in one partition. Give its messages one key, as publish --portfolio does."
            )
            : null;

    /// <summary>Whether any partition has had a position of a portfolio.</summary>
    public bool HasSeen(string portfolio) => firstArrivals.ContainsKey($"portfolio {portfolio}");

    private static Notice Notice(in Reading reading, NoticeKind kind, string message) =>
        new()
        {
            Key = reading.Key,
            Time = reading.Time,
            Kind = kind,
            Message = message,
        };

    private string? HowApart(string group, Arrival arrival)
    {
        var first = firstArrivals.GetOrAdd(group, arrival);
        var isSameKey = first.MessageKey.AsSpan().SequenceEqual(arrival.MessageKey);
        if ((isSameKey && first.Partition == arrival.Partition) || !warned.TryAdd(group, true))
        {
            return null;
        }

        return $"The readings of {group} arrive {(isSameKey ? "in different partitions" : "under different message keys")}";
    }

    private readonly record struct Arrival(byte[]? MessageKey, int Partition);
}
