using StreamEvt.Chaos;
using StreamEvt.Files;
using static StreamEvt.Tests.Workspace;

namespace StreamEvt.Tests;

/// <summary>Logs that grow, and are sorted, saved anew, trimmed or rotated.</summary>
public sealed class GrowingLogTests : IDisposable
{
    private readonly Workspace workspace = new();

    private string State => workspace.PathOf("state");

    private string Log => workspace.PathOf("log.csv");

    public void Dispose() => workspace.Dispose();

    [Theory]
    [InlineData(500_000, 12, 0)]
    [InlineData(500_000, 12, 40)]
    [InlineData(1000, 1, 40)]
    [InlineData(1000, 3, 40)]
    public async Task Wild_times_that_are_sorted_to_the_end_are_learnt_once(int wild, int count, int soundAtFirst)
    {
        foreach (var sound in new[] { soundAtFirst, 60, 60, 62, 90 })
        {
            Replace([.. Rows(0, 150), .. Rows(wild, count), .. Rows(150, sound)]);
            var run = await RunAsync("replay", Log, "--state", State, "--format", "jsonl");
            Assert.Equal(150 + count + sound, Counts(run).Readings);
        }
    }

    [Theory]
    [InlineData(true, 0, 80)]
    [InlineData(false, 0, 80)]
    [InlineData(true, 50, 30)]
    [InlineData(true, 79, 1)]
    public async Task A_log_that_is_replaced_by_its_own_rows_and_more_is_learnt_once(
        bool isTimed,
        int from,
        int skipped
    )
    {
        var run = await FollowAsync(Rows(0, 80, isTimed), Rows(from, 95 - from, isTimed), 95);
        Assert.Equal((95, skipped), Counts(run));
    }

    [Fact]
    public async Task A_new_file_that_goes_on_at_the_same_time_loses_nothing()
    {
        var run = await FollowAsync(Rows(0, 80), [$"{Start.AddMinutes(79):s},7", .. Rows(80, 5)], 86);
        Assert.Equal((86, 0), Counts(run));
    }

    [Fact]
    public async Task A_trim_without_times_is_not_learnt_again_in_silence() =>
        (await FollowAsync(Rows(0, 80, false), Rows(50, 40, false), 120)).Failed(0, "learnt again");

    [Fact]
    public async Task The_state_is_saved_when_a_log_is_emptied()
    {
        Replace(Rows(0, 80));
        await using var run = Follow("--state", State, "--checkpoint", "1h");
        await UntilReadingAsync(run, 80);
        await File.WriteAllTextAsync(Log, "");
        await Wait.UntilAsync("a checkpoint", () =>
            Record.Exception(() => StateDirectory.ReadSnapshots(State)) is null
        );
        var monitor = new SeriesMonitor(MonitorOptions.Raw);
        monitor.Restore(StateDirectory.ReadSnapshots(State).Values.Single());
        Assert.Equal(80, monitor.GetSummary().Readings);
    }

    [Fact]
    public async Task Rows_before_the_state_are_not_said_to_be_known()
    {
        Replace(Rows(100, 20));
        await RunAsync("replay", Log, "--state", State);
        Replace(Rows(0, 20));
        (await RunAsync("replay", Log, "--state", State)).Failed(0, "Skipped 20 of 20 readings as no later than");
    }

    [Theory]
    [InlineData(1, false, "")]
    [InlineData(2, false, "log.csv.2")]
    [InlineData(1, true, "log.csv.1")]
    public void Rows_that_a_rotation_takes_away_unread_are_named(int rotations, bool isCopied, string missed)
    {
        var warnings = new List<string>();
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        Replace(Rows(0, 20));
        using var batches = FileFollower.Follow(Log, null, warnings.Add, patience.Token).GetEnumerator();
        Assert.True(batches.MoveNext());
        File.AppendAllLines(Log, Rows(20, 5));
        for (var rotation = 1; rotation <= rotations; rotation++)
        {
            Action<string, string> rotate = isCopied ? File.Copy : File.Move;
            rotate(Log, $"{Log}.{rotation}");
            File.WriteAllLines(Log, ["time,x", .. Rows(100 * rotation, 20)]);
        }

        while (batches.Current.Span[^1].Time < Start.AddMinutes(100))
        {
            Assert.True(batches.MoveNext());
        }

        Assert.Equal(missed, string.Concat(warnings.Select(warning => warning.Split(' ')[^3])));
    }

    private static string[] Rows(int first, int count, bool isTimed = true) =>
        [
            .. Enumerable
                .Range(first, count)
                .Select(i => isTimed ? $"{Start.AddMinutes(i):s},{i * 37 % 89}" : $"{i * 37 % 89}"),
        ];

    private static Task UntilReadingAsync(LiveRun run, int count) =>
        run.UntilAsync(soFar => soFar.Records("reading").Length >= count);

    private static (double Readings, double Skipped) Counts(Outcome run)
    {
        var summary = run.Succeeded().Records("summary").Single();
        return (summary.Number("readings"), summary.Number("skipped"));
    }

    private void Replace(string[] rows) =>
        File.Move(workspace.Write("new", [rows[0].Contains(',') ? "time,x" : "x", .. rows]), Log, overwrite: true);

    private LiveRun Follow(params string[] flags) =>
        new(workspace, ["watch", "--follow", Log, "--preset", "raw", "--emit", "readings", .. flags]);

    private async Task<Outcome> FollowAsync(string[] first, string[] second, int readings)
    {
        Replace(first);
        var run = Follow();
        await using (run)
        {
            await UntilReadingAsync(run, first.Length);
            Replace(second);
            await UntilReadingAsync(run, readings);
        }

        return run.SoFar;
    }
}
