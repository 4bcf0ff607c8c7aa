using StreamEvt.Kafka;

namespace StreamEvt.Tests;

/// <summary>The mock cluster has neither topic settings nor compaction, so the decisions are tested by themselves.</summary>
public class StateTopicTests
{
    private static readonly Dictionary<string, string> BrokerDefaults = new()
    {
        ["cleanup.policy"] = "delete",
        ["retention.ms"] = "604800000",
        ["retention.bytes"] = "-1",
        ["segment.bytes"] = "1073741824",
        ["segment.ms"] = "604800000",
    };

    [Theory]
    [InlineData("delete", "604800000", "-1", true)]
    [InlineData("compact,delete", "604800000", "-1", true)]
    [InlineData("delete", "-1", "1000000", true)]
    [InlineData("delete", "-1", "-1", false)]
    [InlineData("compact", "604800000", "1000000", false)]
    public void A_topic_that_would_lose_state_is_refused(string policy, string age, string size, bool isRefused)
    {
        var settings = With(
            new()
            {
                ["cleanup.policy"] = policy,
                ["retention.ms"] = age,
                ["retention.bytes"] = size,
            }
        );
        Assert.Equal(isRefused, settings.Refusal is not null);
    }

    [Fact]
    public void A_new_topic_rolls_its_segments_and_an_old_one_is_told_how_to()
    {
        var made = With(StateTopicSettings.Wanted);
        Assert.Null(made.Refusal ?? made.Warning);
        Assert.Contains("segment.bytes=16777216", With(StateTopicSettings.Needed).Warning, StringComparison.Ordinal);
    }

    [Fact]
    public void The_first_releases_marker_opens()
    {
        var marker = Marker.Read(
            Convert.FromBase64String(
                "U0VWVAEADAAAAAAAAABrYWZrYSBtYXJrZXIDAAAAAAAAAAEAAAAAAAAARAAAAAAAAABTRVZUAQASAAAAAAAAAG1vbml0b3Itc2V0IHNoYXJlZAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAE/TNGwIAAAAAAAAACAAAAAAAAAByLWFsZXJ0cwAAAAAAAAAAAAAAAAAAAAAOAAAAAAAAAHItZGVhZC1sZXR0ZXJzAAAAAAAAAAABAAAAAAAAADgq3Gs="
            )
        );
        Assert.Equal((3, 1), (marker.NextOffset, marker.Keys));
        Assert.Equal(1, marker.PlaceOf("r-dead-letters")?.ScanFrom);
        Assert.False(marker.LastRead.IsKnown);
    }

    private static StateTopicSettings With(Dictionary<string, string> own) =>
        new("state", own.UnionBy(BrokerDefaults, setting => setting.Key).ToDictionary());
}
