using System.Collections.Concurrent;

namespace StreamEvt.Kafka;

/// <summary>Warns, once for each, of other groups that would put the same alerts into this run's alerts topic.</summary>
internal sealed class OtherGroups(KafkaConnection connection, KafkaMonitorOptions options)
{
    private const string StateSuffix = "-state";

    private readonly ConcurrentDictionary<string, bool> known = new() { [options.Group] = true };

    /// <summary>A group shows by its state topic before it has written any alert.</summary>
    public void LookAtTopics(IReadOnlyCollection<string> topics)
    {
        var hasUsualAlertsTopic = options.AlertsTopic == new KafkaMonitorOptions(options.Topic).AlertsTopic;
        if (!hasUsualAlertsTopic)
        {
            return;
        }

        // "gas-raw-a-state" is of group "a" on "gas-raw" if there is such a topic, and not of group "raw-a" on "gas".
        bool IsOfLongerInput(string state) =>
            topics.Any(input =>
                input.Length > options.Topic.Length && Between($"{input}-", state, StateSuffix) is not null
            );

        foreach (var topic in topics.Where(topic => topic != options.StateTopic))
        {
            if (Between($"{options.Topic}-", topic, StateSuffix) is { } group && !IsOfLongerInput(topic))
            {
                Warn(group, $"has state in {topic}");
            }
        }
    }

    /// <summary>Takes the source header of a message in the alerts topic: <c>GROUP/TOPIC/PARTITION</c>.</summary>
    public void LookAtOwner(string owner)
    {
        var withoutPartition = owner[..Math.Max(0, owner.LastIndexOf('/'))];
        if (Between("", withoutPartition, $"/{options.Topic}") is { } group)
        {
            Warn(group, "has written alerts");
        }
    }

    private static string? Between(string prefix, string text, string suffix)
    {
        var fits =
            text.Length > prefix.Length + suffix.Length
            && text.StartsWith(prefix, StringComparison.Ordinal)
            && text.EndsWith(suffix, StringComparison.Ordinal);
        return fits ? text[prefix.Length..^suffix.Length] : null;
    }

    private void Warn(string group, string evidence)
    {
        if (known.TryAdd(group, true))
        {
            connection.Report(
                $"Another group, {group}, has monitored {options.Topic} and {evidence}. "
                    + $"If both write to {options.AlertsTopic}, alerts come twice: give each its own --alerts-topic."
            );
        }
    }
}
