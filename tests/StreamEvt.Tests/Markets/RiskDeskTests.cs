using StreamEvt.Chaos;
using StreamEvt.Cli;
using StreamEvt.Diagnostics;
using static System.FormattableString;
using static StreamEvt.Tests.Workspace;

namespace StreamEvt.Tests;

public sealed class RiskDeskTests : IDisposable
{
    private const int Days = 700;

    private static readonly double[] A = Draw(SimulationKind.Prices, Days, seed: 1);
    private static readonly double[] B = Draw(SimulationKind.Prices, Days, seed: 2);
    private static readonly string[] Records = ["--emit", "readings,alerts", "--format", "jsonl"];

    private readonly Workspace workspace = new();

    private string Wide =>
        workspace.Write(
            "wide.csv",
            Enumerable
                .Range(0, Days)
                .Select(day => Invariant($"{Date(day)},{A[day]},{B[day]},1"))
                .Prepend("date,A,B,other")
        );

    private string Book => workspace.Write("book.csv", "key,quantity", "A,3000", "B,-1000");

    public void Dispose() => workspace.Dispose();

    [Fact]
    public async Task Text_and_report_lead_with_the_value_at_risk_in_money_or_percent()
    {
        var run = (
            await RunAsync("replay", Wide, "--portfolio", Book, "--report", workspace.PathOf("r.html"))
        ).Succeeded();
        const string Lead =
            @"book: 99% value at risk [\d,]+ and expected shortfall [\d,]+, over the next reading, to 2025-12-01";
        Assert.Matches($"^{Lead}$", run.Lines[0]);
        Assert.Matches(@"^B: 99% value at risk \d\.\d\d% and expected shortfall \d\.\d\d%", run.Lines[^1]);
        Assert.Matches(Lead, File.ReadAllText(workspace.PathOf("r.html")));
        Assert.Matches($"^{Lead}$", (await RunAsync("backtest", Wide, "--portfolio", Book)).Succeeded().Lines[0]);
    }

    [Fact]
    public async Task Metrics_have_the_value_at_risk_the_shortfall_and_the_shares()
    {
        await using var run = new LiveRun(
            workspace,
            ["watch", "--follow", Wide, "--portfolio", Book, "--serve", "0", "--emit", "readings"]
        );
        using var client = await run.ClientAsync();
        await run.UntilAsync(soFar => soFar.Records("reading").Length == 3 * (Days - 1));
        var metrics = await client.GetStringAsync("/metrics");
        Assert.Matches(@"streamevt_value_at_risk\{key=""A"",risk=""0.01""\} 0\.0", metrics);
        Assert.Matches(@"streamevt_expected_shortfall\{key=""book"",risk=""0.01""\} \d{3}", metrics);
        Assert.Matches(@"streamevt_shortfall_share\{key=""book"",position=""B""\}", metrics);
    }

    [Fact]
    public async Task Returns_in_percent_are_not_multiplied_again()
    {
        var returns = workspace.Write("returns.csv", Normal(600).Select(value => Invariant($"{value}")));
        Assert.Matches(
            @"value at risk \d\.\d\d and",
            (await RunAsync("replay", returns, "--preset", "returns")).Succeeded().Lines[0]
        );
    }

    [Fact]
    public async Task A_long_file_sorted_by_key_and_a_resumed_run_give_the_records_of_a_wide_file()
    {
        IEnumerable<string> Rows(string key, double[] prices) =>
            prices.Select((price, day) => Invariant($"{Date(day)},{key},{price}"));
        var sorted = workspace.Write("long.csv", ["date,symbol,close", .. Rows("A", A), .. Rows("B", B)]);
        string[] flags = ["--portfolio", Book, .. Records];
        string[] state = ["--state", workspace.PathOf("state")];
        var expected = Losses(await RunAsync(["replay", Wide, .. flags]));
        Assert.Equal(Days - 1, expected.Length);
        Assert.Contains("\"expected_shortfall\":", expected[^1], StringComparison.Ordinal);
        Assert.Contains(expected, line => line.Contains("\"shares\":", StringComparison.Ordinal));
        Assert.Equal(expected, Losses(await RunAsync(["replay", sorted, .. flags])));

        var before = Losses(await RunAsync(["replay", Wide, "--to", Date(400), .. flags, .. state]));
        Assert.Equal(expected, before.Concat(Losses(await RunAsync(["replay", Wide, .. flags, .. state]))));
    }

    [Fact]
    [Trait("Category", "Long")]
    public async Task A_published_portfolio_gives_the_replays_records_across_a_restart()
    {
        using var cluster = new TestCluster(partitions: 3);
        async Task<string[]> PublishAndWatchAsync(params string[] span)
        {
            (
                await RunAsync([
                    "publish",
                    Wide,
                    "--portfolio",
                    Book,
                    "--kafka",
                    cluster.Servers,
                    "--topic",
                    cluster.Topic,
                    .. span,
                ])
            ).Succeeded();
            return Losses(await RunAsync([.. cluster.Watch, "--stop-at-end", "--portfolio", Book, .. Records]));
        }

        string[] watched =
        [
            .. await PublishAndWatchAsync("--to", Date(400)),
            .. await PublishAndWatchAsync("--from", Date(401)),
        ];
        Assert.Equal(Losses(await RunAsync(["replay", Wide, "--portfolio", Book, .. Records])), watched);
    }

    [Theory]
    [InlineData("key,weight|A,lots|B,0.5", "book.csv, line 2: the weight 'lots' is not a number.")]
    [InlineData("key,weight|A,0.5|B,", "book.csv, line 3: there is no weight.")]
    [InlineData("key,weight|A,0,5|B,0.5|C,0.1", "book.csv, line 2: the row has more cells")]
    [InlineData("key,weight,quantity|A,1,1", "either weight or quantity")]
    [InlineData("A,0.5|B,0.5", "either weight or quantity")]
    [InlineData("key,weight|A,1|A,-1", "a position that is not zero")]
    [InlineData("key,weight|book,1", "both named 'book'")]
    public async Task A_bad_file_of_positions_is_refused(string lines, string words) =>
        (await RunAsync("replay", Wide, "--portfolio", workspace.Write("book.csv", lines.Split('|')))).Failed(1, words);

    [Fact]
    public void Positions_may_be_in_percent_with_decimal_commas_and_in_several_rows()
    {
        var portfolio = Files.PortfolioFile.Read(
            workspace.Write("fund.csv", "Ticker;Name;Weight", "A;x;62,5%", "7203;y;-25%", "A;x;12,5%")
        );
        Assert.Equal(new Dictionary<string, double> { ["A"] = 0.75, ["7203"] = -0.25 }, portfolio.Positions);
    }

    [Theory]
    [InlineData("--horizon 10", "A horizon needs the preset prices or returns.")]
    [InlineData("--horizon 10 --preset prices --block 5", "no blocks")]
    [InlineData("--horizon 0 --preset prices", "1 to 500")]
    public async Task A_horizon_that_cannot_be_served_is_refused(string flags, string words) =>
        (await RunAsync(["replay", Wide, "--value", "A", .. flags.Split(' ')])).Failed(2, words);

    [Fact]
    public void Each_failed_test_gets_a_sentence()
    {
        var scorer = new LevelScorer();
        for (var day = 1; day <= 1000; day++)
        {
            scorer.Add(
                day is > 100 and <= 130 or > 994 ? 5 + day % 2 : 0,
                new(Tail.Upper, 0.01, 1) { ExpectedShortfall = 2 }
            );
        }

        Assert.Collection(
            RiskFindings.Of(scorer.Score(), new(Asked: null, 0.01), horizon: 1),
            finding => Assert.Matches("^Coverage failed.*too often, 36 times where 10.0 .*understates", finding),
            finding => Assert.Matches("^Independence failed", finding),
            finding => Assert.Matches("^Shortfall failed.*4.50 times.*understates", finding),
            finding => Assert.Matches("yellow now.*6 times", finding),
            finding => Assert.Matches("has been red.*30 times", finding)
        );
    }

    private static string Date(int day) => Invariant($"{Start.AddDays(day):yyyy-MM-dd}");

    private static string[] Losses(Outcome run) =>
        [
            .. run.Succeeded()
                .Records("reading")
                .Where(record => record.Text("key") == "book")
                .Select(record => record.GetRawText()),
        ];
}
