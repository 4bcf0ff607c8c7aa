using System.Diagnostics;

namespace StreamEvt.Cli;

/// <summary>
/// Writes records on a thread of its own, from a bounded backlog, so that a blocked write holds nothing else. With the
/// backlog full the run waits. An expendable output, which is one sink of several in a live run, loses records
/// instead while it lags or has failed.
/// </summary>
internal sealed class OutputSink : RecordSink
{
    public const int Capacity = 20_000;

    // Progress shows after each slice.
    private const int SliceLength = 512;

    private static readonly TimeSpan LookEvery = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan WarnEvery = TimeSpan.FromSeconds(1);

    private readonly RecordOutput output;
    private readonly Terminal terminal;
    private readonly bool isExpendable;
    private readonly Queue<MonitorRecord[]> slices = [];
    private readonly Queue<long> addedAt = [];
    private readonly object gate = new();
    private SinkContext? run;
    private Timer? watch;
    private bool wasBlocked;
    private long added;
    private long done;
    private long lost;
    private long movedAt;
    private volatile bool isClosed;
    private volatile Exception? failure;

    public OutputSink(RecordOutput output, Terminal terminal, bool isExpendable)
    {
        this.output = output;
        this.terminal = terminal;
        this.isExpendable = isExpendable;
        new Thread(WriteAll) { IsBackground = true }.Start();
    }

    /// <summary>Why records are not being written, or null.</summary>
    public override string? Trouble =>
        failure is not null ? "the output has failed"
        : IsBlocked ? "the output is blocked"
        : null;

    private bool IsBlocked =>
        Backlog > 0 && Stopwatch.GetElapsedTime(Interlocked.Read(ref movedAt)) >= terminal.Patience / 2;

    public override bool HoldsUpTheRun => IsBlocked && !isExpendable;

    /// <summary>The one reader has had enough, as with <c>| head</c>. No state is saved past what it took.</summary>
    public bool HasLostItsReader => !isExpendable && failure is not null && Failures.IsBrokenPipe(failure);

    private long Backlog => Interlocked.Read(ref added) - Interlocked.Read(ref done);

    private bool IsGivenUp => run is { GiveUp.IsCancellationRequested: true } && (IsBlocked || IsPassedOver);

    /// <summary>Whether it is expendable and lags: its oldest record has waited as long as would make it blocked.</summary>
    private bool IsPassedOver =>
        isExpendable && addedAt.TryPeek(out var oldest) && Stopwatch.GetElapsedTime(oldest) >= terminal.Patience / 2;

    public override void AddMetrics(Meter meter)
    {
        meter.Observe("output_backlog", "Records that wait to be written.", () => Backlog);
        meter.Observe("output_lost_total", "Records that a slow, blocked or failed output did not take.", () =>
            Interlocked.Read(ref lost)
        );
    }

    public override void Start(SinkContext context)
    {
        run = context;

        // A person who pages through a replay needs no warning.
        watch = context.IsLive ? new(_ => WarnIfBlocked(), null, WarnEvery, WarnEvery) : null;
    }

    /// <summary>Returns when the records are in the backlog.</summary>
    public override Task AddAsync(IReadOnlyList<MonitorRecord> records, CancellationToken cancellation)
    {
        lock (gate)
        {
            RequireAlive();
            foreach (var slice in records.Where(output.Wants).Chunk(SliceLength))
            {
                bool HasRoom() => Backlog + slice.Length <= Capacity;
                WaitUntil(() => HasRoom() || IsPassedOver, cancellation);
                if (HasRoom())
                {
                    Enqueue(slice);
                }
                else
                {
                    Drop(slice);
                }
            }
        }

        return Task.CompletedTask;
    }

    /// <summary>Returns when the records so far are on the disk, or if it may not wait, when the output lags.</summary>
    public override void Settle(bool mayWait)
    {
        lock (gate)
        {
            var needed = added;
            WaitUntil(() => done >= needed || (!mayWait && IsPassedOver), CancellationToken.None);
        }

        if (failure is null)
        {
            output.Settle();
        }
    }

    public override Task<IReadOnlyList<string>> FinishAsync() => Task.Run(Finish);

    public override void Dispose()
    {
        base.Dispose();
        watch?.Dispose();
        lock (gate)
        {
            isClosed = true;
            slices.Clear();
            Monitor.PulseAll(gate);

            // Closing flushes, which would block or fail again.
            if (Backlog == 0 && failure is null)
            {
                output.Dispose();
            }
        }
    }

    /// <summary>Waits for the backlog to be written, and says what was not.</summary>
    private IReadOnlyList<string> Finish()
    {
        watch?.Dispose();
        lock (gate)
        {
            while (Backlog > 0 && !IsGivenUp)
            {
                Monitor.Wait(gate, LookEvery);
            }

            var unwritten = lost + Backlog;
            var cause =
                failure is not null ? Failures.CauseOf(failure)
                : IsBlocked ? "it was blocked"
                : "it fell behind";
            return unwritten == 0
                ? []
                : [$"{output.Name}: {cause}. Records that were not written: {Show.Count(unwritten)}."];
        }
    }

    private void WarnIfBlocked()
    {
        var isBlocked = IsBlocked;
        var isNews = isBlocked && !wasBlocked;
        wasBlocked = isBlocked;
        if (isNews)
        {
            var then = isExpendable ? "it loses further ones, and the other sinks go on" : "the run waits too";
            terminal.Warn($"{output.Name} is blocked. Up to {Show.Count(Capacity)} records wait, and then {then}.");
        }
    }

    private void Enqueue(MonitorRecord[] slice)
    {
        if (Backlog == 0)
        {
            Interlocked.Exchange(ref movedAt, Stopwatch.GetTimestamp());
        }

        slices.Enqueue(slice);
        addedAt.Enqueue(Stopwatch.GetTimestamp());
        Interlocked.Add(ref added, slice.Length);
        Monitor.PulseAll(gate);
    }

    private void Drop(MonitorRecord[] slice)
    {
        var isFirstLoss = Interlocked.Add(ref lost, slice.Length) == slice.Length;
        if (isFirstLoss)
        {
            terminal.Warn($"{output.Name} cannot keep up, so it loses records. The other sinks go on.");
        }
    }

    private void WaitUntil(Func<bool> holds, CancellationToken cancellation)
    {
        while (!holds())
        {
            cancellation.ThrowIfCancellationRequested();
            if (IsGivenUp)
            {
                throw new OperationCanceledException();
            }

            Monitor.Wait(gate, LookEvery);
        }

        RequireAlive();
    }

    /// <summary>Keeps any checkpoint from passing records that were not written.</summary>
    private void RequireAlive()
    {
        if (failure is not null && !isExpendable)
        {
            throw new OperationCanceledException();
        }
    }

    private void WriteAll()
    {
        while (TakeNext() is { } slice)
        {
            var isWritten = failure is null && TryWrite(slice);
            lock (gate)
            {
                Interlocked.Add(ref lost, isWritten ? 0 : slice.Length);
                Interlocked.Add(ref done, slice.Length);
                addedAt.Dequeue();
                Interlocked.Exchange(ref movedAt, Stopwatch.GetTimestamp());
                Monitor.PulseAll(gate);
            }

            if (!isWritten && isExpendable && !isClosed)
            {
                Array.ForEach([.. slice.OfType<Notice>()], output.WarnOf);
            }
        }
    }

    private MonitorRecord[]? TakeNext()
    {
        lock (gate)
        {
            while (slices.Count == 0 && !isClosed)
            {
                Monitor.Wait(gate);
            }

            return isClosed ? null : slices.Dequeue();
        }
    }

    private bool TryWrite(MonitorRecord[] slice)
    {
        try
        {
            output.Write(slice);
            return true;
        }
        catch (Exception error)
        {
            failure = error;
        }

        // A write that was blocked may fail after the run has ended, when nobody is left to tell.
        if (isClosed)
        {
            return false;
        }

        if (isExpendable)
        {
            terminal.Warn($"{output.Name}: {Failures.CauseOf(failure)}. The run goes on without it.");
        }
        else
        {
            run?.Stop();
        }

        return false;
    }
}
