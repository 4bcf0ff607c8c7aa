using System.Diagnostics;

namespace StreamEvt.Hosting;

/// <summary>
/// Sends records through a courier in order, at least once, from a backlog of its own. Only a replay ever waits for it, and
/// only while the backlog is full and posts are being taken.
/// </summary>
internal sealed class BacklogSink : RecordSink
{
    private static readonly TimeSpan LookEvery = TimeSpan.FromMilliseconds(20);
    private static readonly TimeSpan LeastTimeToFinish = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan SaveEvery = TimeSpan.FromSeconds(1);

    // At the end of the input, a receiver that keeps asking for time gets this much for one post.
    private static readonly TimeSpan MostTimeGranted = TimeSpan.FromMinutes(2);

    private readonly Courier courier;
    private readonly Backlog backlog;
    private readonly ILogger log;
    private readonly SemaphoreSlim arrived = new(0);
    private readonly CancellationTokenSource closing = new();
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private Task working = Task.CompletedTask;
    private volatile Attempts attempts = new(TimeSpan.Zero);
    private SinkContext run = new(IsLive: true, TimeSpan.Zero, () => { }, default, default);
    private volatile Post? lastRepeat;
    private long failures;
    private long refused;

    public BacklogSink(Courier courier, Backlog backlog, ILogger log)
    {
        this.courier = courier;
        this.backlog = backlog;
        this.log = log;
        courier.OnSetback = NoteSetback;
    }

    public bool IsWebhook => courier is WebhookCourier;

    public TimeSpan? RepeatEvery => courier.RepeatEvery;

    /// <summary>Why the post in hand is not being taken, as a sentence; null if there is no such post.</summary>
    public string? Setback => attempts.Setback is { } setback ? $"{Name} {setback.Cause}." : null;

    public int Waiting => backlog.Count;

    public long FailureCount => failures + refused;

    public long Lost => refused + backlog.Dropped;

    /// <summary>Whether the records that are left will wait for the next run.</summary>
    private bool Keeps => backlog.Folder is not null;

    private string Name => courier.Name;

    /// <summary>Whether to wait for it any longer would be in vain.</summary>
    private bool IsOutOfPatience
    {
        get
        {
            var (since, setback, askedFor) = attempts;
            var isGranted = askedFor > since && askedFor - since <= MostTimeGranted;
            var granted = isGranted ? askedFor : since;
            return setback is { IsLasting: true } || (setback is not null && clock.Elapsed > granted + run.Patience);
        }
    }

    public override void Start(SinkContext context)
    {
        run = context;
        if (backlog.Count > 0)
        {
            log.Note($"{Name} is first sent {Show.Count(backlog.Count, "record")} of an earlier run.");
        }

        working = Task.WhenAll(Task.Run(SendAllAsync), Task.Run(KeepSavedAsync));
    }

    public override async Task AddAsync(IReadOnlyList<MonitorRecord> records, CancellationToken cancellation)
    {
        bool WillHaveRoom() => !run.IsLive && !IsOutOfPatience && !run.Stopping.IsCancellationRequested;
        foreach (var record in records.Where(courier.Carries))
        {
            while (backlog.Count >= backlog.Capacity && WillHaveRoom())
            {
                await Task.Delay(LookEvery, CancellationToken.None);
            }

            Add(Post.Of(record));
        }
    }

    /// <summary>Sends what still holds once more, unless the last round is still waiting.</summary>
    public void Repeat(IEnumerable<MonitorRecord> standing)
    {
        if (lastRepeat is not null && backlog.Count > 0)
        {
            return;
        }

        foreach (var post in standing.Select(Post.Of))
        {
            lastRepeat = post;
            Add(post);
        }
    }

    /// <summary>Returns when the records so far are delivered or stored.</summary>
    public override void Settle(bool mayWait) => backlog.Save();

    /// <summary>
    /// Goes on posting while that is of use, and stores the rest. In a live run, records that wait for the next are no fault.
    /// </summary>
    public override async Task<IReadOnlyList<string>> FinishAsync()
    {
        // The last records may have come only just before, or after, the run lost its patience.
        var earliestEnd = clock.Elapsed + LeastTimeToFinish;
        bool IsTooLate() => run.GiveUp.IsCancellationRequested && clock.Elapsed > earliestEnd;
        bool IsBetterStored() => run.Stopping.IsCancellationRequested && Keeps && attempts.Setback is not null;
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
                : "They are lost. With a folder for the state or the backlog they would wait for the next run.";
            var left =
                $"{Name} {attempts.Setback?.Cause ?? "was too slow"}, and has not taken {Show.Count(backlog.Count, "record")}. {fate}";
            Action<string> tell = isStored && run.IsLive ? log.Warn : faults.Add;
            tell(left);
        }

        return faults;
    }

    public override void Dispose()
    {
        closing.Cancel();
        courier.Dispose();
        backlog.Dispose();
        closing.Dispose();
        arrived.Dispose();
        base.Dispose();
    }

    private void Add(Post post)
    {
        var dropped = backlog.Dropped;
        backlog.Add(post);
        if (backlog.Dropped > dropped && long.IsPow2(backlog.Dropped))
        {
            log.Warn(
                $"{Name} has a full backlog, so the oldest records are dropped: {Show.Count(backlog.Dropped)} so far."
            );
        }

        if (arrived.CurrentCount == 0)
        {
            arrived.Release();
        }
    }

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
        var refusal = await courier.SendAsync(post, closing.Token);
        var hasRecovered = attempts.Setback is not null;
        attempts = new(clock.Elapsed);
        refused += refusal is null ? 0 : 1;
        lastRepeat = ReferenceEquals(post, lastRepeat) ? null : lastRepeat;
        backlog.Remove(post);
        if (refusal is { } answer && Repeats.IsWorthANotice(refused))
        {
            log.Warn($"{Name} refused record {post.IdempotencyKey} with {answer}, and it is not sent again.");
        }
        else if (refusal is null && hasRecovered)
        {
            log.Note($"{Name} takes records again.");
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
            log.Warn(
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
            wasSaved = TrySave(wasSaved ? log.Warn : null);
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
            tell?.Invoke($"{Name} has a backlog that cannot be saved. {Failures.Describe(error)}");
            return false;
        }
    }

    /// <summary>The tries of the post in hand: when they began, how the last went, and the time that was asked for.</summary>
    private sealed record Attempts(TimeSpan Since, Setback? Setback = null, TimeSpan AskedFor = default);
}
