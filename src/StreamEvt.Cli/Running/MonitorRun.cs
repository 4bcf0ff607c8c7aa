using System.Net.Sockets;
using System.Runtime.ExceptionServices;
using Microsoft.AspNetCore.Connections;
using StreamEvt.Cli.Reports;

namespace StreamEvt.Cli;

/// <summary>
/// What <c>replay</c> and <c>watch</c> share: an engine's records go to the sinks that flags ask for, and a server shows
/// how it is doing.
/// </summary>
internal sealed class MonitorRun : IDisposable
{
    private readonly Terminal terminal;
    private readonly Engine engine;
    private readonly ServerAddress? address;
    private readonly List<RecordSink> sinks = [];
    private readonly OutputSink output;
    private readonly MonitorRunner runner;
    private readonly Report? report;
    private readonly RunStory? liveStory;
    private readonly RunStory? reportStory;
    private readonly IReadOnlyList<string> sources;
    private readonly bool lingers;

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
        var silence = flags.Duration("silence");
        address = flags.Text("serve") is { } url ? ParseAddress(url, terminal) : null;
        report = Report.From(flags, terminal);
        lingers = flags.Has("linger");
        liveStory = address is null ? null : new(monitors.For, isLive: true, unitOf);
        reportStory = report is null ? null : new(monitors.For, isLive: false, unitOf);

        var live = isFeed || flags.Has("speed") || flags.Has("state");
        var hasOthers = RemoteSinks.AreAskedFor(flags) || flags.Has("kafka");
        try
        {
            sinks.AddRange(new[] { liveStory, reportStory }.OfType<RunStory>().Select(story => new StorySink(story)));
            sinks.AddRange(RemoteSinks.Open(flags, terminal, monitors.General.Emit));

            // It comes last, so that a fault in another flag leaves the output file as it is.
            var records = new RecordOutput(
                flags,
                terminal,
                monitors,
                string.Join(", ", sources),
                live,
                engine.Resumes,
                unitOf
            );
            output = new(records, terminal, isExpendable: isFeed && hasOthers);
            sinks.Add(output);
        }
        catch
        {
            sinks.ForEach(sink => sink.Dispose());
            throw;
        }

        runner = new(engine, sinks)
        {
            Silence = silence,
            IsLive = isFeed,
            Patience = terminal.Patience,
        };
    }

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
        RemoteSinks.AddFlags(command);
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
        (RemoteSinks.AreAskedFor(flags) ? Emit.Alerts : Emit.None)
        | (flags.Has("serve") ? RunStory.Needs(isLive: true) : Emit.None)
        | (flags.Has("report") ? RunStory.Needs(isLive: false) : Emit.None);

    /// <summary>The kinds of record that only the report's charts need.</summary>
    public static Emit MayThin(Flags flags, Emit written) =>
        flags.Has("report") && !flags.Has("serve") ? (Emit.Readings | Emit.Estimates) & ~written : Emit.None;

    public async Task RunAsync(CancellationToken stop)
    {
        terminal.StopsGently = true;
        if (engine.Resumes && (liveStory ?? reportStory) is not null)
        {
            engine.Inspect(ShowOpenEpisodes);
        }

        await using var server = await StartServerAsync();
        var (failure, faults) = await runner.RunAsync(stop);
        if (output.HasLostItsReader)
        {
            return;
        }

        if (failure is null && reportStory is not null)
        {
            report?.Write(Title(engine.Resumes ? "Since the saved state: replay of" : "Replay of"), reportStory.Tell());
        }

        Conclude(failure, faults);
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
        sinks.ForEach(sink => sink.Dispose());
        runner.Dispose();
    }

    private static ServerAddress ParseAddress(string text, Terminal terminal)
    {
        var token = terminal.Variables.GetValueOrDefault(ServerAddress.TokenVariable);
        return Flags.Checked(() => SettingText.Named("--serve", () => new ServerAddress(text, token)));
    }

    /// <summary>An episode that an earlier run opened gives no alert in this one, and a page without it would be an all-clear.</summary>
    private void ShowOpenEpisodes(MonitorSet monitors)
    {
        MonitorRecord[] open = [.. monitors.GetOpenEpisodes().Select(alert => alert with { Event = AlertEvent.Open })];
        liveStory?.Add(open);
        reportStory?.Add(open);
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
            var server = await LiveServer.StartAsync(address, runner, liveStory, Title("Watching"));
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

    private void Conclude(Exception? failure, IEnumerable<string> faults)
    {
        foreach (var fault in faults)
        {
            terminal.Fail(fault);
        }

        if (failure is not null)
        {
            ExceptionDispatchInfo.Throw(failure);
        }

        engine.Conclude();
    }
}
