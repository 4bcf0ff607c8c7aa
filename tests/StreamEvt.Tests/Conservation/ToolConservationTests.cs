using System.Globalization;
using System.Text.RegularExpressions;

namespace StreamEvt.Tests;

/// <summary>
/// What came in is what the summaries and the count of refused readings show, and every alert of a run whose state was
/// saved reaches the webhook in the end.
/// </summary>
public sealed partial class ToolConservationTests : IDisposable
{
    private const int Runs = 6;
    private const int RowsARun = 600;

    private static readonly string[] Fates = ["readings", "missing", "rejected", "late", "skipped", "waiting"];

    private readonly Workspace workspace = new();

    private enum Mishap
    {
        None,
        Stop,
        WebhookFails,
        OutputFails,
        CheckpointFails,
    }

    private string State => workspace.PathOf("state");

    public void Dispose() => workspace.Dispose();

    [Theory]
    [InlineData(1, true, true)]
    [InlineData(2, true, false)]
    [InlineData(3, false, true)]
    [InlineData(4, false, false)]
    public async Task Every_reading_is_accounted_for(int seed, bool piped, bool timed)
    {
        await using var receiver = await Receiver.StartAsync();
        var random = new SeededRandom(seed);
        var header = timed ? "time,key,value" : "key,value";
        var rows = RoughFeed.Draw(random, Runs * RowsARun, timed).Select(RoughFeed.Row).ToArray();
        Mishap[] mishaps = [.. Enum.GetValues<Mishap>().OrderBy(_ => random.Below(1000)), Mishap.None];
        string[] flags =
        [
            "--state",
            State,
            "--checkpoint",
            "1h",
            "--max-keys",
            "3",
            "--preset",
            "raw",
            "--risk",
            "0.05",
        ];
        var cameIn = 0L;
        var refused = 0L;
        var alerts = new HashSet<string>();
        foreach (var (run, mishap) in mishaps.Index())
        {
            // A pipe gives new rows, and a file gives all so far.
            string[] lines = [header, .. rows[(piped ? run * RowsARun : 0)..((run + 1) * RowsARun)]];
            string[] source = piped ? ["watch", "--serve", "0"] : ["replay", workspace.Write("feed.csv", lines)];
            string[] sink = mishap == Mishap.OutputFails ? [] : ["--webhook", receiver.Url];
            string[] order = timed ? ["--lateness", "10min"] : [];
            receiver.Status = mishap == Mishap.WebhookFails ? 404 : 200;
            var outcome = await RunAsync([.. source, .. flags, .. sink, .. order], piped ? lines : [], mishap, cameIn);
            if (mishap is Mishap.OutputFails or Mishap.CheckpointFails)
            {
                outcome.Failed(1, mishap == Mishap.OutputFails ? "saved no state" : "state was not saved");
                continue;
            }

            cameIn += lines.Length - 1;
            refused += long.Parse(Refused().Match(outcome.Error).Groups[1].Value, NumberStyles.Number, null);
            Assert.Equal(
                cameIn,
                refused + outcome.Records("summary").Sum(summary => Fates.Sum(fate => summary.Number(fate)))
            );
            alerts.UnionWith(outcome.Records("alert").Select(alert => alert.GetRawText()));
        }

        Assert.NotEmpty(alerts);
        Assert.Subset(receiver.Alerts.ToHashSet(), alerts);
    }

    [GeneratedRegex(@"Refused ([\d,]+) of")]
    private static partial Regex Refused();

    [GeneratedRegex(
        @"^streamevt_(?:(?:readings|missing|rejected|late|skipped|refused)_total|waiting)\b\S* (\d+)",
        RegexOptions.Multiline
    )]
    private static partial Regex Counts();

    /// <summary>The metrics must account for every reading too.</summary>
    private static async Task UntilCountedAsync(PipedRun run, long count)
    {
        using var client = await run.ClientAsync();
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        long Sum(string metrics) => Counts().Matches(metrics).Sum(match => long.Parse(match.Groups[1].Value, null));
        while (Sum(await client.GetStringAsync("/metrics", patience.Token)) != count)
        {
            await Task.Delay(20, patience.Token);
        }
    }

    private async Task<Outcome> RunAsync(string[] arguments, string[] piped, Mishap mishap, long cameInBefore)
    {
        // The summaries are written before the last checkpoint.
        Obstacle? obstacle = null;
        Action? beforeWrite = mishap switch
        {
            Mishap.OutputFails => () => throw new IOException("The output has failed."),
            Mishap.CheckpointFails => () => obstacle ??= new(State),
            _ => null,
        };
        using var run = new PipedRun(arguments, beforeWrite);
        await run.FeedAsync(piped);
        if (mishap == Mishap.Stop && piped.Length > 0)
        {
            await UntilCountedAsync(run, cameInBefore + piped.Length - 1);
            return await run.StopAsync();
        }

        var outcome = await run.EndInputAsync();
        obstacle?.Dispose();
        return outcome;
    }
}
