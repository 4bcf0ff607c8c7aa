using System.Diagnostics;
using static StreamEvt.Tests.Workspace;

namespace StreamEvt.Tests;

public sealed class FailureTests : IDisposable
{
    private readonly Workspace workspace = new();

    public void Dispose() => workspace.Dispose();

    [Fact]
    public async Task A_fit_that_runs_out_of_memory_says_what_to_do()
    {
        var path = workspace.Write("large.csv", Enumerable.Range(0, 1_500_000).Select(i => $"{i % 977}").Prepend("x"));
        var host = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        var start = new ProcessStartInfo(
            host,
            [Path.Combine(AppContext.BaseDirectory, "StreamEvt.Cli.dll"), "fit", path]
        )
        {
            RedirectStandardError = true,
            Environment = { ["DOTNET_GCHeapHardLimit"] = "0x4000000" },
        };
        using var process = Process.Start(start) ?? throw new InvalidOperationException();
        var error = await process.StandardError.ReadToEndAsync();
        await process.WaitForExitAsync();
        new Outcome(process.ExitCode, "", error).Failed(1, "not enough memory", "--from");
    }

    [Fact]
    public void The_runtimes_own_words_are_never_shown()
    {
        Action[] faults =
        [
            () => _ = Array.Empty<int>().First(),
            () => _ = new List<int>()[1],
            () => File.ReadAllText(workspace.PathOf("absent/file")),
            () => File.ReadAllText(workspace.Folder),
            () => Task.FromCanceled(new(true)).Wait(),
        ];
        foreach (var error in faults.Select(Assert.ThrowsAny<Exception>))
        {
            Assert.DoesNotContain(error.GetBaseException().Message, Failures.Describe(error), StringComparison.Ordinal);
        }

        var own = Assert.ThrowsAny<ArgumentException>(() => new MonitorSet(MonitorOptions.Raw) { MaxKeys = 0 });
        Assert.Equal(own.Message, Failures.Describe(own));
    }

    [Fact]
    public async Task A_port_that_is_taken_and_a_path_of_the_wrong_kind_are_named()
    {
        await using var receiver = await Receiver.StartAsync();
        (await RunAsync("watch", "--serve", receiver.Url)).Failed(1, "--serve", "another process");
        (await RunAsync("watch", "--output", workspace.Folder)).Failed(1, "this is a folder");
        (await RunAsync("watch", "--state", workspace.Write("file"))).Failed(1, "this is a file");
    }

    [Theory]
    [InlineData("replay", "ep.csv", "type,key,")]
    [InlineData("replay", "ep.JSONL", "{\"type\"")]
    [InlineData("replay", "ep.txt", "ch4_ppb: ")]
    [InlineData("inspect", "file.json", "{")]
    public async Task An_output_holds_what_its_name_says(string command, string name, string start)
    {
        (await RunAsync(command, Paths.Methane, "-o", workspace.PathOf(name))).Succeeded();
        Assert.StartsWith(start, await File.ReadAllTextAsync(workspace.PathOf(name)), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("replay", "--report", "fig.pdf", "fig.html")]
    [InlineData("fit", "--report", "fit.csv", "HTML")]
    [InlineData("replay", "-o", "ep.xlsx", "text, jsonl, csv")]
    [InlineData("backtest", "-o", "page.html", "--report")]
    [InlineData("fit", "-o", "fit.csv", "text, json")]
    public async Task A_name_that_promises_another_format_is_refused(
        string command,
        string flag,
        string name,
        string words
    )
    {
        (await RunAsync(command, Paths.Methane, flag, workspace.PathOf(name))).Failed(2, words);
        Assert.False(File.Exists(workspace.PathOf(name)));
    }

    [Fact]
    public async Task A_report_names_a_file_with_a_comma_whole_and_without_its_folder()
    {
        Directory.CreateDirectory(workspace.PathOf("private, old"));
        var path = workspace.Write("private, old/north, 2024.csv", "value", "1", "2");
        (await RunAsync("replay", path, "--report", workspace.PathOf("page.html"))).Succeeded();
        var page = await File.ReadAllTextAsync(workspace.PathOf("page.html"));
        Assert.Contains("Replay of north, 2024.csv", page, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_replay_that_drops_a_large_share_as_late_fails_and_names_the_cure()
    {
        // A pipe is read once, so disorder that begins late in it cannot be sorted.
        string Rows(int late) =>
            string.Concat(
                Enumerable
                    .Range(0, 12_000)
                    .Concat(Enumerable.Range(11_999 - late, late))
                    .Select(hour => $"{Start.AddHours(hour):O},{hour % 7}\n")
                    .Prepend("time,value\n")
            );
        (await PipeAsync(Rows(late: 6000), "replay", "-", "--preset", "raw")).Failed(
            1,
            "6,000 of 18,000",
            "--lateness"
        );
        (await PipeAsync(Rows(late: 60), "replay", "-", "--preset", "raw")).Succeeded();
    }
}
