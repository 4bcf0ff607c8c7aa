using System.Runtime.CompilerServices;
using StreamEvt.Keys;
using StreamEvt.Sites;

namespace StreamEvt;

/// <summary>Watches many series, one monitor a key. An instance is for one thread at a time.</summary>
public sealed class MonitorSet : IResumable
{
    private const string SharedSettings = "monitor-set shared";
    private const string WholeSettings = "monitor-set";

    private readonly Func<string, MonitorOptions> optionsFor;
    private readonly Dictionary<string, SeriesMonitor> monitors = new(StringComparer.Ordinal);
    private readonly HashSet<string> expired = [];
    private readonly Containment containment = new();
    private readonly SiteSet sites = new();
    private readonly long idleTicks;
    private StreamClock clock;
    private bool checkpointed;
    private long refused;
    private Lanes? lanes;

    // Readings of one key often come in runs, and then need no lookup.
    private string? lastKey;
    private SeriesMonitor? last;

    /// <summary>Uses the same options for every key.</summary>
    public MonitorSet(MonitorOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        optionsFor = _ => options;
    }

    /// <summary>Asks <paramref name="optionsFor"/> for each new key's options.</summary>
    public MonitorSet(Func<string, MonitorOptions> optionsFor)
    {
        ArgumentNullException.ThrowIfNull(optionsFor);
        this.optionsFor = optionsFor;
    }

    /// <summary>The most keys that are watched, a million by default. Readings of further keys are refused with a notice.</summary>
    public int MaxKeys
    {
        get;
        init => field = value > 0 ? value : throw new ArgumentException("The cap on keys is at least 1.");
    } = 1_000_000;

    /// <summary>How long a key may be idle, by the times of the other keys' readings, before it is summarised and forgotten. Null is for ever.</summary>
    public TimeSpan? ExpireAfter
    {
        get => idleTicks == 0 ? null : TimeSpan.FromTicks(idleTicks);
        init =>
            idleTicks =
                value <= TimeSpan.Zero
                    ? throw new ArgumentException("The idle time must be positive.")
                    : value?.Ticks ?? 0;
    }

    /// <summary>Asked for a snapshot to start from when a key first arrives. Input that the snapshot has seen is skipped.</summary>
    public Func<string, byte[]?>? Seed { get; init; }

    /// <summary>The monitors, in no particular order.</summary>
    public IReadOnlyCollection<SeriesMonitor> Monitors => monitors.Values;

    /// <summary>How many readings <see cref="MaxKeys"/> has refused, since the set first started. No summary counts them.</summary>
    public long Refused => refused;

    /// <summary>Expiry looks at all keys at once, and a site at all its members, so they need one thread.</summary>
    internal bool AreKeysIndependent => idleTicks == 0 && sites.IsEmpty;

    /// <summary>The monitor of a key, or null.</summary>
    public SeriesMonitor? Find(string key) => monitors.GetValueOrDefault(key);

    /// <summary>Passes a reading to its key's monitor, and the records that it gives to <paramref name="emit"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Observe(in Reading reading, Action<MonitorRecord> emit)
    {
        var monitor = ReferenceEquals(reading.Key, lastKey) ? last : Admit(reading, emit);
        if (monitor is not null)
        {
            containment.Observe(monitor, reading, emit);
        }

        if (idleTicks > 0)
        {
            ExpireIdle(reading.Ticks, emit);
        }
    }

    /// <summary>Observes each reading in turn.</summary>
    [MethodImpl(HotPath.Options)]
    public void Observe(ReadOnlySpan<Reading> readings, Action<MonitorRecord> emit)
    {
        foreach (ref readonly var reading in readings)
        {
            Observe(reading, emit);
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
        foreach (var monitor in InOrder(monitors.Values))
        {
            monitor.Finish(CloseReason.EndOfInput, emit);
        }

        sites.Finish(emit);
        foreach (var summary in GetSummaries())
        {
            emit(summary);
        }
    }

    /// <summary>The counts so far, in the order of their keys.</summary>
    public IEnumerable<Summary> GetSummaries() => InOrder(monitors.Values).Select(monitor => monitor.GetSummary());

    /// <summary>The state of the keys that have changed since the last checkpoint or restoring.</summary>
    public Checkpoint TakeCheckpoint()
    {
        var changes = expired.ToDictionary(key => key, byte[]? (_) => null);
        foreach (var monitor in monitors.Values.Where(monitor => monitor.IsChanged))
        {
            changes[monitor.Key] = monitor.Save();
            monitor.IsChanged = false;
        }

        expired.Clear();
        NoteCheckpoint();
        return new(Snapshot.Write(SharedSettings, SyncShared), changes);
    }

    /// <summary>Applies a checkpoint over what the set holds.</summary>
    /// <exception cref="SnapshotException">A snapshot cannot be used. The message names its key.</exception>
    public void Restore(Checkpoint checkpoint)
    {
        ArgumentNullException.ThrowIfNull(checkpoint);
        Snapshot.Read(checkpoint.Shared, SharedSettings, SyncShared);
        NoteCheckpoint();
        foreach (var (key, snapshot) in checkpoint.Series)
        {
            if (snapshot is null)
            {
                Remove(key);
            }
            else
            {
                Add(Start(key, snapshot));
            }
        }
    }

    /// <summary>After restoring: each series skips the input up to where it had got, for a source that starts over.</summary>
    public void SkipKnownInput()
    {
        foreach (var monitor in monitors.Values)
        {
            monitor.SkipKnownInput();
        }
    }

    /// <inheritdoc/>
    public byte[] Save() => Snapshot.Write(WholeSettings, SaveAll);

    /// <inheritdoc/>
    public void Restore(ReadOnlyMemory<byte> snapshot) => Snapshot.Read(snapshot, WholeSettings, LoadAll);

    /// <summary>As <see cref="Find"/>, for a caller that will pass it readings. Several threads may do so at once, each for its own keys.</summary>
    internal SeriesMonitor? FindToChange(string key)
    {
        if (monitors.TryGetValue(key, out var monitor))
        {
            monitor.IsChanged = true;
        }

        return monitor;
    }

    /// <summary>Puts a key into the next checkpoint as it is now, present or not.</summary>
    public void MarkChanged(string key)
    {
        if (Find(key) is { } monitor)
        {
            monitor.IsChanged = true;
        }
        else
        {
            expired.Add(key);
        }
    }

    /// <summary>Finds or starts the monitor of a reading's key; null if the cap refuses it.</summary>
    private SeriesMonitor? Admit(in Reading reading, Action<MonitorRecord> emit)
    {
        if (!monitors.TryGetValue(reading.Key, out var monitor))
        {
            if (monitors.Count >= MaxKeys)
            {
                Refuse(reading, emit);
                return null;
            }

            monitor = Start(reading.Key, Seed?.Invoke(reading.Key));
            Add(monitor);
            if (Seed is not null)
            {
                monitor.SkipKnownInput();
            }
        }

        monitor.IsChanged = true;
        lastKey = reading.Key;
        last = monitor;
        return monitor;
    }

    private void Add(SeriesMonitor monitor)
    {
        monitors[monitor.Key] = monitor;
        sites.Join(monitor);
    }

    private void Remove(string key)
    {
        if (monitors.Remove(key, out var monitor))
        {
            monitor.Context.Site?.Leave(monitor);
        }
    }

    private void Refuse(in Reading reading, Action<MonitorRecord> emit)
    {
        refused++;
        if (!Repeats.IsWorthANotice(refused))
        {
            return;
        }

        var message =
            $"The cap of {MaxKeys} keys is reached, so this key is not watched ({refused} readings refused so far).";
        emit(
            new Notice
            {
                Key = reading.Key,
                Time = reading.Time,
                Kind = NoticeKind.TooManyKeys,
                Message = message,
            }
        );
    }

    /// <summary>The next reading looks its key up again, and so marks it as changed.</summary>
    private void NoteCheckpoint()
    {
        lastKey = null;
        checkpointed = true;
    }

    private static IEnumerable<SeriesMonitor> InOrder(IEnumerable<SeriesMonitor> some) =>
        some.OrderBy(monitor => monitor.Key, StringComparer.Ordinal);

    private SeriesMonitor Start(string key, byte[]? snapshot)
    {
        var monitor = new SeriesMonitor(optionsFor(key), key);
        try
        {
            if (snapshot is not null)
            {
                monitor.Restore(snapshot);
            }

            return monitor;
        }
        catch (SnapshotException error)
        {
            throw new SnapshotException($"Key '{key}': {error.Message}");
        }
    }

    private void ExpireIdle(long ticks, Action<MonitorRecord> emit)
    {
        if (clock.Advance(ticks, idleTicks) is { } before)
        {
            Expire(before, emit);
        }
    }

    private void Expire(long before, Action<MonitorRecord> emit)
    {
        var idle = monitors.Values.Where(monitor => monitor.Newest != Clock.None && monitor.Newest < before);
        foreach (var monitor in InOrder(idle))
        {
            monitor.Finish(CloseReason.Expired, emit);
            Remove(monitor.Key);
            monitor.Context.Site?.Finish(CloseReason.Expired, emit);
            emit(monitor.GetSummary());

            // Only a store that has had a checkpoint can hold the key, so otherwise nothing need be remembered.
            if (checkpointed)
            {
                expired.Add(monitor.Key);
            }

            lastKey = null;
        }
    }

    private void SyncShared(StateCodec codec)
    {
        clock.Sync(codec);
        codec.Sync(ref refused);
        if (codec.Version > 1)
        {
            sites.Sync(codec);
        }
    }

    private void SaveAll(StateCodec codec)
    {
        codec.Length(monitors.Count);
        foreach (var monitor in InOrder(monitors.Values))
        {
            var key = monitor.Key;
            var snapshot = monitor.Save();
            codec.Sync(ref key);
            codec.Sync(ref snapshot);
        }

        SyncShared(codec);
    }

    /// <summary>The set changes only when every snapshot has opened.</summary>
    private void LoadAll(StateCodec codec)
    {
        var loaded = new SeriesMonitor[codec.Length(0)];
        foreach (ref var monitor in loaded.AsSpan())
        {
            var key = "";
            byte[] snapshot = [];
            codec.Sync(ref key);
            codec.Sync(ref snapshot);
            monitor = Start(key, snapshot);
        }

        sites.Clear();
        SyncShared(codec);
        NoteCheckpoint();
        expired.UnionWith(monitors.Keys);
        monitors.Clear();
        foreach (var monitor in loaded)
        {
            monitor.IsChanged = true;
            Add(monitor);
        }
    }
}
