using StreamEvt.Chaos;
using StreamEvt.Files;
using static StreamEvt.Tests.Workspace;

namespace StreamEvt.Tests;

public sealed class StateDirectoryTests : IDisposable
{
    private readonly Workspace workspace = new();

    private string State => workspace.PathOf("state");

    public void Dispose() => workspace.Dispose();

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_file_that_is_replayed_again_or_has_grown_teaches_no_reading_twice(bool timed)
    {
        string[] lines =
        [
            timed ? "time,value" : "value",
            .. Normal(3000).Select((value, i) => timed ? $"{Start.AddHours(i / 3):O},{value}" : $"{value}"),
        ];
        async Task<Outcome> ReplayAsync(int count, string state) =>
            (
                await RunAsync(
                    "replay",
                    workspace.Write($"{count}.csv", lines[..count]),
                    "--state",
                    state,
                    "--risk",
                    "0.02",
                    "--emit",
                    "readings,alerts",
                    "--format",
                    "jsonl"
                )
            ).Succeeded();

        Outcome[] runs =
        [
            await ReplayAsync(1502, State),
            await ReplayAsync(1502, State),
            await ReplayAsync(700, State),
            await ReplayAsync(3001, State),
        ];
        var unbroken = await ReplayAsync(3001, workspace.PathOf("other"));
        var summary = runs[^1]
            .Lines[^1]
            .Replace($"\"skipped\":{1501 + 699 + 1501}", "\"skipped\":0", StringComparison.Ordinal);
        Assert.Equal(unbroken.Lines, runs.SelectMany(run => run.Lines[..^1]).Append(summary));
    }

    [Fact]
    public async Task A_half_written_last_line_waits_and_the_output_file_is_added_to()
    {
        var (path, output) = (workspace.PathOf("log.csv"), workspace.PathOf("out.jsonl"));
        foreach (var more in new[] { "time,value\n2024-01-01,1987\n2024-01-02,19", "88\n2024-01-03,1989" })
        {
            await File.AppendAllTextAsync(path, more);
            (
                await RunAsync(
                    "replay",
                    path,
                    "--state",
                    State,
                    "--emit",
                    "readings",
                    "--format",
                    "jsonl",
                    "--output",
                    output
                )
            ).Succeeded();
        }

        Assert.Equal(
            [1987, 1988, 1989],
            new Outcome(0, await File.ReadAllTextAsync(output), "")
                .Records("reading")
                .Select(record => record.Number("value"))
        );
    }

    [Fact]
    public async Task A_second_writer_other_settings_and_damage_are_refused_and_the_state_is_kept()
    {
        string[] replay = ["replay", Paths.Methane, "--state", State];
        (await RunAsync(replay)).Succeeded();
        using (new StateDirectory(State))
        {
            (await RunAsync(replay)).Failed(1, "in use");
        }

        (await RunAsync([.. replay, "--preset", "raw"])).Failed(1, "monitors.state", "does not fit");

        var file = Path.Combine(State, "monitors.state");
        var cut = (await File.ReadAllBytesAsync(file))[..^40];
        await File.WriteAllBytesAsync(file, cut);
        (await RunAsync(replay)).Failed(1, "damaged");
        Assert.Equal(cut, await File.ReadAllBytesAsync(file));
    }

    [Theory]
    [InlineData("TERM")]
    [InlineData("TERM INT TERM")]
    [InlineData("KILL")]
    [Trait("Category", "Long")]
    public async Task A_signal_to_a_live_run_loses_nothing(string signal)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "It sends POSIX signals.");
        string[] flags = ["--state", State, "--emit", "readings", "--format", "jsonl"];
        using var process = new ToolProcess(["watch", .. flags, "--checkpoint", signal == "KILL" ? "50ms" : "1h"]);
        await process.Input.WriteAsync("time,value\n2024-01-01,1\n2024-01-02,2\n");
        await process.Input.FlushAsync();
        await Wait.UntilAsync("two readings", () =>
            process.Output.Count('\n') == 2 && (signal != "KILL" || File.Exists(Path.Combine(State, "monitors.state")))
        );
        process.Signal(signal.Split(' '));
        Assert.Equal(signal != "KILL", await process.ExitAsync() == 0);
        var resumed = await PipeAsync("time,value\n2024-01-02,2\n2024-01-03,3\n", ["watch", .. flags]);
        Assert.Equal(3, resumed.Records("reading").Single().Number("index"));
    }

    [Fact]
    public void A_restored_set_can_be_written_whole_to_another_folder()
    {
        using var first = new Workspace();
        using var second = new Workspace();
        var monitors = new MonitorSet(MonitorOptions.Sensor);
        monitors.Observe(Normal(300).Hourly(), _ => { });
        using var original = new StateDirectory(first.Folder);
        original.Write(monitors.TakeCheckpoint());
        using var copy = new StateDirectory(second.Folder);
        copy.WriteAll(monitors);
        Assert.Equal(StateDirectory.ReadSnapshots(first.Folder)["k"], StateDirectory.ReadSnapshots(second.Folder)["k"]);
    }
}
