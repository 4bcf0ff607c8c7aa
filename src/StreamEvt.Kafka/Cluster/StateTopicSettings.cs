using System.Globalization;

namespace StreamEvt.Kafka;

/// <summary>The settings that a state topic is made with, and the verdict on those that it has.</summary>
internal sealed class StateTopicSettings(string topic, IReadOnlyDictionary<string, string> settings)
{
    // A broker never compacts the segment that it is writing, which by default grows to 1 GiB or for a week.
    private const long SegmentBytes = 16 << 20;
    private const long SegmentMs = 600_000;
    private const long LargeSegmentBytes = 128 << 20;
    private const long LongSegmentMs = 3_600_000;

    public static Dictionary<string, string> Needed => new() { ["cleanup.policy"] = "compact" };

    public static Dictionary<string, string> Wanted =>
        new(Needed) { ["segment.bytes"] = $"{SegmentBytes}", ["segment.ms"] = $"{SegmentMs}" };

    /// <summary>Why state would be lost there; null if it is safe.</summary>
    public string? Refusal =>
        HasPolicy("delete") && !KeepsForEver
            ? $"Topic {topic} has cleanup.policy={Policy}, so the state in it would age out. Give it cleanup.policy=compact."
            : null;

    /// <summary>Why a restore would read far more than the live state; null if it would not.</summary>
    public string? Warning
    {
        get
        {
            if (HasPolicy("delete") && !HasPolicy("compact"))
            {
                return $"Topic {topic} is never compacted, so restores grow ever slower. Give it cleanup.policy=compact.";
            }

            var rollsSeldom = Number("segment.bytes") > LargeSegmentBytes && Number("segment.ms") > LongSegmentMs;
            return rollsSeldom
                ? $"Topic {topic} is compacted only after {Number("segment.bytes") >> 20} MiB a partition, which makes restores slow. "
                    + $"Give it segment.bytes={SegmentBytes} and segment.ms={SegmentMs}."
                : null;
        }
    }

    private string Policy => settings.GetValueOrDefault("cleanup.policy") ?? "";

    private bool KeepsForEver => Number("retention.ms") < 0 && Number("retention.bytes") < 0;

    private bool HasPolicy(string name) => Policy.Contains(name, StringComparison.Ordinal);

    private long? Number(string name) =>
        long.TryParse(settings.GetValueOrDefault(name), CultureInfo.InvariantCulture, out var number) ? number : null;
}
