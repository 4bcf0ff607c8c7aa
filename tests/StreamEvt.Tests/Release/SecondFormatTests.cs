using System.Text;
using System.Text.Json;
using StreamEvt.Files;
using StreamEvt.Hosting;
using StreamEvt.Kafka;

namespace StreamEvt.Tests;

/// <summary>
/// State of format 2 still opens, on any processor. The fixtures are never written again. Beside each run's state are
/// the summaries that the release which stored it gives on opening it.
/// </summary>
public sealed class SecondFormatTests : IDisposable
{
    private readonly Workspace workspace = new();

    public static TheoryData<string> Runs => new(StoredRun.All.Keys);

    public void Dispose() => workspace.Dispose();

    [Theory]
    [MemberData(nameof(Runs))]
    public void A_state_folder_opens_whole_and_goes_on(string name)
    {
        var run = StoredRun.All[name];
        var restored = run.Start();
        File.Copy(PathOf($"{name}.state"), workspace.PathOf("monitors.state"));
        using var state = new StateDirectory(workspace.Folder);
        Assert.True(state.RestoreInto(restored));
        AssertIsAsStored(name, restored);

        var readings = run.Readings();
        var unbroken = run.Start();
        unbroken.Observe(readings, _ => { });
        restored.Observe(readings.AsSpan(run.Stored..), _ => { });
        Assert.Equal(unbroken.GetSummaries().Count(), restored.GetSummaries().Count());
        Assert.All(unbroken.GetSummaries().Zip(restored.GetSummaries()), pair =>
        {
            Assert.Equal(pair.First.Readings, pair.Second.Readings);
            NearInProportion(pair.First.Exceedances[0].Level ?? double.NaN, pair.Second.Exceedances[0].Level, 0.01);
        });
    }

    [Fact]
    public void A_whole_snapshot_opens()
    {
        var restored = StoredRun.All["site"].Start();
        restored.Restore(Read("site.snapshot"));
        AssertIsAsStored("site", restored);
        Assert.Equal("pad", Assert.Single(restored.GetOpenEpisodes()).Key);
    }

    [Fact]
    public async Task A_webhook_s_backlog_is_delivered()
    {
        var backlog = workspace.PathOf("backlog");
        var folder = Directory.CreateDirectory(Path.Combine(backlog, "webhook"));
        File.Copy(PathOf("webhook.state"), Path.Combine(folder.FullName, "monitors.state"));
        await using var receiver = await Receiver.StartAsync();
        (await Workspace.RunAsync("watch", "--webhook", receiver.Url, "--backlog", backlog)).Succeeded();
        Assert.Equal(["open", "close"], receiver.Taken.Select(post => JsonElement.Parse(post.Body).Text("event")));
    }

    [Fact]
    public void A_Kafka_marker_opens()
    {
        var marker = Marker.Read(Read("kafka-marker.snapshot"));
        Assert.Equal((1000, 1, 1), (marker.NextOffset, marker.Keys, marker.InputPartitions));
        Assert.True(marker.LastRead.IsKnown);
        Assert.NotEmpty(marker.Outputs);
    }

    [Fact]
    public void An_MQTT_journal_opens()
    {
        var head = new JournalHead();
        head.Restore(Read("mqtt-head.snapshot"), workspace.Folder);
        Assert.Equal(7, head.Covered);
        Assert.Matches("^streamevt[0-9a-f]{12}$", head.ClientId);
        var message = Assert.Single(JournalEntry.Restore(Read("mqtt-entry.snapshot")));
        Assert.Equal(
            ("sensors/ch4", "2010.5", Start),
            (message.Topic, Encoding.UTF8.GetString(message.Payload.Span), message.Time)
        );
    }

    private static string PathOf(string name) =>
        Path.Combine(Paths.Root, "tests", "StreamEvt.Tests", "Fixtures", "v2", name);

    private static byte[] Read(string name) => File.ReadAllBytes(PathOf(name));

    private static void AssertIsAsStored(string name, MonitorSet restored)
    {
        var stored = JsonElement.Parse(File.ReadAllText(PathOf($"{name}.summary.json")));
        AssertHolds(stored, JsonElement.Parse($"[{string.Join(',', restored.GetSummaries().Json())}]"));
    }

    /// <summary>A later release may add fields.</summary>
    private static void AssertHolds(JsonElement stored, JsonElement opened)
    {
        switch (stored.ValueKind)
        {
            case JsonValueKind.Object:
                Assert.All(stored.EnumerateObject(), field => AssertHolds(field.Value, opened.At(field.Name)));
                break;
            case JsonValueKind.Array:
                Assert.Equal(stored.GetArrayLength(), opened.GetArrayLength());
                Assert.All(stored.EnumerateArray().Index(), item => AssertHolds(item.Item, opened[item.Index]));
                break;
            case JsonValueKind.Number:
                Near(stored.GetDouble(), opened.GetDouble(), 1e-9 * Math.Abs(stored.GetDouble()));
                break;
            default:
                Assert.Equal(stored.GetRawText(), opened.GetRawText());
                break;
        }
    }
}
