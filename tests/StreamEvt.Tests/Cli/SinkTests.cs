using System.Diagnostics;
using System.Net;
using StreamEvt.Chaos;
using StreamEvt.Cli;
using StreamEvt.Hosting;
using static StreamEvt.Tests.Workspace;

namespace StreamEvt.Tests;

[Trait("Category", "Long")]
public sealed class SinkTests : IDisposable
{
    private static readonly string[] Values = ["value", .. Normal(2000).Select(value => $"{value}")];
    private static readonly string[] Often = ["--preset", "raw", "--risk", "0.01"];

    private readonly Workspace workspace = new();
    private readonly ManualResetEventSlim unblocked = new();

    private string State => workspace.PathOf("state");

    public void Dispose()
    {
        unblocked.Set();
        unblocked.Dispose();
        workspace.Dispose();
    }

    [Theory]
    [InlineData(404)]
    [InlineData(410)]
    [InlineData(503)]
    public async Task A_dead_webhook_holds_up_nothing_and_gets_its_records_after_a_restart(int status)
    {
        await using var receiver = await Receiver.StartAsync(status);
        string[] watch = ["watch", .. Often, "--state", State, "--webhook", receiver.Url];
        var expected = await AlertsAsync("--state", workspace.PathOf("other"));
        using (var run = new PipedRun([.. watch, "--serve", "0"]))
        {
            using var client = await run.ClientAsync();
            await run.FeedAsync(Values);
            await run.UntilAsync(soFar =>
                Alerts(soFar).Length == expected.Length && soFar.Error.Contains($"answered {status}")
            );
            var metrics = await client.GetStringAsync("/metrics");
            Assert.Contains("streamevt_webhook_up 0", metrics, StringComparison.Ordinal);
            Assert.Matches("streamevt_webhook_backlog [1-9]", metrics);
            Assert.Equal("ok\n", await client.GetStringAsync("/readyz"));
            (await run.StopAsync()).Failed(0, "for the next run");
        }

        receiver.Status = 200;
        (await RunAsync(watch)).Succeeded();
        (await RunAsync(watch)).Succeeded();
        Assert.Equal(expected, receiver.Alerts);
    }

    [Fact]
    public async Task On_kafka_a_dead_webhook_holds_up_no_topic_and_its_backlog_is_in_the_users_folder()
    {
        await using var receiver = await Receiver.StartAsync(404);
        using var cluster = new TestCluster(partitions: 1);
        cluster.Send(Values.Skip(1).Select(value => ((string?)"a", (string?)value)));
        async Task<Outcome> WatchAsync()
        {
            using var run = new PipedRun(
                [.. cluster.Watch, "--stop-at-end", .. Often, "--webhook", receiver.Url],
                variables: new() { ["XDG_STATE_HOME"] = workspace.Folder }
            );
            return (await run.EndInputAsync()).Succeeded();
        }

        Assert.Contains(workspace.Folder, (await WatchAsync()).Error, StringComparison.Ordinal);
        var inTopic = cluster.Read(cluster.Alerts).Select(message => message.Value).ToArray();
        Assert.NotEmpty(inTopic);
        receiver.Status = 200;
        await WatchAsync();
        Assert.Equal(inTopic, receiver.Alerts);
    }

    [Fact]
    public async Task The_backlog_survives_a_kill()
    {
        await using var receiver = await Receiver.StartAsync(404);
        string[] watch = ["watch", .. Often, "--state", State, "--webhook", receiver.Url, "--checkpoint", "20ms"];
        var expected = await AlertsAsync("--state", workspace.PathOf("other"));
        using (var process = new ToolProcess(watch))
        {
            await process.Input.WriteAsync(string.Join('\n', Values) + "\n");
            await process.Input.FlushAsync();
            await Wait.UntilAsync("a checkpoint of all", () => SavedReadings() == Values.Length - 1);
        }

        receiver.Status = 200;
        (await RunAsync(watch)).Succeeded();
        Assert.Equal(expected, receiver.Alerts);
    }

    [Theory]
    [InlineData(400, "refused")]
    [InlineData(404, "They are lost")]
    [InlineData(500, "They are lost")]
    public async Task A_replay_whose_webhook_misses_records_writes_them_all_and_fails(int status, string words)
    {
        await using var receiver = await Receiver.StartAsync(status);
        using var run = new PipedRun(["replay", "-", .. Often, "--webhook", receiver.Url]);
        await run.FeedAsync(Values);
        var outcome = await run.EndInputAsync();
        outcome.Failed(1, words, $"{status}");
        Assert.Equal(await AlertsAsync(), Alerts(outcome));
    }

    [Fact]
    public async Task A_webhook_that_never_answers_holds_up_neither_the_output_nor_a_stop()
    {
        await using var receiver = await Receiver.StartAsync();
        receiver.Before = context => Task.Delay(Timeout.Infinite, context.RequestAborted);
        using var run = new PipedRun(["watch", .. Often, "--webhook", receiver.Url, "--emit", "readings"]);
        await run.FeedAsync(Values);
        await run.UntilAsync(soFar => soFar.Lines.Length == Values.Length - 1);
        (await run.StopAsync()).Failed(1, "has not taken");
    }

    [Fact]
    public async Task Retry_after_is_obeyed_even_beyond_the_usual_patience()
    {
        await using var receiver = await Receiver.StartAsync();
        var posts = new List<long>();
        receiver.Before = context =>
        {
            posts.Add(Stopwatch.GetTimestamp());
            context.Response.StatusCode = posts.Count == 1 ? 429 : 200;
            context.Response.Headers.RetryAfter = "3";
            return Task.CompletedTask;
        };
        using var run = new PipedRun(["replay", "-", .. Often, "--webhook", receiver.Url]);
        await run.FeedAsync(Values);
        Assert.Equal(Alerts((await run.EndInputAsync()).Succeeded()), receiver.Alerts);
        Assert.True(Stopwatch.GetElapsedTime(posts[0], posts[1]).TotalSeconds > 2.9);
    }

    [Fact]
    public async Task Each_notice_has_an_idempotency_key_of_its_own()
    {
        await using var receiver = await Receiver.StartAsync();
        using var run = new PipedRun(["watch", "--silence", "50ms", "--webhook", receiver.Url]);
        await run.FeedAsync(["value", "1", "2"]);
        await run.UntilAsync(_ => receiver.Taken.Count == 1);
        await run.FeedAsync(["3"]);
        await run.UntilAsync(_ => receiver.Taken.Count == 2);
        (await run.EndInputAsync()).Succeeded();
        Assert.All(receiver.Taken, post => Assert.StartsWith("notice-", post.Key, StringComparison.Ordinal));
        Assert.Distinct(receiver.Taken.Select(post => post.Key));
    }

    [Fact]
    public void A_full_backlog_drops_its_oldest_and_counts_them()
    {
        using (var backlog = new Backlog(State) { Capacity = 3 })
        {
            for (var i = 0; i < 12; i++)
            {
                backlog.Add(new($"{i}", [1], ""));
                backlog.Save();
            }

            Assert.Equal(9, backlog.Dropped);
        }

        using var reopened = new Backlog(State);
        Assert.Equal((3, "9"), (reopened.Count, reopened.Peek()?.IdempotencyKey));
    }

    [Fact]
    public async Task A_blocked_output_is_not_ready_holds_up_no_webhook_and_lets_the_run_stop()
    {
        await using var receiver = await Receiver.StartAsync();
        var expected = await AlertsAsync("--state", workspace.PathOf("other"));
        string[] watch = ["watch", .. Often, "--state", State, "--checkpoint", "20ms", "--serve", "0"];
        using var run = new PipedRun([.. watch, "--webhook", receiver.Url], unblocked.Wait);
        using var client = await run.ClientAsync();
        await run.FeedAsync(Values);
        await run.UntilAsync(soFar => receiver.Alerts.Length == expected.Length && soFar.Error.Contains("is blocked"));

        using var readiness = await client.GetAsync("/readyz");
        Assert.Equal(HttpStatusCode.ServiceUnavailable, readiness.StatusCode);
        Assert.Matches("streamevt_output_backlog [1-9]", await client.GetStringAsync("/metrics"));
        (await run.StopAsync()).Failed(1, "Standard output: it was blocked");
        Assert.NotEqual(Values.Length - 1, SavedReadings());
    }

    [Fact]
    public async Task A_slow_output_loses_records_and_holds_up_no_webhook()
    {
        string[] values = ["value", .. Normal(5 * OutputSink.Capacity).Select(value => $"{value}")];
        string[] watch = ["watch", "--preset", "raw"];
        var expected = Alerts(await PipeAsync(string.Join('\n', values) + "\n", [.. watch, "--format", "jsonl"]));
        await using var receiver = await Receiver.StartAsync();
        using var run = new PipedRun([.. watch, "--emit", "readings", "--webhook", receiver.Url], () =>
            unblocked.Wait(TimeSpan.FromMilliseconds(200))
        );
        await run.FeedAsync(values);
        var ending = run.EndInputAsync();
        await run.UntilAsync(_ => receiver.Alerts.Length == expected.Length);
        Assert.InRange(run.SoFar.Lines.Length, 1, 2 * OutputSink.Capacity);

        unblocked.Set();
        var outcome = await ending;
        var unwritten = values.Length - outcome.Lines.Length;
        outcome.Failed(1, "cannot keep up", $"it fell behind. Records that were not written: {Show.Count(unwritten)}.");
        Assert.Equal(expected, receiver.Alerts);
    }

    [Theory]
    [InlineData("HTTP/1.0")]
    [InlineData("HTTP/1.1")]
    public async Task A_receiver_that_closes_each_connection_unannounced_causes_no_warning(string version)
    {
        using var receiver = new CurtReceiver(version);
        using var run = new PipedRun(["replay", "-", .. Often, "--webhook", receiver.Url]);
        await run.FeedAsync(Values);
        var outcome = (await run.EndInputAsync()).Succeeded();
        Assert.DoesNotContain("webhook", outcome.Error, StringComparison.Ordinal);
        Assert.Equal(Alerts(outcome), receiver.Bodies);
    }

    [Fact]
    public async Task A_lone_output_that_blocks_holds_the_run_back_and_loses_nothing()
    {
        const int Count = OutputSink.Capacity + 5000;
        using var run = new PipedRun(["watch", "--preset", "raw", "--emit", "readings"], unblocked.Wait);
        await run.FeedAsync(Normal(Count).Select(value => $"{value}").Prepend("value"));
        await run.UntilAsync(soFar => soFar.Error.Contains("is blocked"));
        unblocked.Set();
        Assert.Equal(Count + 1, (await run.EndInputAsync()).Succeeded().Lines.Length);
    }

    [Fact]
    public async Task An_output_that_fails_in_a_live_run_holds_up_no_webhook()
    {
        await using var receiver = await Receiver.StartAsync();
        using var run = new PipedRun(["watch", .. Often, "--webhook", receiver.Url], () =>
            throw new IOException("", 28)
        );
        await run.FeedAsync(Values);
        (await run.EndInputAsync()).Failed(1, "the disk is full", "goes on without it");
        Assert.Equal(await AlertsAsync(), receiver.Alerts);
    }

    [Fact]
    public async Task A_reader_that_has_had_enough_ends_the_run_quietly_and_nothing_is_saved_past_it()
    {
        using var run = new PipedRun(["watch", "--emit", "readings", "--state", State], () =>
            throw new IOException("", 32)
        );
        await run.FeedAsync(Values);
        await run.UntilAsync(_ => false);
        Assert.Equal("", (await run.EndInputAsync()).Succeeded().Error);
        Assert.Equal(0, SavedReadings());
    }

    private static string[] Alerts(Outcome run) =>
        [.. run.Lines.Where(line => line.Contains("\"alert\"", StringComparison.Ordinal))];

    private static async Task<string[]> AlertsAsync(params string[] flags)
    {
        var alerts = Alerts(
            await PipeAsync(string.Join('\n', Values) + "\n", ["watch", .. Often, "--format", "jsonl", .. flags])
        );
        Assert.NotEmpty(alerts);
        return alerts;
    }

    private long SavedReadings()
    {
        if (!File.Exists(Path.Combine(State, "monitors.state")))
        {
            return 0;
        }

        var monitor = new SeriesMonitor(MonitorOptions.Raw.At(0.01));
        monitor.Restore(Files.StateDirectory.ReadSnapshots(State).Values.Single());
        return monitor.Arrivals;
    }
}
