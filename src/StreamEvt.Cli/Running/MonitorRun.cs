using System.Net.Sockets;
using System.Runtime.ExceptionServices;
using Microsoft.AspNetCore.Connections;
using StreamEvt.Cli.Reports;

namespace StreamEvt.Cli;

/// <summary>
/// What <c>replay</c> and <c>watch</c> share: an engine's records go to the output and the webhook, and a server shows
/// how it is doing.
/// </summary>
internal sealed class MonitorRun : IEngineView, IDisposable
{
    private static readonly TimeSpan LookAtSinksEvery = TimeSpan.FromSeconds(1);

    private readonly Terminal terminal;
    private readonly Engine engine;
    private readonly SilenceWatch? silence;
    private readonly ServerAddress? address;
    private readonly SinkSet sinks;
    private readonly Report? report;
    private readonly RunStory? liveStory;
    private readonly RunStory? reportStory;
    private readonly IReadOnlyList<string> sources;
    private readonly bool lingers;
    private readonly bool keepsState;
    private readonly SemaphoreSlim turn = new(1);

    /// <summary>The sources are the names of the files, or of the one feed.</summary>
    public MonitorRun(
        Flags flags,
        Terminal terminal,
        Engine engine,
        MonitorFlags monitors,
        IReadOnlyList<string> sources,
        bool isFeed,
        Func<string, ValueUnit>? unitOf = null
    )
    {
        this.terminal = terminal;
        this.engine = engine;
        this.sources = sources;
        silence = flags.Duration("silence") is { } limit ? new(limit) : null;
        address = flags.Text("serve") is { } url ? ParseAddress(url, terminal) : null;
        report = Report.From(flags, terminal);
        lingers = flags.Has("linger");
        keepsState = flags.Has("state") || flags.Has("kafka");
        liveStory = address is null ? null : new(monitors.For, isLive: true, unitOf);
        reportStory = report is null ? null : new(monitors.For, isLive: false, unitOf);

        var live = isFeed || flags.Has("speed") || flags.Has("state");
        RecordOutput OpenOutput() =>
            new(flags, terminal, monitors, string.Join(", ", sources), live, engine.Resumes, unitOf);
        sinks = new(flags, terminal, OpenOutput, isFeed);
    }

    public string? Trouble => sinks.Trouble ?? engine.Trouble;

    public IEnumerable<EngineFigure> Figures =>
        [
            .. engine.Figures,
            .. sinks.Figures,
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
            "backlog",
            "folder",
            "Keeps the records that the webhook has not taken. Default: with the state."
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
        await using var stopping = stop.Register(sinks.Stop);
        sinks.Start();
        var failure = await RunEngineAsync();
        var faults = await sinks.FinishAsync();
        if (sinks.HasLostItsReader)
        {
            return;
        }

        if (failure is null && reportStory is not null)
        {
            report?.Write(Title("Replay of"), reportStory.Tell());
        }

        faults.ForEach(terminal.Fail);
        Conclude(failure);
        if (lingers && server is not null)
        {
            await Task.Delay(Timeout.Infinite, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        if (faults.Count > 0)
        {
            throw new RunException("Not every record was delivered.");
        }
    }

    public void Dispose()
    {
        sinks.Dispose();
        turn.Dispose();
    }

    private static ServerAddress ParseAddress(string text, Terminal terminal)
    {
        var token = terminal.Variables.GetValueOrDefault(ServerAddress.TokenVariable);
        return Flags.Checked(() => MonitorSettings.Named("--serve", () => new ServerAddress(text, token)));
    }

    private string Title(string activity) => Report.Title(activity, sources);

    private async Task<LiveServer?> StartServerAsync()
    {
        if (address is null || liveStory is null)
        {
            return null;
        }

        try
        {
            var server = await LiveServer.StartAsync(address, this, liveStory, Title("Watching"));
            terminal.Note($"Serving on {server.Url}");
            return server;
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            var isTaken = error.InnerException is AddressInUseException;
            var cause = isTaken ? "another process is using it" : "it is not this machine's, or needs more rights";
            throw new RunException($"--serve: cannot listen on {address.EndPoint}, since {cause}.");
        }
    }

    /// <summary>Returns the engine's failure, which must wait until the sinks have taken the records before it.</summary>
    private async Task<Exception?> RunEngineAsync()
    {
        using var ended = new CancellationTokenSource();
        var watchingSilence = silence is null ? Task.CompletedTask : WatchSilenceAsync(silence, ended.Token);
        var watchingSinks = WatchSinksAsync(ended.Token);
        try
        {
            await engine.RunAsync(DeliverAsync, () => sinks.Settle(mayWait: engine.SettlesAside), sinks.Stopping);
            return null;
        }
        catch (Exception error)
        {
            return error;
        }
        finally
        {
            await ended.CancelAsync();
            await Task.WhenAll(watchingSilence, watchingSinks).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private void Conclude(Exception? failure)
    {
        if (failure is OperationCanceledException && sinks.Stopping.IsCancellationRequested)
        {
            var ofState = keepsState ? ", and saved no state past the records that were delivered" : "";
            throw new RunException($"The run ended early{ofState}.");
        }

        if (failure is not null)
        {
            ExceptionDispatchInfo.Throw(failure);
        }

        engine.Conclude();
    }

    /// <summary>The engine and the silence watch both deliver, so they take turns.</summary>
    private async Task DeliverAsync(IReadOnlyList<MonitorRecord> records, CancellationToken cancellation)
    {
        await turn.WaitAsync(cancellation);
        try
        {
            liveStory?.Add(records);
            reportStory?.Add(records);
            await sinks.AddAsync(records, cancellation);
        }
        finally
        {
            turn.Release();
        }
    }

    private async Task WatchSinksAsync(CancellationToken ended)
    {
        using var timer = new PeriodicTimer(LookAtSinksEvery);
        while (await timer.WaitForNextTickAsync(ended))
        {
            sinks.WarnIfBlocked();
        }
    }

    private async Task WatchSilenceAsync(SilenceWatch watch, CancellationToken ended)
    {
        using var timer = new PeriodicTimer(watch.CheckEvery);
        while (await timer.WaitForNextTickAsync(ended))
        {
            // While the engine itself is paused, every sensor would look silent.
            if (engine.Trouble is null && !sinks.HoldsUpTheRun)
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
