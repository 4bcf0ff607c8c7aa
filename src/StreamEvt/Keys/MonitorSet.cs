using System.Runtime.CompilerServices;
using StreamEvt.Keys;
using StreamEvt.Portfolios;
using StreamEvt.Runs;

namespace StreamEvt;

/// <summary>Watches many series, one monitor a key. An instance is for one thread at a time.</summary>
public sealed class MonitorSet : IResumable
{
    private readonly KeyTable table;
    private readonly Admission admission;
    private readonly Expiry expiry;
    private readonly BookSet books;
    private readonly Containment containment = new();
    private RunFeeder? runs;
    private Lanes? lanes;

    /// <summary>Uses the same options for every key.</summary>
    public MonitorSet(MonitorOptions options)
        : this(_ => options) => ArgumentNullException.ThrowIfNull(options);

    /// <summary>Asks <paramref name="optionsFor"/> for each new key's options.</summary>
    public MonitorSet(Func<string, MonitorOptions> optionsFor)
    {
        ArgumentNullException.ThrowIfNull(optionsFor);
        table = new(optionsFor);
        admission = new(table);
        expiry = new(table);
        books = new(table, admission);
        table.Added = books.Join;
    }

    /// <summary>The most keys that are watched, a million by default. Readings of further keys are refused with a notice.</summary>
    public int MaxKeys
    {
        get => admission.MaxKeys;
        init => admission.MaxKeys = value > 0 ? value : throw new ArgumentException("The cap on keys is at least 1.");
    }

    /// <summary>How long a key may be idle, by the times of the other keys' readings, before it is summarised and forgotten. Null is for ever.</summary>
    public TimeSpan? ExpireAfter
    {
        get => expiry.IdleTicks == 0 ? null : TimeSpan.FromTicks(expiry.IdleTicks);
        init =>
            expiry.IdleTicks =
                value <= TimeSpan.Zero
                    ? throw new ArgumentException("The idle time must be positive.")
                    : value?.Ticks ?? 0;
    }

    /// <summary>Asked for a snapshot to start from when a key first arrives. Input that the snapshot has seen is skipped.</summary>
    public Func<string, byte[]?>? Seed
    {
        get => admission.Seed;
        init => admission.Seed = value;
    }

    /// <summary>
    /// Portfolios of the series. Each adds a series under its name, with that key's options, which are of a financial
    /// preset. The readings of its positions must arrive together, in time order.
    /// </summary>
    public IReadOnlyList<Portfolio> Portfolios
    {
        get => books.Portfolios;
        init => books.Portfolios = value;
    }

    /// <summary>The monitors, in no particular order.</summary>
    public IReadOnlyCollection<SeriesMonitor> Monitors => table.Monitors;

    /// <summary>How many readings <see cref="MaxKeys"/> has refused, since the set first started. No summary counts them.</summary>
    public long Refused => admission.Refused;

    /// <summary>Expiry looks at all keys at once, and a site or a portfolio at all its members, so they need one thread.</summary>
    internal bool AreKeysIndependent => expiry.IdleTicks == 0 && table.Sites.IsEmpty && books.IsEmpty;

    private SetState State => new(table, expiry, admission, books);

    /// <summary>The monitor of a key, or null. Give it readings through the set, or checkpoints and its site will miss them.</summary>
    public SeriesMonitor? Find(string key) => table.Find(key);

    /// <summary>Passes a reading to its key's monitor, and the records that it gives to <paramref name="emit"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Observe(in Reading reading, Action<MonitorRecord> emit)
    {
        var monitor = table.FindNext(reading.Key) ?? admission.Admit(reading, emit);
        if (monitor is not null)
        {
            containment.Observe(monitor, reading, emit);
        }

        if (!books.IsEmpty)
        {
            books.Advance(isEnd: false, emit);
        }

        if (expiry.IdleTicks > 0)
        {
            expiry.Advance(reading.Ticks, emit);
        }
    }

    /// <summary>Observes each reading in turn.</summary>
    [MethodImpl(HotPath.Options)]
    public void Observe(ReadOnlySpan<Reading> readings, Action<MonitorRecord> emit)
    {
        var takesRuns = expiry.IdleTicks == 0 && books.IsEmpty;
        runs ??= new();
        for (var i = 0; i < readings.Length; i++)
        {
            Observe(readings[i], emit);
            if (takesRuns && table.Last is { } monitor)
            {
                i += runs.Feed(monitor, readings[(i + 1)..]);
            }
        }
    }

    /// <summary>Observes a batch with its keys shared among threads. The records and their order are those of one thread.</summary>
    public void Observe(ReadOnlyMemory<Reading> readings, int threads, Action<MonitorRecord> emit)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(threads, 1);
        ArgumentNullException.ThrowIfNull(emit);
        if (lanes?.Count != threads)
        {
            lanes = new(this, threads);
        }

        lanes.Observe(readings, emit);
    }

    /// <summary>Ends the input of every series, in the order of their keys: episodes close, and then the summaries follow.</summary>
    public void Complete(Action<MonitorRecord> emit)
    {
        ArgumentNullException.ThrowIfNull(emit);
        Finish(table.InOrder.Where(monitor => monitor.Context.Book is null), emit);
        books.Advance(isEnd: true, emit);
        Finish(table.InOrder.Where(monitor => monitor.Context.Book is not null), emit);
        table.Sites.Finish(emit);
        foreach (var summary in GetSummaries())
        {
            emit(summary);
        }
    }

    /// <summary>The counts so far, in the order of their keys, and those of portfolios first.</summary>
    public IEnumerable<Summary> GetSummaries() =>
        table.InOrder.OrderBy(monitor => monitor.Context.Book is null).Select(monitor => monitor.GetSummary());

    /// <summary>The state of the keys that have changed since the last checkpoint or restoring.</summary>
    public Checkpoint TakeCheckpoint() => State.TakeCheckpoint();

    /// <summary>Applies a checkpoint over what the set holds.</summary>
    /// <exception cref="SnapshotException">A snapshot cannot be used. The message names its key.</exception>
    public void Restore(Checkpoint checkpoint)
    {
        ArgumentNullException.ThrowIfNull(checkpoint);
        State.Restore(checkpoint);
    }

    /// <summary>After restoring: each series skips the input up to where it had got, for a source that starts over.</summary>
    public void SkipKnownInput()
    {
        foreach (var monitor in table.Monitors)
        {
            monitor.SkipKnownInput();
        }
    }

    /// <inheritdoc/>
    public byte[] Save() => State.Save();

    /// <inheritdoc/>
    public void Restore(ReadOnlyMemory<byte> snapshot) => State.Restore(snapshot);

    /// <summary>Puts a key into the next checkpoint as it is now, present or not.</summary>
    public void MarkChanged(string key) => table.MarkChanged(key);

    /// <inheritdoc cref="KeyTable.FindToChange"/>
    internal SeriesMonitor? FindToChange(string key) => table.FindToChange(key);

    private static void Finish(IEnumerable<SeriesMonitor> monitors, Action<MonitorRecord> emit)
    {
        foreach (var monitor in monitors)
        {
            monitor.Finish(CloseReason.EndOfInput, emit);
        }
    }
}
