using PuppeteerSharp;
using static StreamEvt.Tests.Workspace;

namespace StreamEvt.Tests;

/// <summary>
/// The pages in headless Chromium. Each test also fails on any console error, and on any request but the page's own.
/// </summary>
[Trait("Category", "Long")]
public sealed class BrowserTests : IAsyncLifetime, IDisposable
{
    private const int PatienceMs = 120_000;
    private const string HostileKey = "</script><img src=x onerror=alert(1)><b>&amp;";

    private readonly Workspace workspace = new();
    private readonly List<string> faults = [];
    private IBrowser? browser;

    public ValueTask InitializeAsync() => ValueTask.CompletedTask;

    public async ValueTask DisposeAsync()
    {
        if (browser is not null)
        {
            await browser.DisposeAsync();
        }

        Dispose();
        Assert.Empty(faults);
    }

    public void Dispose()
    {
        if (Directory.Exists(workspace.Folder))
        {
            workspace.Dispose();
        }
    }

    [Theory]
    [InlineData(4, "replay", "--season", "1d")]
    [InlineData(4, "backtest", "--model", "adaptive-pareto", "--season", "none")]
    [InlineData(4, "replay", "--model", "gumbel-ar", "--risk", "0.05", "--season", "none")]
    [InlineData(10, "fit")]
    [InlineData(3, "fit", "--block", "1w")]
    [InlineData(3, "fit", "--method", "adaptive-pareto", "--preset", "sensor", "--grid", "20")]
    [InlineData(3, "fit", "--method", "gumbel-ar", "--block", "1d")]
    public async Task A_report_draws_its_charts_with_no_network(int charts, params string[] command)
    {
        var page = await ReportAsync([command[0], Paths.Methane, .. command[1..]]);
        const string CountDrawnPlots = """
            [...document.querySelectorAll('.plot')]
                .filter(plot => ['.scatterlayer path', '.xtitle', '.ytitle'].every(part => plot.querySelector(part)))
                .length
            """;
        Assert.Equal(charts, await page.EvaluateExpressionAsync<int>(CountDrawnPlots));
        Assert.Matches("[0-9]", await TextAsync(page, "#answer"));
    }

    [Fact]
    public async Task A_site_is_drawn_first_with_its_members_and_the_known_events()
    {
        var site = Path.Combine(Paths.Root, "examples", "data", "simulated_site");
        string[] flags = ["--preset", "leaks", "--site", HostileKey, "--events", $"{site}_leaks.csv"];
        var page = await ReportAsync(["backtest", $"{site}.csv", .. flags]);
        Assert.Equal($"Site {HostileKey}", await TextAsync(page, "h2"));
        Assert.Matches("sensor-1.*sensor-6.*known events caught", await TextAsync(page, ".legend"));
        Assert.Equal(0, await page.EvaluateExpressionAsync<int>("document.querySelectorAll('img, b').length"));
    }

    [Fact]
    public async Task A_chart_breaks_at_a_gap_and_is_saved_as_svg_with_its_unit()
    {
        var rows = File.ReadLines(Paths.Methane).Take(3000).Where((_, line) => line is < 1000 or > 1500);
        var page = await ReportAsync("replay", workspace.Write("gap.csv", rows));
        const string CountPieces = """
            Math.max(...[...document.querySelector('.plot').querySelectorAll('.trace')]
                .map(trace => trace.querySelectorAll('.js-line').length))
            """;
        Assert.Equal(2, await page.EvaluateExpressionAsync<int>(CountPieces));

        await page.Client.SendAsync(
            "Page.setDownloadBehavior",
            new { behavior = "allow", downloadPath = workspace.Folder }
        );
        await page.ClickAsync("figure button");
        var path = workspace.PathOf("ch4-ppb-Readings-levels-and-episodes.svg");
        await Chaos.Wait.UntilAsync("the download", () => File.Exists(path));
        var picture = System.Xml.Linq.XElement.Load(path);
        Assert.Equal("svg", picture.Name.LocalName);
        Assert.Matches("time \\(UTC\\).*ppb", picture.Value);
    }

    [Fact]
    public async Task A_key_named_with_html_stays_text()
    {
        static string Row(double value, int i)
        {
            var key = i % 2 == 0 ? HostileKey : "plain";
            return $"{key},{(i == 1100 ? 99 : value)}";
        }

        var page = await ReportAsync("replay", workspace.Write("keys.csv", ["key,value", .. Normal(1200).Select(Row)]));
        Assert.Equal(HostileKey, await TextAsync(page, "td a"));
        Assert.Equal(HostileKey, await TextAsync(page, "#section-1 h2"));
        Assert.Equal(HostileKey, await TextAsync(page, ".ytitle"));
        Assert.Equal(0, await page.EvaluateExpressionAsync<int>("document.querySelectorAll('img, b').length"));
    }

    [Fact]
    public async Task A_new_alert_appears_on_the_live_page()
    {
        var path = workspace.Write(
            "log.csv",
            [
                "key,value",
                .. Normal(1000).Select(value => $"{HostileKey},{value}"),
                .. Enumerable.Repeat($"{HostileKey},0", 6),
            ]
        );
        await using var run = new LiveRun(workspace, ["watch", "--follow", path, "--serve", "0"]);
        using var client = await run.ClientAsync();
        var page = await OpenAsync($"{client.BaseAddress}");
        await UntilAsync(
            page,
            "document.querySelector('#answer').textContent.includes('1,006 readings')"
                + " && !!document.querySelector('.scatterlayer path')"
        );
        Assert.False(await page.EvaluateExpressionAsync<bool>("!!document.querySelector('.alarm')"));

        await File.AppendAllTextAsync(path, $"{HostileKey},42\n");
        await UntilAsync(page, "!!document.querySelector('.alarm')");
        Assert.StartsWith("OPEN", await TextAsync(page, ".alarm"), StringComparison.Ordinal);
        Assert.Equal(HostileKey, await TextAsync(page, "td a"));
        await page.CloseAsync();
    }

    /// <summary>Puppeteer's own waits evaluate text in the page, which its content policy forbids.</summary>
    private static async Task UntilAsync(IPage page, string expression)
    {
        for (var tries = 1; !await page.EvaluateExpressionAsync<bool>(expression); tries++)
        {
            Assert.True(tries < 400, $"Never true: {expression}, with {await TextAsync(page, "#answer")}");
            await Task.Delay(100);
        }
    }

    private static Task<string> TextAsync(IPage page, string selector) =>
        page.EvaluateFunctionAsync<string>("selector => document.querySelector(selector).textContent", selector);

    private async Task<IPage> ReportAsync(params string[] arguments)
    {
        (await RunAsync([.. arguments, "--report", workspace.PathOf("report.html")])).Succeeded();
        return await OpenAsync(new Uri(workspace.PathOf("report.html")).AbsoluteUri);
    }

    private async Task<IPage> OpenAsync(string url)
    {
        var chromium = Paths.OnPath("chromium") ?? Paths.OnPath("chromium-browser") ?? Paths.OnPath("google-chrome");
        Assert.SkipWhen(chromium is null, "Chromium is not installed.");
        string[] arguments =
        [
            "--disable-gpu",
            "--disable-quic",
            "--disable-background-networking",
            "--disable-component-update",
            "--host-resolver-rules=\"MAP * ~NOTFOUND, EXCLUDE 127.0.0.1\"",
        ];
        browser = await Puppeteer.LaunchAsync(
            new()
            {
                ExecutablePath = chromium,
                Timeout = PatienceMs,
                Args = Environment.IsPrivilegedProcess ? [.. arguments, "--no-sandbox"] : arguments,
            }
        );
        var page = await browser.NewPageAsync();
        page.DefaultTimeout = PatienceMs;
        page.DefaultNavigationTimeout = PatienceMs;
        CollectFaults(page, url);
        await page.GoToAsync(url);
        return page;
    }

    private void CollectFaults(IPage page, string ownUrl)
    {
        page.PageError += (_, error) => faults.Add(error.Message);
        page.Console += (_, line) =>
        {
            if (line.Message.Type == ConsoleType.Error)
            {
                faults.Add(line.Message.Text);
            }
        };
        page.Request += (_, sent) =>
        {
            var url = sent.Request.Url;
            string[] own = [ownUrl, "data:", "blob:"];
            if (!Array.Exists(own, start => url.StartsWith(start, StringComparison.Ordinal)))
            {
                faults.Add(url);
            }
        };
    }
}
