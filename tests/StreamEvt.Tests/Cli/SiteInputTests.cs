using System.Reactive.Linq;
using StreamEvt.Reactive;
using static StreamEvt.Tests.Workspace;

namespace StreamEvt.Tests;

/// <summary>A site's records do not depend on the way by which its readings come.</summary>
public sealed class SiteInputTests : IDisposable
{
    private readonly Workspace workspace = new();

    public void Dispose() => workspace.Dispose();

    [Fact]
    public async Task A_file_that_is_sorted_by_key_is_merged_by_time()
    {
        var path = workspace.Write("long.csv", PlumeSite.SortedByKey);
        Assert.Equal(await PlumeSite.ExpectedAsync(workspace), await PlumeSite.ReplayAsync(path));
    }

    [Fact]
    public async Task Without_times_it_is_merged_by_position()
    {
        string[] byPosition = ["--time", "none", "--value"];
        var wide = workspace.Write("wide.csv", PlumeSite.Wide);
        var expected = await PlumeSite.ReplayAsync([wide, .. byPosition, "all"]);
        var path = workspace.Write("long.csv", PlumeSite.SortedByKey);
        Assert.NotEmpty(expected);
        Assert.Equal(expected, await PlumeSite.ReplayAsync([path, .. byPosition, "ch4"]));
    }

    [Fact]
    public async Task What_cannot_be_merged_stops_the_run_and_names_the_cure()
    {
        var text = string.Join('\n', PlumeSite.SortedByKey);
        var piped = await PipeAsync(text, ["replay", "-", "--key", "station", .. PlumeSite.Flags]);
        piped.Failed(1, "line 3002", "'east'", "Sort the rows by time");

        string[] untimed = [workspace.Write("a.csv", "1", "2"), workspace.Write("b.csv", "3", "4")];
        (await RunAsync(["replay", .. untimed, "--key-by-file", "--site", "pad"])).Failed(1, "columns of one file");
    }

    [Fact]
    public async Task A_run_that_stops_within_a_plume_goes_on_from_its_state()
    {
        string[] flags = ["--value", "all", "--state", workspace.PathOf("state")];
        var start = workspace.Write("start.csv", PlumeSite.Wide.Take(PlumeSite.MidPlume + 1));
        var before = await PlumeSite.ReplayAsync([start, .. flags]);
        var after = await PlumeSite.ReplayAsync([workspace.Write("all.csv", PlumeSite.Wide), .. flags]);
        Assert.Equal(await PlumeSite.ExpectedAsync(workspace), before.Concat(after));
    }

    [Fact]
    public async Task Json_on_standard_input_gives_the_replays_records()
    {
        var values = PlumeSite.Sensors.SelectMany(name => new[] { "--value", name });
        var text = string.Join('\n', PlumeSite.Messages);
        var run = await PipeAsync(text, ["watch", .. values, .. PlumeSite.Flags, "--format", "jsonl"]);
        Assert.Equal(await PlumeSite.ExpectedAsync(workspace), PlumeSite.Events(run));
    }

    [Fact]
    public async Task Rx_gives_the_replays_records()
    {
        var options = MonitorOptions.Sensor with
        {
            Site = "pad",
            Covariates = [new("temp")],
            Emit = Emit.Alerts | Emit.Episodes,
        };
        var records = await PlumeSite
            .Rows.SelectMany(row => PlumeSite.Sensors.Zip(row.Values, (key, value) => (row, key, value)))
            .ToObservable()
            .ToReadings(item => item.value, item => [item.row.Temperature], item => item.row.Time, item => item.key)
            .MonitorExtremes(options)
            .Where(record => record is Alert or EpisodeRecord)
            .ToArray();
        Assert.Equal(await PlumeSite.ExpectedAsync(workspace), records.Json());
    }

    [Fact]
    public async Task A_resumed_report_shows_the_episode_that_is_still_open()
    {
        using var own = new Workspace();
        var rows = File.ReadAllLines(Path.Combine(Paths.Root, "examples", "data", "simulated_site.csv"));
        string[] flags =
        [
            "--preset",
            "leaks",
            "--site",
            "pad",
            "--state",
            own.PathOf("state"),
            "--report",
            own.PathOf("r.html"),
        ];
        (await RunAsync(["replay", own.Write("log.csv", rows[..^12]), .. flags])).Succeeded();
        (await RunAsync(["replay", own.Write("log.csv", rows), .. flags])).Succeeded();
        Assert.Matches(
            "Since the saved state.*\n.*1 episode at site pad, 1 of them open",
            await File.ReadAllTextAsync(own.PathOf("r.html"))
        );
    }

    [Fact]
    public void A_member_that_lags_dates_no_closing_before_its_episode()
    {
        var early = Normal(400).Select((noise, i) => i == 399 ? 50 : noise).Hourly("early");
        var late = Normal(100, seed: 2).Hourly("late");
        var monitors = new MonitorSet(MonitorOptions.Leaks with { Site = "pad" });
        var records = new List<MonitorRecord>();
        monitors.Observe([.. early, .. late], records.Add);
        var closing = Assert.Single(records.Alerts(AlertEvent.Close));
        Assert.Equal(early[^1].Time, closing.Time);
    }
}
