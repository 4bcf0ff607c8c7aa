using System.Diagnostics;
using StreamEvt.Cli.Reports;

namespace StreamEvt.Cli;

/// <summary>
/// Posts alerts and notices in order, at least once, from a backlog of its own. Only a replay ever waits for it, and
/// only while the backlog is full and posts are being taken.
/// </summary>
internal sealed class WebhookSink : IDisposable
{
    private static readonly TimeSpan LookEvery = TimeSpan.FromMilliseconds(20);
    private static readonly TimeSpan LeastTimeToFinish = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan SaveEvery = TimeSpan.FromSeconds(1);

    // At the end of the input, a receiver that keeps asking for time gets this much for one post.
    private static readonly TimeSpan MostTimeGranted = TimeSpan.FromMinutes(2);

    private readonly WebhookClient client;
    private readonly Backlog backlog;
    private readonly Terminal terminal;
    private readonly SemaphoreSlim arrived = new(0);
    private readonly CancellationTokenSource closing = new();
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private Task working = Task.CompletedTask;
    private volatile Attempts attempts = new(TimeSpan.Zero);
    private long failures;
    private long refused;

    private WebhookSink(WebhookClient client, Backlog backlog, Terminal terminal)
    {
        this.client = client;
        this.backlog = backlog;
        this.terminal = terminal;
        client.OnSetback = NoteSetback;
    }

    /// <summary>Without a webhook, its count of failures still shows.</summary>
    public static IEnumerable<EngineFigure> NoFigures => [FailuresFigure(0)];

    public IEnumerable<EngineFigure> Figures =>
        [
            new("webhook_up", "0 while the webhook fails to take a post.", attempts.Setback is null ? 1 : 0),
            new("webhook_backlog", "Records that wait for the webhook.", backlog.Count),
            FailuresFigure(failures + refused),
            new(
                "webhook_lost_total",
                "Records that it refused, or that a full backlog dropped.",
                refused + backlog.Dropped
            ),
        ];

    /// <summary>Whether the records that are left will wait for the next run.</summary>
    private bool Keeps => backlog.Folder is not null;

    private string Name => $"The webhook at {client.Host}";

    /// <summary>Whether to wait for it any longer would be in vain.</summary>
    private bool IsOutOfPatience
    {
        get
        {
            var (since, setback, askedFor) = attempts;
            var isGranted = askedFor > since && askedFor - since <= MostTimeGranted;
            var granted = isGranted ? askedFor : since;
            return setback is { IsLasting: true }
                || (setback is not null && clock.Elapsed > granted + terminal.Patience);
        }
    }

    public static WebhookSink? From(Flags flags, Terminal terminal)
    {
        if (flags.Text("webhook") is not { } url)
        {
            return flags.IsTyped("backlog") ? throw new UsageException("--backlog needs --webhook.") : null;
        }

        var client = new WebhookClient(Secrets.Expand(url, terminal), terminal);
        return new(client, BacklogFolder.Open(flags, terminal), terminal);
    }

    public void Start()
    {
        if (backlog.Count > 0)
        {
            terminal.Note($"{Name} is first sent {Show.Count(backlog.Count, "record")} of an earlier run.");
        }

        working = Task.WhenAll(Task.Run(SendAllAsync), Task.Run(KeepSavedAsync));
    }

    public async Task AddAsync(IEnumerable<MonitorRecord> records, bool mayWait, CancellationToken stop)
    {
        bool WillHaveRoom() => mayWait && !IsOutOfPatience && !stop.IsCancellationRequested;
        foreach (var record in records.Where(Post.IsMadeOf))
        {
            while (backlog.Count >= backlog.Capacity && WillHaveRoom())
            {
                await Task.Delay(LookEvery, CancellationToken.None);
            }

            var dropped = backlog.Dropped;
            backlog.Add(Post.Of(record));
            if (backlog.Dropped > dropped && long.IsPow2(backlog.Dropped))
            {
                terminal.Warn(
                    $"{Name} has a full backlog, so the oldest records are dropped: {Show.Count(backlog.Dropped)} so far."
                );
            }

            if (arrived.CurrentCount == 0)
            {
                arrived.Release();
            }
        }
    }

    /// <summary>Returns when the records so far are delivered or stored.</summary>
    public void Settle() => backlog.Save();

    /// <summary>Goes on posting while that is of use, stores the rest, and says what went wrong.</summary>
    /// <param name="mayLeaveSome">Whether records that wait for the next run are no failure.</param>
    /// <param name="stop">Ends the wait at the first setback, if the rest can be stored.</param>
    /// <param name="giveUp">Ends the wait.</param>
    public async Task<List<string>> FinishAsync(bool mayLeaveSome, CancellationToken stop, CancellationToken giveUp)
    {
        // The last records may have come only just before, or after, the run lost its patience.
        var earliestEnd = clock.Elapsed + LeastTimeToFinish;
        bool IsTooLate() => giveUp.IsCancellationRequested && clock.Elapsed > earliestEnd;
        bool IsBetterStored() => stop.IsCancellationRequested && Keeps && attempts.Setback is not null;
        while (backlog.Count > 0 && !IsOutOfPatience && !IsBetterStored() && !IsTooLate())
        {
            await Task.Delay(LookEvery, CancellationToken.None);
        }

        await closing.CancelAsync();
        await working.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        var faults = Losses().ToList();
        var isStored = Keeps && TrySave(faults.Add);
        if (backlog.Count > 0)
        {
            var fate = isStored
                ? $"They wait in {backlog.Folder} for the next run."
                : "They are lost. With --state or --backlog they would wait for the next run.";
            var left =
                $"{Name} {attempts.Setback?.Cause ?? "was too slow"}, and has not taken {Show.Count(backlog.Count, "record")}. {fate}";
            Action<string> tell = isStored && mayLeaveSome ? terminal.Warn : faults.Add;
            tell(left);
        }

        return faults;
    }

    public void Dispose()
    {
        closing.Cancel();
        client.Dispose();
        backlog.Dispose();
        closing.Dispose();
        arrived.Dispose();
    }

    private static EngineFigure FailuresFigure(long count) =>
        new("webhook_failures_total", "Posts that the webhook did not take.", count);

    private IEnumerable<string> Losses()
    {
        if (refused > 0)
        {
            yield return $"{Name} refused {Show.Count(refused, "record")} as bad. See what it expects of a post.";
        }

        if (backlog.Dropped > 0)
        {
            yield return $"{Name} missed {Show.Count(backlog.Dropped, "record")}, for which its backlog had no room.";
        }
    }

    private async Task SendAllAsync()
    {
        while (true)
        {
            if (backlog.Peek() is { } post)
            {
                await SendAsync(post);
            }
            else
            {
                await arrived.WaitAsync(closing.Token);
            }
        }
    }

    private async Task SendAsync(Post post)
    {
        attempts = new(clock.Elapsed);
        var refusal = await client.SendAsync(post, closing.Token);
        var hasRecovered = attempts.Setback is not null;
        attempts = new(clock.Elapsed);
        refused += refusal is null ? 0 : 1;
        backlog.Remove(post);
        if (refusal is { } answer && Repeats.IsWorthANotice(refused))
        {
            terminal.Warn($"{Name} refused record {post.IdempotencyKey} with {(int)answer}, and it is not sent again.");
        }
        else if (refusal is null && hasRecovered)
        {
            terminal.Note($"{Name} takes records again.");
        }
    }

    private void NoteSetback(Setback setback)
    {
        var before = attempts;
        var nextTry = setback.AskedWait > TimeSpan.Zero ? clock.Elapsed + setback.AskedWait : before.AskedFor;
        failures++;
        attempts = before with { Setback = setback, AskedFor = nextTry };
        if (setback.Cause != before.Setback?.Cause || long.IsPow2(failures))
        {
            terminal.Warn(
                $"{Name} {setback.Cause}. The run goes on, and its records wait: {Show.Count(backlog.Count)} so far."
            );
        }
    }

    /// <summary>A run may be long without a checkpoint, or have none.</summary>
    private async Task KeepSavedAsync()
    {
        using var timer = new PeriodicTimer(SaveEvery);
        var wasSaved = true;
        while (Keeps && await timer.WaitForNextTickAsync(closing.Token))
        {
            wasSaved = TrySave(wasSaved ? terminal.Warn : null);
        }
    }

    private bool TrySave(Action<string>? tell)
    {
        try
        {
            backlog.Save();
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or SnapshotException)
        {
            tell?.Invoke($"The webhook's backlog cannot be saved. {Failures.Describe(error)}");
            return false;
        }
    }

    /// <summary>The tries of the post in hand: when they began, how the last went, and the time that was asked for.</summary>
    private sealed record Attempts(TimeSpan Since, Setback? Setback = null, TimeSpan AskedFor = default);
}
