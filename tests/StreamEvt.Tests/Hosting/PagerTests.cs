using System.Text.Json;
using StreamEvt.Chaos;

namespace StreamEvt.Tests;

/// <summary>With a real Alertmanager, Prometheus and promtool.</summary>
[Trait("Category", "Long")]
public sealed class PagerTests : IDisposable
{
    private static readonly string Deploy = Path.Combine(Paths.Root, "deploy");
    private static readonly string[] Raised = ["key,value", "a,1", "b,1", "a,12"];
    private static readonly string[] Calm = [.. Enumerable.Repeat("a,1", 6)];

    private readonly Workspace workspace = new();

    public void Dispose() => workspace.Dispose();

    [Fact]
    public async Task An_episode_fires_in_alertmanager_outlasts_restarts_of_both_and_resolves()
    {
        await using var pager = await Receiver.StartAsync();
        using var alertmanager = new Alertmanager(pager.Url);
        await alertmanager.StartAsync();
        string[] watch =
        [
            .. $"watch --key key --limit 10 --webhook {alertmanager.Url} --webhook-format alertmanager --state".Split(
                ' '
            ),
            workspace.Folder,
        ];
        string labels;
        using (var first = new PipedRun(watch))
        {
            await first.FeedAsync(Raised);
            await alertmanager.UntilFiringAsync(1);
            var alert = (await alertmanager.FiringAsync())[0].GetProperty("labels");
            var id = (await first.StopAsync()).Succeeded().Records("alert")[0].Text("id");
            labels = alert.GetRawText();
            Assert.Equal($$"""{"alertname":"StreamEvtEpisode","episode":"{{id}}","key":"a","tail":"upper"}""", labels);
        }

        await alertmanager.StartAsync();
        pager.Taken.Clear();
        using var second = new PipedRun(watch);
        await alertmanager.UntilFiringAsync(1);
        Assert.Equal(labels, (await alertmanager.FiringAsync())[0].GetProperty("labels").GetRawText());
        await UntilPagedAsync(pager, "firing", "Still open: a has been high since reading 2, with a peak of 12 so far");

        await second.FeedAsync([Raised[0], .. Calm]);
        await UntilPagedAsync(pager, "resolved", "Closed: a was back to normal");
        Assert.Empty(await alertmanager.FiringAsync());
        (await second.StopAsync()).Succeeded();
    }

    [Fact]
    public async Task The_rules_fire_through_prometheus_and_resolve_and_promtool_accepts_the_metrics()
    {
        await using var pager = await Receiver.StartAsync();
        await using var webhook = await Receiver.StartAsync();
        using var alertmanager = new Alertmanager(pager.Url);
        await alertmanager.StartAsync();
        using var run = new PipedRun([
            "watch",
            "--key",
            "key",
            "--limit",
            "10",
            "--serve",
            "0",
            "--webhook",
            webhook.Url,
        ]);
        using var client = await run.ClientAsync();
        var configuration = workspace.Write(
            "prometheus.yml",
            "global: {scrape_interval: 1s, evaluation_interval: 1s}",
            $"rule_files: ['{Deploy}/streamevt.rules.yml', '{Deploy}/episodes.rules.yml']",
            $"alerting: {{alertmanagers: [{{static_configs: [{{targets: ['{alertmanager.Address}']}}]}}]}}",
            $"scrape_configs: [{{job_name: streamevt, static_configs: [{{targets: ['{client.BaseAddress?.Authority}']}}]}}]"
        );
        using var prometheus = new ToolProcess(
            [
                $"--config.file={configuration}",
                $"--storage.tsdb.path={workspace.PathOf("data")}",
                $"--web.listen-address=127.0.0.1:{Servers.FreePort()}",
            ],
            Servers.Program("prometheus")
        );

        await run.FeedAsync([Raised[0], .. Normal(3000).Select(value => $"b,{value / 1e3}"), .. Raised[1..]]);
        await UntilPagedAsync(pager, "firing", "a has an open episode");
        await PromtoolAsync(await client.GetStringAsync("/metrics"), "check", "metrics");
        await run.FeedAsync(Calm);
        await UntilPagedAsync(pager, "resolved", "a has an open episode");
        (await run.StopAsync()).Succeeded();
    }

    [Fact]
    public async Task Promtool_accepts_the_rules_and_each_fires_when_it_should()
    {
        await PromtoolAsync("", ["check", "rules", .. Directory.GetFiles(Deploy, "*.rules.yml")]);
        await PromtoolAsync("", "check", "config", "--syntax-only", Path.Combine(Deploy, "prometheus.yml"));
        await PromtoolAsync(
            "",
            "test",
            "rules",
            Path.Combine(Paths.Root, "tests", "StreamEvt.Tests", "Hosting", "rules.test.yml")
        );
    }

    private static async Task PromtoolAsync(string input, params string[] arguments)
    {
        using var promtool = new ToolProcess(arguments, Servers.Program("promtool"));
        await promtool.Input.WriteAsync(input);
        promtool.Input.Close();
        await promtool.SucceedAsync();
    }

    private static Task UntilPagedAsync(Receiver pager, string status, string words) =>
        Wait.UntilAsync(words, () =>
            pager.Taken.Any(post =>
                JsonElement.Parse(post.Body).Text("status") == status
                && post.Body.Contains(words, StringComparison.Ordinal)
            )
        );
}
