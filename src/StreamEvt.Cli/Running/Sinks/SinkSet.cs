using StreamEvt.Cli.Reports;

namespace StreamEvt.Cli;

/// <summary>The output and the webhook of a run, each with a backlog of its own, and how long they are waited for.</summary>
internal sealed class SinkSet : IDisposable
{
    private readonly Terminal terminal;
    private readonly OutputSink output;
    private readonly WebhookSink? webhook;
    private readonly bool isFeed;
    private readonly bool hasOthers;
    private readonly CancellationTokenSource stopping = new();
    private readonly CancellationTokenSource giveUp = new();
    private bool wasBlocked;

    /// <param name="flags">The command's flags.</param>
    /// <param name="terminal">Where warnings go.</param>
    /// <param name="openOutput">Called last, so that a fault in another flag leaves the output file as it is.</param>
    /// <param name="isFeed">Whether the readings are live, so that no sink may keep them from another.</param>
    public SinkSet(Flags flags, Terminal terminal, Func<RecordOutput> openOutput, bool isFeed)
    {
        this.terminal = terminal;
        this.isFeed = isFeed;
        webhook = WebhookSink.From(flags, terminal);
        hasOthers = webhook is not null || flags.Has("kafka");
        try
        {
            output = new(openOutput(), terminal, isExpendable: isFeed && hasOthers, giveUp.Token) { OnFailure = Stop };
        }
        catch
        {
            webhook?.Dispose();
            throw;
        }
    }

    /// <summary>Signals that the run was asked to stop, or cannot go on without its output.</summary>
    public CancellationToken Stopping => stopping.Token;

    public string? Trouble => output.Trouble;

    /// <summary>The one reader has had enough, as with <c>| head</c>. No state is saved past what it took.</summary>
    public bool HasLostItsReader => output.WasClosedByItsReader && !hasOthers;

    public bool HoldsUpTheRun => output.HoldsUpTheRun;

    public IEnumerable<EngineFigure> Figures => output.Figures.Concat(webhook?.Figures ?? WebhookSink.NoFigures);

    public void Start() => webhook?.Start();

    /// <summary>From now on the sinks have the terminal's patience in which to take what is left.</summary>
    public void Stop()
    {
        if (!stopping.IsCancellationRequested)
        {
            giveUp.CancelAfter(terminal.Patience);
            _ = stopping.CancelAsync();
        }
    }

    public async Task AddAsync(IReadOnlyList<MonitorRecord> records, CancellationToken cancellation)
    {
        if (webhook is not null)
        {
            await webhook.AddAsync(records, mayWait: !isFeed, stopping.Token);
        }

        output.Add(records, cancellation);
    }

    /// <summary>Returns when the records so far are safe. Unless it may wait, it passes over a blocked output.</summary>
    public void Settle(bool mayWait)
    {
        webhook?.Settle();
        output.Settle(mayWait);
    }

    /// <summary>Called now and then. A person who pages through a replay needs no warning.</summary>
    public void WarnIfBlocked()
    {
        var isBlocked = output.IsBlocked;
        if (isBlocked && !wasBlocked && isFeed)
        {
            var then = hasOthers ? "it loses further ones, and the other sinks go on" : "the run waits too";
            terminal.Warn(
                $"{output.Name} is blocked. Up to {Show.Count(OutputSink.Capacity)} records wait, and then {then}."
            );
        }

        wasBlocked = isBlocked;
    }

    /// <summary>Lets the sinks take what is left, side by side, and says what they did not.</summary>
    public async Task<List<string>> FinishAsync()
    {
        var posting = webhook?.FinishAsync(mayLeaveSome: isFeed, stopping.Token, giveUp.Token);
        var unwritten = output.Finish();
        var faults = posting is null ? [] : await posting;
        if (unwritten is not null && !HasLostItsReader)
        {
            faults.Insert(0, unwritten);
        }

        return faults;
    }

    public void Dispose()
    {
        output.Dispose();
        webhook?.Dispose();
        stopping.Dispose();
        giveUp.Dispose();
    }
}
