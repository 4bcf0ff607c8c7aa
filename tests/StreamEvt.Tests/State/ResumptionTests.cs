using static StreamEvt.Tests.Workspace;

namespace StreamEvt.Tests;

public sealed class ResumptionTests : IDisposable
{
    private readonly Workspace workspace = new();

    private string[] Flags => ["--state", workspace.PathOf("state"), "--format", "jsonl", "--preset", "raw"];

    public void Dispose() => workspace.Dispose();

    [Theory]
    [InlineData("watch")]
    [InlineData("replay")]
    public async Task A_pipe_is_never_a_replay_by_position(string command)
    {
        await PipeAsync(Untimed(3000), [command, "-", .. Flags]);
        Assert.Equal((5000, 0), Counts(await PipeAsync(Untimed(2000), [command, "-", .. Flags])));
    }

    [Fact]
    public async Task What_a_file_skips_is_announced_and_a_pipe_after_it_skips_nothing()
    {
        await RunAsync(["replay", workspace.Write("long.csv", Untimed(300).Trim()), .. Flags]);
        var again = await RunAsync(["replay", workspace.Write("short.csv", Untimed(300).Split('\n')[..101]), .. Flags]);
        again.Failed(0, "300 readings without times", "Skipped 100 of 100 readings");
        Assert.Equal((350, 100), Counts(await PipeAsync(Untimed(50), ["watch", .. Flags])));
    }

    [Theory]
    [InlineData(true, true)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    [InlineData(false, false)]
    public async Task A_followed_file_without_times_loses_nothing_to_a_rotation(bool isWhileUp, bool isMoved)
    {
        var path = workspace.Write("log.csv", Untimed(300).Trim());
        async Task RotateAsync()
        {
            if (isMoved)
            {
                File.Move(path, $"{path}.1");
            }

            await File.WriteAllTextAsync(path, Untimed(40));
        }

        await using (var run = Follow(path))
        {
            await UntilReadingAsync(run, 300);
            if (isWhileUp)
            {
                await RotateAsync();
                await UntilReadingAsync(run, 340);
            }
        }

        if (!isWhileUp)
        {
            await RotateAsync();
        }

        await File.AppendAllTextAsync(path, "1\n2\n3\n");
        var again = Follow(path);
        await using (again)
        {
            await UntilReadingAsync(again, 343);
        }

        Assert.Equal((343, isWhileUp ? 40 : 0), Counts(again.SoFar));
    }

    [Fact]
    public async Task A_pipe_is_known_by_its_times_only_if_it_has_some()
    {
        await PipeAsync("time,value\n2024-01-01,1\n2024-01-02,2\n", ["watch", .. Flags]);
        var timed = await PipeAsync("time,value\n2024-01-02,2\n2024-01-03,3\n", ["watch", .. Flags]);
        timed.Failed(0, "Skipped 1 of 2 readings");
        Assert.Equal((8, 1), Counts(await PipeAsync(Untimed(5), ["watch", .. Flags])));
    }

    [Fact]
    public async Task A_live_run_goes_on_through_a_failed_checkpoint_and_the_next_makes_up_for_it()
    {
        using (
            var run = new PipedRun([
                "watch",
                "--state",
                Flags[1],
                "--preset",
                "raw",
                "--checkpoint",
                "10ms",
                "--serve",
                "0",
            ])
        )
        {
            using var client = await run.ClientAsync();
            using (new Obstacle(Flags[1]))
            {
                await run.FeedAsync(["key,value", "a,1"]);
                await run.UntilAsync(soFar => soFar.Error.Contains("was not saved"));
                Assert.Contains(
                    "checkpoint_failures_total 1",
                    await client.GetStringAsync("/metrics"),
                    StringComparison.Ordinal
                );
            }

            await run.FeedAsync(["b,2"]);
            (await run.EndInputAsync()).Succeeded();
        }

        Assert.Equal(["a", "b"], Files.StateDirectory.ReadSnapshots(Flags[1]).Keys.Order());
    }

    private static Task UntilReadingAsync(LiveRun run, int count) =>
        run.UntilAsync(soFar => soFar.Records("reading").Any(record => record.Number("index") == count));

    private LiveRun Follow(string path) =>
        new(workspace, ["watch", "--follow", path, "--state", Flags[1], "--preset", "raw", "--emit", "readings"]);

    private static string Untimed(int count) => $"value\n{string.Join('\n', Normal(count, seed: count))}\n";

    private static (double Readings, double Skipped) Counts(Outcome run)
    {
        var summary = run.Succeeded().Records("summary").Single();
        return (summary.Number("readings"), summary.Number("skipped"));
    }
}
