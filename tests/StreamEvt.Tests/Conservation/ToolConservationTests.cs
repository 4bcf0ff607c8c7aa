using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using StreamEvt.Json;

namespace StreamEvt.Tests;

/// <summary>
/// What came in is what the summaries and the count of refused readings show, and every alert of a run whose state was
/// saved reaches the webhook in the end.
/// </summary>
[Trait("Category", "Long")]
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

    /// <summary>Unlike a pipe, a broker and the journal also give again what a failed run had taken.</summary>
    [Theory]
    [InlineData(5, true)]
    [InlineData(6, false)]
    public async Task Every_mqtt_message_is_accounted_for(int seed, bool timed)
    {
        using var broker = new Mosquitto();
        await broker.StartAsync();
        await using var receiver = await Receiver.StartAsync();
        var random = new SeededRandom(seed);
        var readings = RoughFeed.Draw(random, Runs * RowsARun, timed);
        Mishap[] mishaps = [.. Enum.GetValues<Mishap>().OrderBy(_ => random.Below(1000)), Mishap.None];
        string[] flags = [.. "--checkpoint 1h --max-keys 3 --preset raw --risk 0.05 --lateness 10min".Split(' ')];
        string[] watch =
        [
            "watch",
            "--mqtt",
            broker.Address,
            "--topic",
            "feed",
            "--state",
            State,
            "--serve",
            "0",
            .. flags,
        ];
        var cameIn = 0L;
        foreach (var (mishap, part) in mishaps.Zip(readings.Chunk(RowsARun)))
        {
            receiver.Status = mishap == Mishap.WebhookFails ? 404 : 200;
            Action? beforeWrite =
                mishap == Mishap.OutputFails ? () => throw new IOException("The output has failed.") : null;
            using var run = new PipedRun([.. watch, "--webhook", receiver.Url], beforeWrite);
            using var client = await run.ClientAsync();
            await run.UntilAsync(soFar => soFar.Error.Contains("Subscribed"));
            await broker.PublishAsync("feed", part.Select(RoughFeed.Message));
            if (mishap == Mishap.Stop)
            {
                await broker.RestartAsync();
            }

            cameIn += part.Length;
            await UntilCountedAsync(client, cameIn);
            using var obstacle = mishap == Mishap.CheckpointFails ? new Obstacle(State) : null;
            var outcome = await run.StopAsync();
            Assert.Equal(mishap is Mishap.OutputFails or Mishap.CheckpointFails ? 1 : 0, outcome.Code);
        }

        var unbroken = new MonitorSet(MonitorOptions.Raw.At(0.05) with { Lateness = TimeSpan.FromMinutes(10) })
        {
            MaxKeys = 3,
        };
        var records = new List<MonitorRecord>();
        var json = new ReadingJson(new());
        foreach (var message in readings.Select(RoughFeed.Message))
        {
            unbroken.Observe(json.Read(Encoding.UTF8.GetBytes(message), [], null, out _), records.Add);
        }

        Assert.NotEmpty(receiver.Alerts);
        Assert.Equal(records.OfType<Alert>().Json(), receiver.Alerts.Distinct());
    }

    /// <summary>The metrics must account for every reading too.</summary>
    internal static Task UntilCountedAsync(HttpClient client, long count)
    {
        long Sum(string metrics) => Counts().Matches(metrics).Sum(match => long.Parse(match.Groups[1].Value, null));
        return Servers.UntilAsync(async () => Sum(await client.GetStringAsync("/metrics")) == count);
    }

    [GeneratedRegex(@"Refused ([\d,]+) of")]
    private static partial Regex Refused();

    [GeneratedRegex(
        @"^streamevt_(?:(?:readings|missing|rejected|late|skipped|refused)_total|waiting)\b\S* (\d+)",
        RegexOptions.Multiline
    )]
    private static partial Regex Counts();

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
            using var client = await run.ClientAsync();
            await UntilCountedAsync(client, cameInBefore + piped.Length - 1);
            return await run.StopAsync();
        }

        var outcome = await run.EndInputAsync();
        obstacle?.Dispose();
        return outcome;
    }
}
