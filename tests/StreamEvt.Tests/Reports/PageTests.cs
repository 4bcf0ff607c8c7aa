using System.Net;
using System.Text;
using System.Text.Json;
using StreamEvt.Cli;
using StreamEvt.Cli.Reports;

namespace StreamEvt.Tests;

public class PageTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(40)]
    [Trait("Category", "Long")]
    public void Thinning_keeps_every_peak_and_the_page_small(int keys)
    {
        var options = MonitorOptions.Sensor with { Tail = Tail.Both, Emit = Emit.Readings };
        var story = new RunStory(_ => options, isLive: false);
        var monitors = new MonitorSet(options);
        var peaks = new Dictionary<int, double> { [200_000] = 777.5, [300_000] = -888.5 };
        foreach (var (i, noise) in Normal(400_000).Index())
        {
            var reading = new Reading($"{i % keys}", Start.AddMinutes(i), peaks.GetValueOrDefault(i, noise));
            monitors.Observe(reading, record => story.Add([record]));
        }

        using var written = new MemoryStream();
        HtmlPage.Write(written, "", story.Tell());
        var page = Encoding.UTF8.GetString(written.ToArray());
        Assert.InRange(page.Length, 1, 10_000_000);
        Assert.All([",777.5,", ",-888.5,"], peak => Assert.Contains(peak, page, StringComparison.Ordinal));
    }

    [Fact]
    public async Task The_json_routes_give_a_keys_levels_and_a_values_probability_while_a_browser_stalls()
    {
        using var workspace = new Workspace();
        var path = workspace.Write("log.csv", ["key,value", "a/b,0"]);
        await using var run = new LiveRun(workspace, ["watch", "--follow", path, "--serve", "0", "--preset", "raw"]);
        using var client = await run.ClientAsync();
        using var neverRead = await client.GetAsync("/events", HttpCompletionOption.ResponseHeadersRead);
        await File.AppendAllLinesAsync(path, Normal(50_000).Append(1e6).Select(value => $"a/b,{value}"));
        await run.UntilAsync(soFar => soFar.Records("alert").Any(alert => alert.Number("value") == 1e6));

        async Task<JsonElement> GetAsync(string route) => JsonElement.Parse(await client.GetStringAsync(route));
        var level = (await GetAsync("/api/levels?key=a%2Fb")).At("levels")[0].Number("level");
        Near(3.09, level, 0.3);
        NearInProportion(
            0.001,
            (await GetAsync($"/api/probability?key=a%2Fb&value={level}")).Number("probability"),
            0.01
        );
        Assert.Equal(50_002, (await GetAsync("/api/keys")).At("keys")[0].Number("readings"));
        Assert.Equal(HttpStatusCode.NotFound, (await client.GetAsync("/api/levels?key=x")).StatusCode);
        Assert.Equal(HttpStatusCode.BadRequest, (await client.GetAsync("/api/probability?key=a%2Fb")).StatusCode);
    }

    [Fact]
    public void The_progress_bar_gives_the_rate_and_the_time_left() =>
        Assert.Equal(
            "[######..................]  25%  1,000,000 readings, 100,000 a second  30 s left",
            ProgressBar.Describe(0.25, 1_000_000, TimeSpan.FromSeconds(10))
        );

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Colour_comes_only_in_a_terminal(bool isTerminal)
    {
        using var output = new MemoryStream();
        await Tool.RunAsync(
            ["replay", Paths.Methane, "--speed", "1e12"],
            new Terminal(Stream.Null, output, TextWriter.Null) { ShowsColour = isTerminal },
            CancellationToken.None
        );
        var text = System.Text.Encoding.UTF8.GetString(output.ToArray());
        Assert.Equal(isTerminal, text.Contains("\e[33m", StringComparison.Ordinal));
        Assert.Equal(isTerminal, text.Contains("\e[1;31m", StringComparison.Ordinal));
    }
}
