using StreamEvt.Chaos;
using static StreamEvt.Tests.Workspace;

namespace StreamEvt.Tests;

[Trait("Category", "Long")]
public sealed class SiteTopicTests : IDisposable
{
    private const string Apart = "under different message keys";

    private readonly TestCluster cluster = new(partitions: 3);
    private readonly Workspace workspace = new();

    public void Dispose()
    {
        cluster.Dispose();
        workspace.Dispose();
    }

    [Fact]
    public async Task A_published_site_gives_the_replays_records_across_a_restart_within_a_plume()
    {
        var stop = PlumeSite.Rows[PlumeSite.MidPlume];
        await PublishAsync("--site", "pad", "--to", stop.Stamp);
        var before = await WatchAsync();
        await PublishAsync("--site", "pad", "--from", PlumeSite.Rows[PlumeSite.MidPlume + 1].Stamp);
        var after = await WatchAsync();

        var expected = await PlumeSite.ExpectedAsync(workspace);
        Assert.Equal(expected, PlumeSite.Events(before).Concat(PlumeSite.Events(after)));
        Assert.Equal(expected, cluster.Read(cluster.Alerts).Select(message => message.Value));
        Assert.DoesNotContain(Apart, before.Error + after.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task The_fields_of_one_message_are_a_sites_members()
    {
        cluster.Send(PlumeSite.Messages.Select(message => ((string?)null, (string?)message)));
        await WatchAsync([.. PlumeSite.Sensors.SelectMany(name => new[] { "--value", name })]);
        var stored = cluster.Read(cluster.Alerts).Select(message => message.Value);
        Assert.Equal(await PlumeSite.ExpectedAsync(workspace), stored);
    }

    [Fact]
    public async Task Members_under_different_message_keys_are_warned_of_once()
    {
        await PublishAsync("--to", PlumeSite.Rows[10].Stamp);
        var warnings = (await WatchAsync()).Error.Split('\n');
        Assert.Single(warnings, line => line.Contains(Apart, StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_bad_field_spoils_only_its_own_series_and_an_absent_covariate_is_named()
    {
        cluster.Send([("pad", """{"a":1,"b":2}"""), ("pad", """{"a":3,"b":"high"}""")]);
        var run = await WatchAsync("--value", "a", "--value", "b");
        Assert.Equal(
            [("pad/a", 2, 0), ("pad/b", 1, 1)],
            run.Records("summary").Select(one => (one.Text("key"), one.Number("readings"), one.Number("rejected")))
        );
        Assert.Single(cluster.Read(cluster.DeadLetters));
        Assert.Contains("no number in 'temp'", run.Error, StringComparison.Ordinal);
    }

    private async Task PublishAsync(params string[] flags)
    {
        string[] source = [workspace.Write("wide.csv", PlumeSite.Wide), "--value", "all", "--covariate", "temp"];
        (
            await RunAsync(["publish", .. source, "--kafka", cluster.Servers, "--topic", cluster.Topic, .. flags])
        ).Succeeded();
    }

    private async Task<Outcome> WatchAsync(params string[] flags) =>
        (
            await RunAsync([.. cluster.Watch, "--stop-at-end", "--format", "jsonl", .. PlumeSite.Flags, .. flags])
        ).Succeeded();
}
