using System.Net;
using StreamEvt.Chaos;
using static StreamEvt.Tests.Workspace;

namespace StreamEvt.Tests;

[Trait("Category", "Long")]
public sealed class MqttWatchTests : IDisposable
{
    private readonly Workspace workspace = new();

    public void Dispose() => workspace.Dispose();

    [Theory]
    [InlineData("5", "50ms")]
    [InlineData("3.1.1", "1h")]
    public async Task Readings_give_the_alerts_of_a_replay_through_a_broker_restart_and_kills(
        string version,
        string checkpoint
    )
    {
        var rows = File.ReadLines(Paths.Methane).Skip(1).Take(6000).Select(line => line.Split(',')).ToArray();
        var history = workspace.Write(
            "history.csv",
            ["time,key,value", .. rows.Select(row => $"{row[0]},mast/ch4,{row[1]}")]
        );
        string[] often = ["--risk", "0.01", "--format", "jsonl"];
        var replay = (
            await RunAsync(["replay", history, "--state", workspace.PathOf("replayed"), .. often])
        ).Succeeded();
        var parts = rows.Select(row => $$"""{"time":"{{row[0]}}","value":"{{(row[1] is "" ? "NaN" : row[1])}}"}""")
            .Chunk(1000)
            .ToArray();

        using var broker = new Mosquitto();
        await broker.StartAsync();
        var startReader = await broker.SubscribeAsync("mast/alerts");
        string[] watch =
        [
            .. $"watch --mqtt {broker.Address} --topic mast/# --alerts-topic mast/alerts --mqtt-version {version}".Split(
                ' '
            ),
            .. new[] { "--state", workspace.PathOf("state"), "--checkpoint", checkpoint, "--serve", "0" },
            .. often,
        ];
        using (var killed = new ToolProcess(watch))
        {
            await killed.UntilLoggedAsync("Subscribed");
            await broker.PublishAsync("mast/ch4", parts[0]);
            await broker.RestartAsync();
            await broker.PublishAsync("mast/ch4", parts[1]);
            await Wait.UntilAsync("an alert", () => killed.Output.Length > 0);
            await broker.PublishAsync("mast/ch4", parts[2]);
        }

        await broker.PublishAsync("mast/ch4", parts[3]);
        using (var killed = new ToolProcess(watch))
        {
            await killed.UntilLoggedAsync("Subscribed");
        }

        await broker.RestartAsync();
        using var last = new ToolProcess(watch);
        await broker.PublishAsync("mast/ch4", [.. parts[4], .. parts[5]]);
        await last.UntilLoggedAsync("Subscribed");
        using var client = Servers.Client(last.Error.Split("Serving on ")[1].Split('\n')[0]);
        await ToolConservationTests.UntilCountedAsync(client, rows.Length);
        last.Signal("TERM");
        await last.SucceedAsync();

        var expected = replay.Lines[..^1];
        Assert.True(expected.Length > 20);
        Assert.Equal(replay.Lines[^1], new Outcome(0, last.Output, "").Lines[^1]);
        using var reader = startReader();
        await Wait.UntilAsync("the last alert", () => reader.Output.Contains(expected[^1], StringComparison.Ordinal));
        Assert.Equal(expected, new Outcome(0, reader.Output, "").Lines.Distinct());
    }

    [Fact]
    public async Task A_changed_filter_doubles_no_reading_and_markers_are_missing()
    {
        using var broker = new Mosquitto();
        await broker.StartAsync();
        string[] watch =
        [
            "watch",
            "--mqtt",
            broker.Address,
            "--state",
            workspace.PathOf("state"),
            "--emit",
            "readings",
        ];
        using (var narrow = new PipedRun([.. watch, "--topic", "a/1"]))
        {
            await narrow.UntilAsync(soFar => soFar.Error.Contains("Subscribed"));
            await narrow.StopAsync();
        }

        await broker.PublishAsync("a/1", ["1"]);
        using var wide = new PipedRun([.. watch, "--topic", "a/#", "--missing", "9999"]);
        await wide.UntilAsync(soFar => soFar.Error.Contains("Subscribed"));
        await broker.PublishAsync("a/1", ["2", "2", "9999", "3"]);
        await broker.PublishAsync("a/2", ["4"]);
        await wide.UntilAsync(soFar => soFar.Lines.Any(line => line.Contains("a/2", StringComparison.Ordinal)));
        var outcome = await wide.StopAsync();
        Assert.Equal([1, 2, 2, 3, 4], outcome.Records("reading").Select(one => one.Number("value")));
    }

    [Fact]
    public async Task A_flag_for_files_is_refused() =>
        (await RunAsync("watch", "--mqtt", "127.0.0.1:1", "--topic", "a", "--keep", "q=ok")).Failed(
            2,
            "--keep is for files"
        );

    [Fact]
    public async Task The_topic_is_the_key_unless_a_message_names_one_and_rubbish_is_counted()
    {
        using var broker = new Mosquitto();
        await broker.StartAsync();
        await broker.PublishAsync("a/old", ["9"], "--retain");
        using var run = new PipedRun([
            "watch",
            "--mqtt",
            broker.Address,
            "--topic",
            "a/+",
            "--topic",
            "b",
            "--emit",
            "readings",
        ]);
        await run.UntilAsync(soFar => soFar.Error.Contains("Subscribed"));
        await broker.PublishAsync(
            "a/1",
            ["1.5", "online", new string('7', 70_000), """{"key":"own","value":2,"time":null}"""]
        );
        await broker.PublishAsync("c", ["3"]);
        await broker.PublishAsync("b", ["4"], "-q", "0");
        await run.UntilAsync(soFar => soFar.Lines.Length == 3);
        var outcome = await run.StopAsync();

        outcome.Failed(0, "on a/1 is rejected: the message is neither", "may have 65536 bytes");
        Assert.Equal(
            [("a/1", 1.5, true), ("own", 2, false), ("b", 4, true)],
            outcome
                .Records("reading")
                .Select(one => (one.Text("key"), one.Number("value"), one.GetProperty("time").GetString() is not null))
        );
        Assert.Equal(2, outcome.Records("summary").Sum(summary => summary.Number("rejected")));
    }

    [Fact]
    public async Task A_run_waits_for_its_broker_and_is_not_ready_meanwhile()
    {
        using var broker = new Mosquitto();
        using var run = new PipedRun(["watch", "--mqtt", broker.Address, "--topic", "#", "--serve", "0"]);
        using var client = await run.ClientAsync();
        await run.UntilAsync(soFar => soFar.Error.Contains("cannot be reached"));
        Assert.Contains("streamevt_ready 0", await client.GetStringAsync("/metrics"), StringComparison.Ordinal);
        await broker.StartAsync();
        await run.UntilAsync(soFar => soFar.Error.Contains("Subscribed"));
        Assert.Equal("ok\n", await client.GetStringAsync("/readyz"));
        (await run.StopAsync()).Succeeded();
    }

    [Theory]
    [InlineData("sesame", "127.0.0.1", true, "Subscribed")]
    [InlineData("mistyped", "127.0.0.1", true, "Check the user name and the password")]
    [InlineData("sesame", "127.0.0.1", false, "no certificate that is trusted")]
    [InlineData("sesame", "127.0.0.2", true, "no certificate that is trusted and names its host")]
    public async Task Tls_and_the_password_are_checked(string password, string certified, bool isTrusted, string words)
    {
        var server = Certificates.Write(workspace, "server", IPAddress.Parse(certified));
        var own = Certificates.Write(workspace, "client", IPAddress.Loopback);
        var users = workspace.Write("users");
        using var adding = new ToolProcess(["-b", users, "field", "sesame"], Servers.Program("mosquitto_passwd"));
        await adding.SucceedAsync();
        using var broker = new Mosquitto();
        broker.Settings =
        [
            $"certfile {server.Certificate}",
            $"keyfile {server.Key}",
            $"cafile {own.Certificate}",
            "require_certificate true",
            $"password_file {users}",
        ];
        await broker.StartAsync();

        string[] trust = isTrusted ? ["--mqtt-ca", server.Certificate] : [];
        using var run = new PipedRun(
            [
                "watch",
                "--mqtt",
                $"mqtts://{broker.Address}",
                "--topic",
                "#",
                "--mqtt-cert",
                own.Certificate,
                "--mqtt-key",
                own.Key,
                .. trust,
            ],
            variables: new() { ["STREAMEVT_MQTT_USERNAME"] = "field", ["STREAMEVT_MQTT_PASSWORD"] = password }
        );
        await run.UntilAsync(soFar => soFar.Error.Length > 0);
        var outcome = await run.StopAsync();
        outcome.Failed(words == "Subscribed" ? 0 : 1, words);
        Assert.DoesNotContain(password, outcome.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--mqtt 127.0.0.1:1", "Name a topic filter")]
    [InlineData("--mqtt 127.0.0.1:1 --topic a/#/b", "is not a topic filter")]
    [InlineData("--mqtt 127.0.0.1:1 --topic a/# --topic +/b", "overlap")]
    [InlineData("--mqtt 127.0.0.1:1 --topic a --alerts-topic b/+", "not a topic to publish to")]
    [InlineData("--mqtt 127.0.0.1:1 --topic a --group g", "--group needs --kafka")]
    [InlineData("--mqtt 127.0.0.1:1 --topic a --mqtt-ca absent.pem", "there is no such file")]
    [InlineData("--mqtt http://127.0.0.1:1 --topic a", "is not HOST:PORT")]
    [InlineData("--mqtt me:secret@127.0.0.1:1 --topic a", "must hold no user name or password")]
    [InlineData("--client-id me", "--client-id needs --mqtt")]
    public async Task Bad_flags_are_named(string flags, string words) =>
        (await RunAsync(["watch", .. flags.Split(' ')])).Failed(2, words);
}
