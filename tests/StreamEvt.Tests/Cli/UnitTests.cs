using static StreamEvt.Tests.Workspace;

namespace StreamEvt.Tests;

/// <summary>The unit in a file's header reaches the text and the axes, and no record.</summary>
public sealed class UnitTests : IDisposable
{
    private readonly Workspace workspace = new();

    public void Dispose() => workspace.Dispose();

    [Fact]
    public async Task Each_series_has_its_own_unit_in_the_text()
    {
        var run = (await RunAsync("replay", Gases("ppb"), "--value", "all")).Succeeded();
        Assert.Matches(@"\(ppb\) +(rise )?\(ppb\) +once in", run.Output);
        Assert.Contains("level now (ppb)", run.Output);
        Assert.Contains("level now (ppm)", run.Output);
    }

    [Theory]
    [InlineData("replay", "ch4 (ppb)")]
    [InlineData("backtest", "ch4 (ppb)")]
    [InlineData("fit", "level (ppb)")]
    public async Task A_report_has_it_on_the_axes_and_in_the_answer(string command, string axis)
    {
        var page = await PageAsync(command, Gases("ppb"));
        Assert.Contains($"\"y_label\":\"{axis}\"", page);
        Assert.Matches(@"(stand at|to pass) [0-9.,]+ ppb \(", page);
    }

    [Theory]
    [InlineData("replay")]
    [InlineData("fit")]
    public async Task Losses_have_none(string command) =>
        Assert.DoesNotContain("(ppb)", await PageAsync(command, Gases("ppb"), "--preset", "prices"));

    [Theory]
    [InlineData("replay", "csv")]
    [InlineData("replay", "jsonl")]
    [InlineData("fit", "json")]
    public async Task Records_have_none(string command, string format)
    {
        var run = await RunAsync(command, Gases("ppb"), "--value", "ch4", "--format", format);
        Assert.DoesNotContain("ppb", run.Succeeded().Output);
    }

    [Fact]
    public async Task Files_that_disagree_give_none()
    {
        var run = await RunAsync("replay", Gases("ppb"), Gases("ppt", "other.csv"), "--value", "ch4");
        Assert.DoesNotContain("(pp", run.Succeeded().Output);
    }

    [Fact]
    public async Task A_unit_stays_text()
    {
        var path = Gases("<blink>\e[2J");
        Assert.DoesNotContain("<blink>", await PageAsync("replay", path));
        var run = await RunAsync("replay", path, "--value", "ch4");
        Assert.Contains(@"level now (<blink>\x1b[2J)", run.Output);
    }

    [Theory]
    [InlineData("ch4 (ppb)", "ppb", "ch4 (ppb)")]
    [InlineData("ch4_ppb", "ppb", "ch4_ppb")]
    [InlineData("stream", "m", "stream (m)")]
    [InlineData("ratio", "1", "ratio")]
    public void An_axis_names_it_once(string series, string unit, string expected) =>
        Assert.Equal(expected, new Cli.ValueUnit(unit).LabelOfSeries(series));

    private async Task<string> PageAsync(params string[] arguments)
    {
        var page = workspace.PathOf("page.html");
        (await RunAsync([.. arguments, "--value", "ch4", "--report", page])).Succeeded();
        return await File.ReadAllTextAsync(page);
    }

    private string Gases(string unit, string name = "gases.csv")
    {
        static string Row(double noise, int hour) =>
            FormattableString.Invariant(
                $"{Streams.Start.AddHours(hour):s},{2000 + noise + (hour == 1200 ? 50 : 0):F3},{420 - noise:F3}"
            );
        string[] header = [$"# ch4:units: {unit}", "# co2:units: ppm", "time,ch4,co2"];
        return workspace.Write(name, [.. header, .. Streams.Normal(1500).Select(Row)]);
    }
}
