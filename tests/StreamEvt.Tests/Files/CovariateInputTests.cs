using System.Text;
using StreamEvt.Files;
using StreamEvt.Json;
using static StreamEvt.Tests.Workspace;

namespace StreamEvt.Tests;

public sealed class CovariateInputTests : IDisposable
{
    private const double None = double.NaN;

    private static readonly Covariate[] Weather = [new("temp"), new("wind") { IsDirection = true }];

    private readonly Workspace workspace = new();
    private readonly List<string> warnings = [];

    public void Dispose() => workspace.Dispose();

    [Fact]
    public void A_missing_or_unreadable_covariate_never_loses_the_reading()
    {
        var readings = Read(
            "date;o3;wind;temp\n2024-01-01;1;90;2,5\n2024-01-02;2;;-999\n2024-01-03;3;990;warm\n"
                + "2024-01-04;4;180\n2024-01-05;5;270;3,5\n",
            new() { Covariates = Weather, IsStrict = true }
        );
        Assert.Equal([1, 2, 3, 4, 5], readings.Select(reading => reading.Value));
        Assert.Equal(
            [2.5, 90, None, None, None, None, None, 180, 3.5, 270],
            readings.SelectMany(reading => reading.Covariates ?? [])
        );
        Assert.Contains(warnings, text => text.Contains("line 4: 'warm' in temp", StringComparison.Ordinal));
    }

    [Fact]
    public void A_covariate_that_is_always_missing_is_named()
    {
        Read("date,o3,temp,wind\n2024-01-01,1,,90\n2024-01-02,2,NA,\n", new() { Covariates = Weather });
        Assert.Contains("temp is missing in every row", Assert.Single(warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void A_covariate_is_never_a_series()
    {
        const string Text = "date,a,temp,b,wind\n2024-01-01,1,2,3,4\n";
        var options = new ReadOptions { Covariates = Weather, Values = ["all"] };
        Assert.Equal(["a", "b"], Read(Text, options).Select(reading => reading.Key));
        Assert.Throws<InputException>(() => Read(Text, options with { Values = ["temp"] }));
    }

    [Fact]
    public void A_live_json_feed_may_start_without_a_covariate()
    {
        var readings = Read(
            "{\"value\":1}\n{\"value\":2,\"air\":{\"temp\":7}}\n",
            new() { Covariates = [new("air.temp")], IsLive = true }
        );
        Assert.Equal([None, 7], readings.SelectMany(reading => reading.Covariates ?? []));
        Assert.Contains("no field 'air.temp'", Assert.Single(warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void A_message_gives_nested_values_and_covariates()
    {
        var json = new ReadingJson(
            new() { Values = ["gas.a", "gas.b", "c"], Covariates = [new("air.t"), new("air.p"), new("sea.t")] }
        );
        var message = """{"gas":{"A":1,"b":"2","t":9},"air":{"t":3,"p":"low","a":9},"t":9}"""u8;
        var readings = json.ReadAll(message, [], Start, out var reason).ToArray();
        Assert.Null(reason);
        Assert.Equal([("gas.a", 1), ("gas.b", 2), ("c", None)], readings.Select(one => (one.Key, one.Value)));
        Assert.All(readings, reading => Assert.Equal([3, None, None], reading.Covariates));
    }

    [Theory]
    [InlineData("2024-01-02", "2024-01-02", "UTC", 24, "2024-01-02T00:00:00Z")]
    [InlineData("2024-01-02", "2024-01-02", "+02:00", 24, "2024-01-01T22:00:00Z")]
    [InlineData("2024-01-02T00:00Z", "2024-01-02T05:00+01:00", "+02:00", 5, "2024-01-02T00:00:00Z")]
    [InlineData("2024", "2024-01", "UTC", 31 * 24, "2024-01-01T00:00:00Z")]
    public async Task A_span_includes_both_its_ends(string from, string to, string zone, int count, string first)
    {
        var rows = Enumerable.Range(-100, 1000).Select(hour => $"{Start.AddHours(hour):s},1");
        string[] flags = ["--from", from, "--to", to, "--time-zone", zone, "--format", "json"];
        var run = (await RunAsync(["inspect", workspace.Write("hours.csv", rows), .. flags])).Succeeded();
        var found = System.Text.Json.JsonElement.Parse(run.Output);
        Assert.Equal((count, first), (found.Number("valid"), found.Text("first")));
        Assert.Contains($"left out {1000 - count} readings", run.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(2, "single readings", "--covariate", "temp", "--block", "1d")]
    [InlineData(2, "named twice", "--covariate", "temp", "--direction", "TEMP")]
    [InlineData(1, "no column 'rain'", "--covariate", "rain")]
    [InlineData(2, "is not a time", "--from", "01/02/2024")]
    [InlineData(2, "later than", "--from", "2025", "--to", "2024")]
    [InlineData(1, "need times", "--from", "2024", "--time", "none")]
    public async Task Flags_that_cannot_work_are_refused(int code, string words, params string[] flags)
    {
        var run = await PipeAsync("date,value,temp\n2024-01-01,1,2\n", ["replay", "-", .. flags]);
        run.Failed(code, words);
    }

    [Fact]
    public async Task A_key_pattern_chooses_among_the_covariates()
    {
        var path = workspace.Write("wide.csv", PlumeSite.Wide);
        var config = workspace.Write(
            "config.json",
            """{"covariate":["south","temp"],"keys":[{"match":"nor*","covariate":["temp"]}]}"""
        );
        async Task<string[]> RecordsAsync(string key, params string[] flags)
        {
            string[] both = ["--value", "north", "--value", "east", "--emit", "readings", "--format", "jsonl"];
            var run = (await RunAsync(["replay", path, .. both, .. flags])).Succeeded();
            return [.. run.Records().Where(record => record.Text("key") == key).Select(record => record.GetRawText())];
        }

        Assert.Equal(
            await RecordsAsync("north", "--covariate", "temp"),
            await RecordsAsync("north", "--config", config)
        );
        Assert.Equal(
            await RecordsAsync("east", "--covariate", "south", "--covariate", "temp"),
            await RecordsAsync("east", "--config", config)
        );
    }

    [Fact]
    public async Task Numbers_beyond_any_time_do_not_overflow() =>
        (await PipeAsync("7e28,1\n-7e28,2\n", "inspect", "-")).Failed(1, "choose the column of values");

    private Reading[] Read(string text, ReadOptions options)
    {
        using var file = ReadingFile.Open(
            new MemoryStream(Encoding.UTF8.GetBytes(text)),
            "sample",
            options,
            warnings.Add
        );
        return [.. file.ReadAll()];
    }
}
