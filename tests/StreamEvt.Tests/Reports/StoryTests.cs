using System.Text.Json;
using System.Text.RegularExpressions;
using static StreamEvt.Tests.Workspace;

namespace StreamEvt.Tests;

/// <summary>What the pages say, read from the view that their script draws.</summary>
public sealed class StoryTests : IDisposable
{
    private static readonly string Site = Path.Combine(Paths.Root, "examples", "data", "simulated_site.csv");

    private readonly Workspace workspace = new();

    public void Dispose() => workspace.Dispose();

    [Fact]
    public async Task Episodes_are_listed_and_ranked_as_in_the_text()
    {
        var text = (await RunAsync("replay", Paths.Methane)).Lines.Skip(3).Take(15);
        var view = await ViewAsync("replay", Paths.Methane);
        var table = Blocks(view).First(block => block.TryGetProperty("rows", out _));
        var rows = table.At("rows").EnumerateArray().Select(row => row.At("cells")).Take(15);

        Assert.Equal(
            text.Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries)).Select(row => (row[0], row[4])),
            rows.Select(cells => ($"{cells[0]}", $"{cells[1]}"))
        );
        Assert.Contains("rarer than the record can show", view.Text("answer"), StringComparison.Ordinal);
        Assert.Contains("given recent conditions", table.GetRawText(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("replay")]
    [InlineData("backtest")]
    public async Task A_site_comes_first_and_under_leaks_no_rate_is_claimed(string command)
    {
        var view = await ViewAsync(command, Site, "--preset", "leaks", "--site", "pad");
        var sections = view.At("sections").EnumerateArray().ToList();

        Assert.Equal("Site pad", sections[0].Text("heading"));
        Assert.Matches(@"^7 episodes at site pad", view.Text("answer"));
        Assert.DoesNotMatch("kept|expected, with|as often as asked", view.GetRawText());
        Assert.All(sections.Skip(1), section => Assert.DoesNotMatch(@"\d episode", section.GetRawText()));
    }

    [Fact]
    public async Task A_cycle_is_drawn_by_the_hour_and_a_limit_across_the_chart()
    {
        var view = await ViewAsync("replay", Paths.Methane, "--limit", "2300");
        var median = Curve(view, "Daily cycle", "median");

        // The feed builds up most at 04:00.
        Assert.InRange(median.MaxBy(point => point.Y).X, 3, 5);
        Assert.All(Curve(view, "Readings", "limit 2300"), point => Assert.Equal(2300, point.Y));
    }

    [Fact]
    public async Task The_fan_follows_the_season_and_the_forecast_is_dated()
    {
        static double Cycle(double day) => 10 * Math.Cos(Math.Tau * day / 7);
        var rows = Draw(SimulationKind.GumbelAr, 1400)
            .Select((value, day) => $"{Start.AddDays(day):O},{value + Cycle(day)}");
        var path = workspace.Write("days.csv", ["time,value", .. rows]);
        var view = await ViewAsync("replay", path, "--model", "gumbel-ar", "--risk", "0.01");

        // The noise has a median of 0.37, and the forecasts a deviation of 0.64 about it.
        var medians = Curve(view, "Forecast", "median");
        double DayOf(double at) => (at - Start.ToUnixTimeMilliseconds()) / TimeSpan.MillisecondsPerDay;
        Assert.All(medians, point => Near(0.37 + Cycle(DayOf(point.X)), point.Y, 3.5));
        Assert.Contains($"block from {Start.AddDays(1400):yyyy-MM-dd}", view.Text("answer"), StringComparison.Ordinal);
    }

    [Fact]
    public async Task The_live_page_and_the_routes_serve_a_site()
    {
        var duringALeak = workspace.Write("log.csv", (await File.ReadAllLinesAsync(Site)).Take(1 + 6 * 270));
        string[] flags = ["--preset", "leaks", "--site", "pad", "--emit", "alerts,episodes"];
        await using var run = new LiveRun(workspace, ["watch", "--follow", duringALeak, "--serve", "0", .. flags]);
        using var client = await run.ClientAsync();
        await run.UntilAsync(soFar => soFar.Records("alert").Count(alert => alert.Text("event") == "open") == 2);

        Assert.Contains("site=\"pad\"} 1", await client.GetStringAsync("/metrics"), StringComparison.Ordinal);
        Assert.Equal(6, JsonElement.Parse(await client.GetStringAsync("/api/keys")).At("keys").GetArrayLength());
        var view = ViewOf(await client.GetStringAsync("/"));
        Assert.Equal("Site pad", view.At("sections")[0].Text("heading"));
    }

    private static JsonElement ViewOf(string page) =>
        JsonElement.Parse(Regex.Match(page, "id=\"view\">(.*?)</script>").Groups[1].Value);

    private static IEnumerable<JsonElement> Blocks(JsonElement view) =>
        view.At("sections").EnumerateArray().SelectMany(section => section.At("blocks").EnumerateArray());

    private static List<(double X, double Y)> Curve(JsonElement view, string title, string name)
    {
        var chart = Blocks(view)
            .First(block =>
                block.TryGetProperty("title", out var own) && $"{own}".StartsWith(title, StringComparison.Ordinal)
            );
        var curve = chart.At("curves").EnumerateArray().Single(one => one.Text("name") == name);
        IEnumerable<double> Numbers(string axis) => curve.At(axis).EnumerateArray().Select(one => one.GetDouble());
        return [.. Numbers("x").Zip(Numbers("y"))];
    }

    private async Task<JsonElement> ViewAsync(params string[] arguments)
    {
        (await RunAsync([.. arguments, "--report", workspace.PathOf("report.html")])).Succeeded();
        return ViewOf(await File.ReadAllTextAsync(workspace.PathOf("report.html")));
    }
}
