namespace StreamEvt.Hosting;

/// <summary>
/// One run: an engine's records go to each sink, and its state is saved only past records that they have made safe.
/// The hosted service and the command-line tool both run on it. The caller disposes of the engine and the sinks.
/// </summary>
/// <param name="engine">The source, the monitors and their state.</param>
/// <param name="sinks">They take each batch in this order.</param>
public sealed class MonitorRunner(Engine engine, IReadOnlyList<RecordSink> sinks) : IDisposable
{
    /// <summary>The name of the meter whose instruments are <c>streamevt.*</c>.</summary>
    public const string MeterName = "StreamEvt";

    private static readonly TimeSpan FirstRepeatAfter = TimeSpan.FromSeconds(1);

    private readonly SemaphoreSlim turn = new(1);
    private readonly CancellationTokenSource stopping = new();
    private readonly CancellationTokenSource giveUp = new();
    private SilenceWatch? silence;
    private Exception? watchFailure;

    /// <summary>A notice is given when nothing arrives from a key for this long, by the clock; null for never.</summary>
    public TimeSpan? Silence { get; init; }

    /// <summary>Whether the readings are live, as they are by default, so that no sink may keep them from another.</summary>
    public bool IsLive { get; init; } = true;

    /// <summary>How long a run that is ending waits for a sink that takes nothing; by default 10 seconds.</summary>
    public TimeSpan Patience { get; init; } = TimeSpan.FromSeconds(10);

    /// <summary>Why the run is not ready, or null. Any thread may ask.</summary>
    public string? Trouble =>
        sinks.Select(sink => sink.Trouble).FirstOrDefault(trouble => trouble is not null) ?? engine.Trouble;

    /// <inheritdoc cref="Engine.Inspect"/>
    public void Inspect(Action<MonitorSet> look) => engine.Inspect(look);

    /// <summary>Adds the run's instruments to a meter. They are all observed, so they cost nothing between collections.</summary>
    public void AddMetrics(Meter meter)
    {
        ArgumentNullException.ThrowIfNull(meter);
        MonitorMetrics.Add(meter, engine);
        meter.Observe("ready", "1 while the engine runs, 0 while it is paused.", () => Trouble is null ? 1 : 0);
        meter.Observe("silent_keys", "Series that have fallen silent.", () => silence?.Silent.Count ?? 0);
        engine.AddMetrics(meter);
        BacklogMetrics.Add(meter, [.. sinks.OfType<BacklogSink>()]);
        foreach (var sink in sinks)
        {
            sink.AddMetrics(meter);
        }
    }

    /// <summary>Runs, once, to the end of the input or until <paramref name="stop"/>, and lets the sinks take what is left.</summary>
    public async Task<RunOutcome> RunAsync(CancellationToken stop = default)
    {
        using var stopped = stop.Register(Stop);
        silence = Silence is { } limit ? new(limit) : null;
        var context = new SinkContext(IsLive, Patience, Stop, stopping.Token, giveUp.Token);
        foreach (var sink in sinks)
        {
            sink.Start(context);
        }

        var failure = await RunEngineAsync().ConfigureAwait(false) ?? watchFailure;
        var faults = await Task.WhenAll(sinks.Select(sink => sink.FinishAsync())).ConfigureAwait(false);
        return new(failure, [.. faults.SelectMany(ofSink => ofSink)]);
    }

    /// <inheritdoc/>
    public void Dispose()
    {
        turn.Dispose();
        stopping.Dispose();
        giveUp.Dispose();
    }

    private void Stop()
    {
        if (!stopping.IsCancellationRequested)
        {
            giveUp.CancelAfter(Patience);
            _ = stopping.CancelAsync();
        }
    }

    /// <summary>Returns the engine's failure, which must wait until the sinks have taken the records before it.</summary>
    private async Task<Exception?> RunEngineAsync()
    {
        using var ended = new CancellationTokenSource();
        Task[] watches =
        [
            silence is null ? Task.CompletedTask : WatchSilenceAsync(silence, ended.Token),
            .. sinks.OfType<BacklogSink>().Select(sink => KeepRepeatingAsync(sink, ended.Token)),
        ];
        var watching = Task.WhenAll(watches.Select(StopIfFailedAsync));
        try
        {
            await engine.RunAsync(DeliverAsync, Settle, stopping.Token).ConfigureAwait(false);
            return null;
        }
        catch (OperationCanceledException) when (stopping.IsCancellationRequested)
        {
            var ofState = engine.KeepsState ? ", and saved no state past the records that were delivered" : "";
            return new RunException($"The run ended early{ofState}.");
        }
        catch (Exception error)
        {
            return error;
        }
        finally
        {
            await ended.CancelAsync().ConfigureAwait(false);
            await watching.ConfigureAwait(false);
        }
    }

    private async Task StopIfFailedAsync(Task watch)
    {
        await watch.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (watch.Exception?.InnerException is { } error)
        {
            watchFailure = error;
            Stop();
        }
    }

    private void Settle()
    {
        foreach (var sink in sinks)
        {
            sink.Settle(mayWait: engine.SettlesAside);
        }
    }

    /// <summary>The engine and the watches all deliver, so they take turns.</summary>
    private async Task DeliverAsync(IReadOnlyList<MonitorRecord> records, CancellationToken cancellation)
    {
        await turn.WaitAsync(cancellation).ConfigureAwait(false);
        try
        {
            foreach (var sink in sinks)
            {
                await sink.AddAsync(records, cancellation).ConfigureAwait(false);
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
        while (await timer.WaitForNextTickAsync(ended).ConfigureAwait(false))
        {
            // While the engine itself is paused, every sensor would look silent.
            if (engine.Trouble is null && !sinks.Any(sink => sink.HoldsUpTheRun))
            {
                await DeliverAsync(watch.Check(engine.Inspect), ended).ConfigureAwait(false);
            }
            else
            {
                watch.Forget();
            }
        }
    }

    /// <summary>What still holds is read from the monitors, so it outlasts a restart and follows a partition's owner.</summary>
    private async Task KeepRepeatingAsync(BacklogSink sink, CancellationToken ended)
    {
        for (var wait = FirstRepeatAfter; sink.RepeatEvery is { } every; wait = every)
        {
            await Task.Delay(wait, ended).ConfigureAwait(false);

            // Within the turn, no episode's closing can reach the sink between the look and the repeat.
            await turn.WaitAsync(ended).ConfigureAwait(false);
            try
            {
                List<MonitorRecord> standing = [.. silence?.Silent ?? []];
                engine.Inspect(monitors => standing.AddRange(monitors.GetOpenEpisodes()));
                sink.Repeat(standing);
            }
            finally
            {
                turn.Release();
            }
        }
    }
}
