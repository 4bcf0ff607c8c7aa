using StreamEvt.Cli.Reports;

namespace StreamEvt.Cli;

/// <summary>
/// What <c>replay</c> and <c>watch</c> share: an engine's records go to the output and the webhook, and a server shows
/// how it is doing.
/// </summary>
internal sealed class MonitorRun : IEngineView, IDisposable
{
    private readonly Terminal terminal;
    private readonly Engine engine;
    private readonly Webhook? webhook;
    private readonly SilenceWatch? silence;
    private readonly ServerAddress? address;
    private readonly RecordOutput output;
    private readonly Report? report;
    private readonly RunStory? liveStory;
    private readonly RunStory? reportStory;
    private readonly string source;
    private readonly bool lingers;
    private readonly SemaphoreSlim turn = new(1);

    public MonitorRun(Flags flags, Terminal terminal, Engine engine, MonitorFlags monitors, string source, bool live)
    {
        this.terminal = terminal;
        this.engine = engine;
        this.source = source;
        webhook = Webhook.From(flags, terminal);
        silence = flags.Duration("silence") is { } limit ? new(limit) : null;
        address = flags.Text("serve") is { } url ? ParseAddress(url, terminal) : null;
        report = Report.From(flags, terminal);
        lingers = flags.Has("linger");
        liveStory = address is null ? null : new(monitors.For, isLive: true);
        reportStory = report is null ? null : new(monitors.For, isLive: false);
        output = new(flags, terminal, monitors, source, live, append: engine.Resumes);
    }

    public string? Trouble => webhook is { IsStalled: true } ? "waiting for the webhook" : engine.Trouble;

    public IEnumerable<EngineFigure> Figures =>
        [
            .. engine.Figures,
            new("webhook_failures_total", "Posts that the webhook did not take.", webhook?.Failures ?? 0),
            new("silent_keys", "Series that have fallen silent.", silence?.Silent ?? 0),
        ];

    public static void AddFlags(Subcommand command)
    {
        MonitorFlags.Add(command);
        RecordOutput.AddFlags(command);
        command.AddFlag("config", "file", "A JSON file of flags, and of settings for keys that match a pattern.");
        command.AddFlag(
            "state",
            "folder",
            "Goes on from the state in this folder, and saves it there. With --kafka it only seeds new keys."
        );
        command.AddFlag("checkpoint", "10s", "How often state is saved.");
        command.AddFlag(
            "expire",
            "30d",
            "Forgets a key that is idle for this long, by the readings' times. Default: never."
        );
        command.AddFlag(
            "max-keys",
            "count",
            "The most keys that are watched; on Kafka, for each partition. Default: 1000000."
        );
        command.AddFlag(
            "threads",
            "count",
            "How many threads share the keys of a file. Default: half the processors, at most 8."
        );
        command.AddFlag(
            "silence",
            "10min",
            "Gives a notice when nothing arrives from a key for this long, by the clock."
        );
        command.AddFlag(
            "webhook",
            "url",
            "Posts each alert and notice as JSON. ${NAME} stands for an environment variable."
        );
        command.AddFlag(
            "serve",
            "port|url",
            "Serves a live page, metrics and health routes. A bare port is on loopback."
        );
        command.AddSwitch("linger", "With --serve: goes on serving after the input ends, until Ctrl-C.");
        Report.AddFlag(command);
    }

    /// <summary>The kinds of record that the sinks need, besides those that are written out.</summary>
    public static Emit Needs(Flags flags) =>
        (flags.Has("webhook") ? Emit.Alerts : Emit.None)
        | (flags.Has("serve") ? RunStory.Needs(isLive: true) : Emit.None)
        | (flags.Has("report") ? RunStory.Needs(isLive: false) : Emit.None);

    public void Inspect(Action<MonitorSet> look) => engine.Inspect(look);

    public async Task RunAsync(CancellationToken stop)
    {
        terminal.StopsGently = true;
        await using var server = await StartServerAsync();
        using var ended = new CancellationTokenSource();
        var watching = silence is null ? Task.CompletedTask : WatchSilenceAsync(silence, ended.Token);
        try
        {
            await engine.RunAsync(DeliverAsync, output.Settle, stop);
            if (reportStory is not null)
            {
                report?.Write(Title("Replay of"), reportStory.Tell());
            }

            if (lingers && server is not null)
            {
                await Task.Delay(Timeout.Infinite, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            throw new RunException(
                "Stopped while the webhook was not answering. "
                    + "Records since the last checkpoint were not delivered, and a resumed run gives them again."
            );
        }
        finally
        {
            await ended.CancelAsync();
            await watching.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    public void Dispose()
    {
        output.Dispose();
        webhook?.Dispose();
        turn.Dispose();
    }

    private static ServerAddress ParseAddress(string text, Terminal terminal)
    {
        var token = terminal.Variables.GetValueOrDefault(ServerAddress.TokenVariable);
        return Flags.Checked(() => MonitorSettings.Named("--serve", () => new ServerAddress(text, token)));
    }

    private string Title(string activity) => Report.Title(activity, source.Split(", "));

    private async Task<LiveServer?> StartServerAsync()
    {
        if (address is null || liveStory is null)
        {
            return null;
        }

        var server = await LiveServer.StartAsync(address, this, liveStory, Title("Watching"));
        terminal.Note($"Serving on {server.Url}");
        return server;
    }

    /// <summary>The engine and the silence watch both deliver, so they take turns.</summary>
    private async Task DeliverAsync(IReadOnlyList<MonitorRecord> records, CancellationToken cancellation)
    {
        await turn.WaitAsync(cancellation);
        try
        {
            output.Write(records);
            liveStory?.Add(records);
            reportStory?.Add(records);
            if (webhook is null)
            {
                return;
            }

            foreach (var record in records.Where(Webhook.Wants))
            {
                await webhook.PostAsync(record, cancellation);
            }
        }
        finally
        {
            turn.Release();
        }
    }

    private async Task WatchSilenceAsync(SilenceWatch watch, CancellationToken ended)
    {
        using var timer = new PeriodicTimer(watch.CheckEvery);
        while (await timer.WaitForNextTickAsync(ended))
        {
            // While the engine itself is paused, every sensor would look silent.
            if (Trouble is null)
            {
                await DeliverAsync(watch.Check(engine.Inspect), ended);
            }
            else
            {
                watch.Forget();
            }
        }
    }
}
