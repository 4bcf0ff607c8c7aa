using System.Text;
using System.Text.Json;
using StreamEvt.Diagnostics;
using StreamEvt.Files;
using static StreamEvt.Tests.Workspace;

namespace StreamEvt.Tests;

public sealed class EventBacktestTests : IDisposable
{
    private readonly Workspace workspace = new();

    public void Dispose() => workspace.Dispose();

    [Fact]
    public async Task The_metered_releases_are_all_caught()
    {
        var folder = Paths.Shared("labelled/metec");
        var sensors = "E N NE NW S SE SW W".Split(' ').SelectMany(name => new[] { "--value", name });
        string[] flags = ["--preset", "leaks", "--site", "metec", "--ignore", $"{folder}/ignore.csv", .. sensors];
        var score = await ScoreAsync($"{folder}/readings.csv", $"{folder}/events.csv", flags);

        Assert.Equal((17, 0), (score.Number("caught"), score.Number("missed")));
        Assert.InRange(score.Number("false"), 0, 3);
        Assert.InRange(score.Number("episodes"), 17, 33);
        Assert.InRange(score.Number("median_delay"), 0, 90);
        Assert.InRange(score.Number("quiet_time_in_alert"), 0, 0.05);
    }

    [Fact]
    public async Task The_ten_largest_leaks_of_the_example_are_caught()
    {
        var leaks = Paths.Methane.Replace(".csv", "_leaks.csv", StringComparison.Ordinal);
        var sizes = (await File.ReadAllLinesAsync(leaks))
            .Skip(1)
            .Select(line => JsonElement.Parse(line.Split(',')[^1]));
        var outcomes = (await ScoreAsync(Paths.Methane, leaks)).At("outcomes").EnumerateArray();
        var largest = outcomes.Zip(sizes).OrderByDescending(pair => pair.Second.GetDouble()).Take(10);
        Assert.All(largest, pair => Assert.Equal("caught", pair.First.Text("outcome")));
    }

    [Fact]
    public async Task The_leaks_of_several_simulated_series_name_their_keys()
    {
        var readings = workspace.PathOf("readings.csv");
        var leaks = workspace.PathOf("leaks.csv");
        (await RunAsync("simulate", "methane", "--keys", "3", "--events", leaks, "-o", readings)).Succeeded();
        var plain = await RunAsync("backtest", readings, "--format", "json");
        var scored = await RunAsync("backtest", readings, "--format", "json", "--events", leaks);

        Assert.Equal(plain.Lines, scored.Lines[..^1]);
        Assert.Equal(3, EventFile.Read(leaks).DistinctBy(leak => leak.Key).Count());
        Assert.True(scored.Records()[^1].Number("caught") > scored.Records()[^1].Number("missed"));
    }

    [Fact]
    public async Task An_episode_that_is_open_at_the_end_counts_though_no_level_was_scored()
    {
        var readings = workspace.Write("in.csv", "time,value", "2024-01-01 00:00,1", "2024-01-01 00:01,9");
        var events = workspace.Write("events.csv", "start,end", "2024-01-01 00:00:30,2024-01-01 00:05");
        var score = await ScoreAsync(readings, events, "--limit", "5");
        Assert.Equal((1, 1, 30), (score.Number("caught"), score.Number("episodes"), score.Number("median_delay")));
    }

    [Theory]
    [InlineData("utf-8", "note,Start,END,key\n\"a, b\",2024-03-13T10:00:00+01:00,2024-03-13T10:30:00Z,Zürich\n")]
    [InlineData("utf-16", "# log\nstart;end;key\n13.03.2024 09:00;13.03.2024 10:30;Zürich\n")]
    [InlineData("latin1", "key\tstart\tend\r\nZürich\t3/13/2024 9:00 AM\t3/13/2024 10:30 AM\r\n")]
    [InlineData("utf-8", "start,end,key\n1710320400,1710325800,Zürich")]
    [InlineData("utf-8", "{\"start\":\"2024-03-13T09:00:00Z\",\"end\":\"2024-03-13T10:30:00Z\",\"key\":\"Zürich\"}\n")]
    public void Events_are_read_in_the_usual_forms(string encoding, string text)
    {
        File.WriteAllText(workspace.PathOf("events"), text, Encoding.GetEncoding(encoding));
        var start = new DateTimeOffset(2024, 3, 13, 9, 0, 0, TimeSpan.Zero);
        Assert.Equal(
            [new KnownEvent(start, start.AddMinutes(90), "Zürich")],
            EventFile.Read(workspace.PathOf("events"))
        );
    }

    [Fact]
    public async Task Bad_rows_unknown_keys_and_unwatched_events_are_named()
    {
        var events = workspace.Write(
            "events.csv",
            "start,end,key",
            "soon,2024-04-20,",
            "2024-04-19,2024-04-20,",
            "2024-04-21,2024-04-20,",
            "2024-04-21,,",
            "2024-04-19,2024-04-20,ch4",
            "1999-01-01,1999-01-02,ch4_ppb"
        );
        var run = (await RunAsync("backtest", Paths.Methane, "--events", events)).Succeeded();
        string[] warnings =
        [
            "events.csv, line 2: the start 'soon' is not a time",
            "events.csv, line 4: the end lies before the start",
            "events.csv, line 5: there is no end",
            "no series or site is named 'ch4'",
            "outside the time of the readings: 1 event",
        ];
        Assert.All(warnings, warning => Assert.Contains(warning, run.Error, StringComparison.Ordinal));
        Assert.Contains("1 of 1 known event caught", run.Output, StringComparison.Ordinal);
        (await RunAsync("backtest", Paths.Methane, "--events", events, "--strict")).Failed(1, "line 2");
    }

    [Fact]
    public async Task Bad_usage_is_named()
    {
        var events = workspace.Write("events.csv", "from,to", "2024-04-19,2024-04-20");
        (await RunAsync("backtest", Paths.Methane, "--events", events)).Failed(1, "events.csv", "no column 'start'");
        (await RunAsync("backtest", Paths.Methane, "--events", "absent.csv")).Failed(1, "no such file");
        (await RunAsync("backtest", Paths.Methane, "--ignore", events)).Failed(2, "needs --events");
        (await RunAsync("backtest", Paths.Methane, "--events", events, "-o", events)).Failed(2, "overwritten");
        (await RunAsync("simulate", "normal", "--events", events)).Failed(2, "only methane and site");
        (await RunAsync("simulate", "site", "--events", events, "-o", events)).Failed(2, "the same file");

        var none = workspace.Write("none.csv", "start,end");
        (await PipeAsync("value\n1\n2\n", "backtest", "-", "--events", none)).Failed(1, "--events needs them");
    }

    private static async Task<JsonElement> ScoreAsync(string readings, string events, params string[] flags) =>
        (await RunAsync(["backtest", readings, "--events", events, "--format", "json", .. flags]))
            .Succeeded()
            .Records()[^1];
}
