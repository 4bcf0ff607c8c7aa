using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using static StreamEvt.Tests.Workspace;

namespace StreamEvt.Tests;

public sealed class WatchTests : IDisposable
{
    private readonly Workspace workspace = new();

    public void Dispose() => workspace.Dispose();

    [Fact]
    public async Task Following_waits_for_whole_lines_and_goes_on_through_rotations()
    {
        var path = workspace.PathOf("log.csv");
        await using var run = new LiveRun(workspace, ["watch", "--follow", path, "--emit", "readings"]);
        async Task AppendAsync(string text, int readings)
        {
            await File.AppendAllTextAsync(path, text);
            await run.UntilAsync(soFar => soFar.Records("reading").Length == readings);
        }

        await AppendAsync("time,ch4\n2024-01-01,1901\n2024-01-02,19", 1);
        await AppendAsync("02\n2024-01-03,1903\n", 3);
        await File.AppendAllTextAsync(path, "2024-01-04,1904\n2024-01-05,1");
        File.Move(path, path + ".1");
        await AppendAsync("ch4,time\n1906,2024-01-06\n", 5);
        await File.WriteAllTextAsync(path, "");
        await AppendAsync("time,ch4\n2024-01-07,1907\n2024-01-08,1908\n", 7);
        Assert.Equal(
            [1901, 1902, 1903, 1904, 1906, 1907, 1908],
            run.SoFar.Records("reading").Select(record => record.Number("value"))
        );
    }

    [Fact]
    public async Task A_config_file_sets_flags_and_settings_by_key_pattern()
    {
        var config = workspace.Write(
            "config.json",
            """
            {
              "risk": [0.05, 0.01],
              "format": "jsonl",
              "keys": [{ "match": "*-2", "tail": "lower", "return-period": "50" }]
            }
            """
        );
        var feed = (await RunAsync("simulate", "normal", "--keys", "2", "--count", "600")).Output;
        async Task<IEnumerable<(string?, double)>> FirstLevelsAsync(params string[] flags) =>
            (await PipeAsync(feed, ["watch", "--config", config, .. flags]))
                .Succeeded()
                .Records("summary")
                .Select(summary => summary.At("exceedances")[0])
                .Select(count => (count.Text("tail"), count.Number("risk")));
        Assert.Equal([("upper", 0.05), ("lower", 0.02)], await FirstLevelsAsync());
        Assert.Equal([("upper", 0.1), ("lower", 0.02)], await FirstLevelsAsync("--return-period", "10"));
    }

    [Theory]
    [InlineData("{ \"rsik\": 1 }", "no setting 'rsik'")]
    [InlineData("{\n\"risk\" 1 }", "line 2")]
    [InlineData("{ \"keys\": [{ \"match\": \"a*\", \"risk\": 7 }] }", "keys 'a*': risk")]
    [InlineData("{ \"keys\": [{ \"risk\": 0.1 }] }", "'match'")]
    public async Task A_fault_in_the_config_file_is_named(string text, string words) =>
        (await RunAsync("watch", "--config", workspace.Write("config.json", text))).Failed(2, "config.json", words);

    [Fact]
    public async Task The_webhook_gets_every_alert_in_order_through_failures()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        await using var receiver = builder.Build();
        var bodies = new List<string>();
        var posts = 0;
        receiver.Run(async context =>
        {
            using var reader = new StreamReader(context.Request.Body);
            posts++;
            if (posts is 1 or 2 or 7)
            {
                context.Response.StatusCode = 503;
            }
            else
            {
                bodies.Add(await reader.ReadToEndAsync());
            }
        });
        await receiver.StartAsync();

        var webhook = $"{receiver.Urls.First()}/hunter2";
        var run = (await RunAsync("replay", Paths.Methane, "--format", "jsonl", "--webhook", webhook)).Succeeded();
        Assert.Equal(run.Lines[..^1], bodies.Where(body => body.Contains("\"alert\"", StringComparison.Ordinal)));
        Assert.Contains("answered 503", run.Error, StringComparison.Ordinal);
        Assert.DoesNotContain("hunter2", run.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_silent_sensor_gives_one_notice_and_shows_in_the_metrics()
    {
        var path = workspace.Write("log.csv", ["key,value", .. Normal(700).Select(value => $"\"a\"\"\\b\",{value}")]);
        await using var run = new LiveRun(workspace, ["watch", "--follow", path, "--silence", "200ms", "--serve", "0"]);
        using var client = await run.ClientAsync();
        await run.UntilAsync(soFar => soFar.Records("notice").Length > 0);
        var metrics = await client.GetStringAsync("/metrics");
        Assert.Equal("silent", run.SoFar.Records("notice").Single().Text("kind"));
        Assert.All(
            [
                "streamevt_readings_total{key=\"a\\\"\\\\b\"} 700",
                "streamevt_silent_keys 1",
                "streamevt_level{key=",
                "streamevt_exceedances_expected_total{",
            ],
            line => Assert.Contains(line, metrics, StringComparison.Ordinal)
        );
        Assert.Equal("127.0.0.1", client.BaseAddress?.Host);
        Assert.Equal("ok\n", await client.GetStringAsync("/healthz"));
        Assert.Equal("ok\n", await client.GetStringAsync("/readyz"));
    }

    [Fact]
    public async Task The_server_checks_the_host_and_the_token()
    {
        (await RunAsync("watch", "--serve", "http://0.0.0.0:0")).Failed(2, "STREAMEVT_TOKEN");
        await using var run = new LiveRun(
            workspace,
            ["watch", "--follow", workspace.Write("log.csv"), "--serve", "0"],
            new() { ["STREAMEVT_TOKEN"] = "sesame" }
        );
        using var client = await run.ClientAsync();
        async Task<HttpStatusCode> AskAsync(string? token, string? host = null, string method = "GET")
        {
            using var request = new HttpRequestMessage(new(method), "/metrics")
            {
                Headers = { Host = host, Authorization = token is null ? null : new("Bearer", token) },
            };
            using var response = await client.SendAsync(request);
            return response.StatusCode;
        }

        Assert.Equal(HttpStatusCode.Unauthorized, await AskAsync(null));
        Assert.Equal(HttpStatusCode.Unauthorized, await AskAsync("barley"));
        Assert.Equal(HttpStatusCode.OK, await AskAsync("sesame"));
        Assert.Equal(HttpStatusCode.Forbidden, await AskAsync("sesame", "rebound.example"));
        Assert.Equal(HttpStatusCode.MethodNotAllowed, await AskAsync("sesame", method: "POST"));
    }
}
