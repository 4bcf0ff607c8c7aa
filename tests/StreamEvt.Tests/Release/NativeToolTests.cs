using System.Net;
using StreamEvt.Chaos;
using static StreamEvt.Tests.Workspace;

namespace StreamEvt.Tests;

/// <summary>
/// The native executable holds only the code that its compiler could see to be used. These tests take it through each
/// library that may need more, and hold it to the portable tool.
/// </summary>
public sealed class NativeToolTests : IDisposable
{
    private static readonly string Formats = Path.Combine(Paths.Root, "tests/StreamEvt.Tests/Fixtures/formats");

    private readonly Workspace workspace;

    public NativeToolTests()
    {
        Assert.SkipWhen(ToolProcess.Installed is null, $"{ToolProcess.ToolVariable} names no executable.");
        workspace = new();
    }

    public void Dispose() => workspace.Dispose();

    [Theory]
    [InlineData("replay FILE --tail both --time-zone Europe/Paris")]
    [InlineData("replay FILE --model adaptive-pareto --encoding windows-1250")]
    [InlineData("replay FILE --model gev-ar --block 1d")]
    [InlineData("backtest FILE")]
    [InlineData("fit FILE")]
    [InlineData("inspect FILE")]
    [InlineData("simulate methane --count 100")]
    [InlineData("replay FILE --risk 2")]
    [InlineData("replay FILE --threads 99")]
    [InlineData("replay FILE.absent")]
    public Task A_command_gives_the_same_output_and_messages(string command) =>
        AssertSameAsync([
            .. command.Split(' ').Select(word => word.Replace("FILE", Paths.Methane, StringComparison.Ordinal)),
        ]);

    [Theory]
    [InlineData("replay classic.nc --value packed --emit readings")]
    [InlineData("replay hdf5.nc --value packed --emit readings")]
    [InlineData("replay deflated.nc --value plain --emit readings")]
    [InlineData("inspect ragged-counts.nc")]
    [InlineData("inspect ragged-index.nc")]
    [InlineData("inspect frame.parquet")]
    [InlineData("inspect wide.parquet")]
    public Task A_binary_file_is_read_alike(string command)
    {
        var words = command.Split(' ');
        return AssertSameAsync([words[0], Path.Combine(Formats, words[1]), .. words[2..]]);
    }

    [Fact]
    public async Task A_report_carries_its_scripts()
    {
        using var process = new ToolProcess(["replay", Paths.Methane, "--report", workspace.PathOf("report.html")]);
        await process.SucceedAsync();
        Assert.Contains(
            "plotly.js v",
            await File.ReadAllTextAsync(workspace.PathOf("report.html")),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public async Task Readings_go_through_Kafka_to_the_live_page_and_the_metrics()
    {
        using var cluster = new TestCluster(partitions: 1);
        using var publisher = new ToolProcess([
            "publish",
            Paths.Methane,
            "--kafka",
            cluster.Servers,
            "--topic",
            cluster.Topic,
        ]);
        await publisher.SucceedAsync();
        using var watcher = new ToolProcess([.. cluster.Watch, "--serve", "0", "--checkpoint", "200ms"]);
        await watcher.UntilLoggedAsync("Serving on ");
        await cluster.CaughtUpAsync();
        using var client = Servers.Client(watcher.Error.Split("Serving on ")[1].Split('\n')[0]);
        Assert.Contains("plotly.js v", await client.GetStringAsync("/"), StringComparison.Ordinal);
        Assert.Contains("streamevt_readings_total", await client.GetStringAsync("/metrics"), StringComparison.Ordinal);
        Assert.Equal(HttpStatusCode.OK, (await client.GetAsync("/api/keys")).StatusCode);
        watcher.Signal("TERM");
        await watcher.SucceedAsync();
        Assert.NotEmpty(cluster.Read(cluster.Alerts));
    }

    private static async Task AssertSameAsync(params string[] arguments)
    {
        using var process = new ToolProcess(arguments);
        var expected = await RunAsync(arguments);
        var code = await process.ExitAsync();
        Assert.Equal(expected.Error, process.Error);
        Assert.Equal(expected.Output, process.Output);
        Assert.Equal(expected.Code, code);
    }
}
