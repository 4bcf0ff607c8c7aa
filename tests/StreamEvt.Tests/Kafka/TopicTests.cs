using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using StreamEvt.Chaos;
using StreamEvt.Kafka;
using static StreamEvt.Tests.Workspace;

namespace StreamEvt.Tests;

[Trait("Category", "Long")]
public sealed class TopicTests : IDisposable
{
    private readonly TestCluster cluster = new(partitions: 1);
    private readonly Workspace workspace = new();

    public void Dispose()
    {
        cluster.Dispose();
        workspace.Dispose();
    }

    [Fact]
    public async Task History_from_a_file_seeds_a_live_run_whose_alerts_are_the_replays()
    {
        var history = workspace.Write("history.csv", File.ReadLines(Paths.Methane).Take(9000));
        var state = workspace.PathOf("state");
        var before = await RunAsync("replay", history, "--state", state, "--format", "jsonl");
        (await RunAsync("publish", Paths.Methane, "--kafka", cluster.Servers, "--topic", cluster.Topic)).Succeeded();
        var live = await WatchAsync("--state", state);
        var unbroken = await RunAsync(
            "replay",
            Paths.Methane,
            "--state",
            workspace.PathOf("other"),
            "--format",
            "jsonl"
        );

        // The topic holds the history too, which the seeded run skips and counts.
        var summary = unbroken.Lines[^1].Replace("\"skipped\":0", "\"skipped\":8999", StringComparison.Ordinal);
        Assert.Equal([.. unbroken.Lines[..^1], summary], before.Lines[..^1].Concat(live.Lines));
        Assert.Equal(live.Lines[..^1], cluster.Read(cluster.Alerts).Select(message => message.Value));
    }

    [Fact]
    public async Task Bad_messages_go_to_the_dead_letters_and_never_read_as_zero()
    {
        string?[] bad =
        [
            null,
            "{\"value\":",
            "high",
            "{\"value\":\"high\"}",
            "{\"reading\":1}",
            "{\"value\":1,\"time\":\"noon\"}",
            "",
            new('9', 70_000),
        ];
        cluster.Send([
            ("a", "1.5"),
            .. bad.Select(value => ((string?)"a", value)),
            ("a", "{\"value\":null}"),
            ("a", " 2.5\n"),
        ]);
        var run = await WatchAsync("--emit", "readings");
        Assert.Equal(
            [("a", 1.5), ("a", 2.5)],
            run.Records("reading").Select(record => (record.Text("key"), record.Number("value")))
        );
        var summary = run.Records("summary")[0];
        Assert.Equal(8, summary.Number("rejected"));
        Assert.Equal(1, summary.Number("missing"));

        string[] expected =
        [
            "tombstone",
            "not valid JSON",
            "neither",
            "not a number",
            "no field",
            "ISO 8601",
            "neither",
            "70000 bytes",
        ];
        var reasons = cluster
            .Read(cluster.DeadLetters)
            .Select(message => Encoding.UTF8.GetString(message.Headers.GetLastBytes("reason")))
            .ToList();
        Assert.Equal(expected.Length, reasons.Count);
        Assert.All(expected.Zip(reasons), pair => Assert.Contains(pair.First, pair.Second, StringComparison.Ordinal));
    }

    [Fact]
    public async Task Field_names_can_be_chosen()
    {
        cluster.Send([(null, "{\"Site\":7,\"ts\":1704067200000,\"gas\":{\"co2\":[1],\"ch4\":\"1987.2\"}}")]);
        var reading = (await WatchAsync("--emit", "readings", "--key", "site", "--time", "ts", "--value", "gas.ch4"))
            .Records("reading")
            .Single();
        Assert.Equal(
            ("7", "2024-01-01T00:00:00Z", 1987.2),
            (reading.Text("key"), reading.Text("time"), reading.Number("value"))
        );
    }

    [Fact]
    public async Task A_long_snapshot_is_restored_and_settings_that_do_not_fit_are_refused()
    {
        string[] model = ["--model", "adaptive-pareto", "--tail", "both"];
        cluster.Send(Normal(25_000).Select(value => ((string?)"a", (string?)$"{value}")));
        await WatchAsync(model);
        cluster.Send([("a", "0")]);
        Assert.Equal(25_001, (await WatchAsync(model)).Records("summary")[0].Number("readings"));
        (await RunAsync([.. cluster.Watch, "--stop-at-end"])).Failed(1, cluster.State, "Key 'a'", "does not fit");
    }

    [Fact]
    public async Task Input_lost_to_retention_stops_the_run_unless_that_is_accepted()
    {
        Assert.SkipWhen(cluster.Mock is null, "It relies on the mock cluster's limit of 5 MiB a partition.");
        cluster.Send([("a", "1")]);
        await WatchAsync();

        // Random padding does not compress.
        static string? Padded() => $$"""{"value":1,"padding":"{{RandomNumberGenerator.GetHexString(50_000)}}"}""";
        cluster.Send(Enumerable.Range(0, 200).Select(_ => ((string?)"a", Padded())));
        var refused = await RunAsync([.. cluster.Watch, "--stop-at-end"]);
        refused.Failed(1, "deleted before they were read", "--skip-lost-input");
        Assert.InRange((await WatchAsync("--skip-lost-input")).Records("summary")[0].Number("readings"), 2, 200);
    }

    [Fact]
    public async Task Kcat_works_as_the_producer_and_the_reader()
    {
        Assert.SkipUnless(Paths.OnPath("kcat") is not null, "kcat is not installed.");
        using (var producer = new ToolProcess(["-P", "-b", cluster.Servers, "-t", cluster.Topic, "-K", ":"], "kcat"))
        {
            foreach (var value in Normal(1000).Append(50))
            {
                await producer.Input.WriteLineAsync($"roof:{value}");
            }

            producer.Input.Close();
            await producer.SucceedAsync();
        }

        await WatchAsync();
        using var reader = new ToolProcess(["-C", "-b", cluster.Servers, "-t", cluster.Alerts, "-e", "-q"], "kcat");
        await reader.SucceedAsync();
        var alert = JsonElement.Parse(new Outcome(0, reader.Output, "").Lines[^1]);
        Assert.Equal(("roof", "open", 50), (alert.Text("key"), alert.Text("event"), alert.Number("value")));
    }

    [Fact]
    public async Task A_library_user_writes_and_reads_readings()
    {
        var kafka = new KafkaConnection(cluster.Servers);
        var readings = Normal(500).Hourly();
        Assert.Equal(500, await kafka.WriteAsync(cluster.Topic, readings.ToAsyncEnumerable()));
        Assert.Equal(readings, await kafka.ReadAsync(cluster.Topic, "library").Take(500).ToArrayAsync());
    }

    [Fact]
    public async Task Client_settings_pass_through_and_secrets_are_never_shown()
    {
        (await RunAsync([.. cluster.Watch, "--kafka-option", "no.such.setting=1"])).Failed(1, "no.such.setting");
        var unset = await RunAsync([.. cluster.Watch, "--kafka-option", "sasl.password=${UNSET_SECRET}"]);
        unset.Failed(2, "UNSET_SECRET");

        var kafka = new KafkaConnection(cluster.Servers)
        {
            Settings = new Dictionary<string, string> { ["sasl.password"] = "hunter2", ["acks"] = "hunter2" },
        };
        var error = await Assert.ThrowsAsync<KafkaRunException>(() =>
            kafka.WriteAsync(cluster.Topic, AsyncEnumerable.Empty<Reading>())
        );
        Assert.DoesNotContain("hunter2", error.Message, StringComparison.Ordinal);
    }

    private async Task<Outcome> WatchAsync(params string[] flags) =>
        (await RunAsync([.. cluster.Watch, "--stop-at-end", "--format", "jsonl", .. flags])).Succeeded();
}
