using static StreamEvt.Tests.Workspace;

namespace StreamEvt.Tests;

public sealed class ReplayTests : IDisposable
{
    private readonly Workspace workspace = new();

    public void Dispose() => workspace.Dispose();

    [Fact]
    public async Task The_example_gives_episodes_and_a_summary()
    {
        var run = (await RunAsync("replay", Paths.Methane)).Succeeded();
        Assert.Matches(@"^ch4_ppb: \d+ episodes, the largest rise first", run.Output);
        Assert.Contains("ch4_ppb: 17,544 readings", run.Output, StringComparison.Ordinal);
        Assert.Equal(run.Output, (await RunAsync("replay", Paths.Methane)).Output);
    }

    [Theory]
    [InlineData("methane", "--count", "17544", "--seed", "3", "--start", "2024-01-01")]
    [InlineData("site", "--count", "1080", "--start", "2025-06-01")]
    public async Task The_shipped_feeds_and_their_leaks_are_what_simulate_writes(string kind, params string[] flags)
    {
        var shipped = Path.Combine(Paths.Root, "examples", "data", $"simulated_{kind}");
        var leaks = workspace.PathOf("leaks.csv");
        var run = await RunAsync(["simulate", kind, "--events", leaks, .. flags]);
        Assert.Equal(await File.ReadAllTextAsync($"{shipped}.csv"), run.Output);
        Assert.Equal(await File.ReadAllTextAsync($"{shipped}_leaks.csv"), await File.ReadAllTextAsync(leaks));
    }

    [Fact]
    public async Task Csv_and_json_lines_give_the_same_records()
    {
        const string EveryKind = "alerts,readings,estimates,top,exceedances";
        var outputs = new List<string>();
        foreach (var format in new[] { "csv", "jsonl" })
        {
            var input = await RunAsync("simulate", "student", "--keys", "2", "--count", "1500", "--format", format);
            var run = await PipeAsync(input.Output, "replay", "-", "--format", "jsonl", "--emit", EveryKind);
            outputs.Add(run.Succeeded().Output);
        }

        Assert.Equal(outputs[0], outputs[1]);
        Assert.Equal(
            ["alert", "estimate", "exceedance", "reading", "summary", "top"],
            new Outcome(0, outputs[0], "").Records().Select(record => record.Text("type")).Distinct().Order()
        );
    }

    [Fact]
    public async Task Several_files_are_merged_by_time()
    {
        var lines = await File.ReadAllLinesAsync(Paths.Methane);
        string Part(int parity) => workspace.Write($"{parity}.csv", lines.Where((_, i) => i == 0 || i % 2 == parity));
        var merged = await RunAsync("replay", Part(0), Part(1), "--format", "jsonl");
        Assert.Equal((await RunAsync("replay", Paths.Methane, "--format", "jsonl")).Output, merged.Output);
        Assert.Contains("--key-by-file", merged.Error, StringComparison.Ordinal);
        Assert.Equal(
            2,
            (await RunAsync("replay", Part(0), Part(1), "--key-by-file", "--format", "jsonl")).Records("summary").Length
        );
    }

    [Fact]
    public async Task One_column_works_by_position_and_empty_cells_are_missing()
    {
        var run = await PipeAsync("value\n1\nNaN\n2\n", "replay", "-", "--format", "jsonl", "--emit", "readings");
        Assert.Equal(
            [(1, 1), (2, 2)],
            run.Records("reading").Select(record => (record.Number("index"), record.Number("value")))
        );
        var withGap = await PipeAsync("time,value\n2024-01-01,\n2024-01-02,3\n", "replay", "-", "--format", "jsonl");
        var summary = withGap.Records("summary")[0];
        Assert.Equal((1, 1), (summary.Number("readings"), summary.Number("missing")));
    }

    [Fact]
    public async Task Csv_output_is_one_table_in_which_text_stays_text()
    {
        var run = await PipeAsync(
            "key,value\n\"=SUM(1,2)\",-5\n",
            "replay",
            "-",
            "--format",
            "csv",
            "--emit",
            "readings"
        );
        Assert.StartsWith("type,key,time,index,value,status,", run.Lines[0], StringComparison.Ordinal);
        Assert.StartsWith("reading,\"'=SUM(1,2)\",,1,-5,warming-up,", run.Lines[1], StringComparison.Ordinal);
        Assert.DoesNotContain('\u001b', (await PipeAsync("key,value\na\u001b[2Jb,1\n", "replay", "-")).Output);
    }

    [Theory]
    [InlineData("ask for 0.01", "--risk", "0.99")]
    [InlineData("from 1e-12 to 0.5", "--risk", "5")]
    [InlineData("not both", "--risk", "0.01", "--return-period", "1y")]
    [InlineData("sensor, returns, prices, raw", "--preset", "fast")]
    [InlineData("--window", "--window", "soon")]
    [InlineData("--speed", "--speed", "0")]
    [InlineData("text, jsonl, csv", "--format", "xml")]
    [InlineData("--rsik", "--rsik", "0.01")]
    public async Task Bad_usage_is_named_with_exit_code_2(string words, params string[] flags) =>
        (await RunAsync(["replay", Paths.Methane, .. flags])).Failed(2, words);

    [Fact]
    public async Task Bad_input_is_named_with_exit_code_1()
    {
        (await RunAsync("replay", "absent.csv")).Failed(1, "absent.csv", "no such file");
        (await PipeAsync("value\n1\n2\n", "replay", "-", "--return-period", "1y")).Failed(1, "no times");
        (await PipeAsync("value\n1\n2\n", "backtest", "-")).Failed(1, "no reading could be scored");
    }

    [Fact]
    public async Task An_input_is_never_overwritten()
    {
        var path = workspace.Write("in.csv", "value", "1");
        (await RunAsync("replay", path, "--output", path)).Failed(2, "would be overwritten");
        Assert.Equal("value\n1\n", await File.ReadAllTextAsync(path));
    }

    [Fact]
    public async Task A_backtest_scores_what_the_reading_records_show()
    {
        var prices = (await RunAsync("simulate", "prices", "--count", "12001")).Output;
        Task<Outcome> OnPricesAsync(string command, params string[] flags) =>
            PipeAsync(prices, [command, "-", "--preset", "prices", .. flags]);

        var backtest = await OnPricesAsync("backtest", "--format", "json");
        var replay = await OnPricesAsync("replay", "--format", "jsonl", "--emit", "readings");
        var level = backtest.Records()[0].At("levels")[0];
        var scored = replay.Records("reading").Skip(2000);
        var seen = scored.Count(reading => reading.Number("value") > reading.At("levels")[0].Number("level"));
        Assert.Equal(seen, level.Number("seen"));
        Assert.Equal(100, level.Number("expected"));
        Assert.Contains(
            "agree with the risks asked for",
            (await OnPricesAsync("backtest")).Output,
            StringComparison.Ordinal
        );
    }
}
