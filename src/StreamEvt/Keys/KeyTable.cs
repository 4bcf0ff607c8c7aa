using System.Runtime.CompilerServices;
using StreamEvt.Sites;

namespace StreamEvt.Keys;

/// <summary>The monitors of a set by key, and the sites that they belong to. It knows which keys have changed or gone.</summary>
internal sealed class KeyTable(Func<string, MonitorOptions> optionsFor)
{
    private readonly Dictionary<string, SeriesMonitor> monitors = new(StringComparer.Ordinal);
    private readonly HashSet<string> gone = [];
    private bool checkpointed;

    // Readings of one key often come in runs, and then need no lookup.
    private string? lastKey;
    private SeriesMonitor? last;

    public SiteSet Sites { get; } = new();

    /// <summary>Told of each monitor that is added.</summary>
    public Action<SeriesMonitor>? Added { get; set; }

    public IReadOnlyCollection<SeriesMonitor> Monitors => monitors.Values;

    /// <summary>The monitor that <see cref="FindNext"/> last gave, while it is still marked as changed.</summary>
    public SeriesMonitor? Last => lastKey is null ? null : last;

    public IEnumerable<SeriesMonitor> InOrder => Sort(monitors.Values);

    public static IEnumerable<SeriesMonitor> Sort(IEnumerable<SeriesMonitor> some) =>
        some.OrderBy(monitor => monitor.Key, StringComparer.Ordinal);

    public SeriesMonitor? Find(string key) => monitors.GetValueOrDefault(key);

    /// <summary>As <see cref="Find"/>, for a caller that will pass it readings. Several threads may do so at once, each for its own keys.</summary>
    public SeriesMonitor? FindToChange(string key)
    {
        if (monitors.TryGetValue(key, out var monitor))
        {
            monitor.IsChanged = true;
        }

        return monitor;
    }

    /// <summary>As <see cref="FindToChange"/>, for one thread.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SeriesMonitor? FindNext(string key) => ReferenceEquals(key, lastKey) ? last : LookUp(key);

    /// <summary>Makes a key's monitor, which is not yet in the table.</summary>
    public SeriesMonitor Start(string key, byte[]? snapshot)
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

    public void Add(SeriesMonitor monitor)
    {
        monitors[monitor.Key] = monitor;
        Sites.Join(monitor);
        Added?.Invoke(monitor);
    }

    public void Remove(string key)
    {
        lastKey = null;
        if (monitors.Remove(key, out var monitor))
        {
            monitor.Context.Site?.Leave(monitor);
        }
    }

    /// <summary>Removes a key, from the stored state too.</summary>
    public void Forget(string key)
    {
        Remove(key);

        // Only a store that has had a checkpoint can hold the key, so otherwise nothing need be remembered.
        if (checkpointed)
        {
            gone.Add(key);
        }
    }

    public void ReplaceAll(IEnumerable<SeriesMonitor> loaded)
    {
        NoteCheckpoint();
        gone.UnionWith(monitors.Keys);
        monitors.Clear();
        foreach (var monitor in loaded)
        {
            monitor.IsChanged = true;
            Add(monitor);
        }
    }

    public void MarkChanged(string key)
    {
        if (FindToChange(key) is null)
        {
            gone.Add(key);
        }
    }

    /// <summary>The snapshots of the keys that have changed, and null for those that have gone.</summary>
    public Dictionary<string, byte[]?> TakeChanges()
    {
        var changes = gone.ToDictionary(key => key, byte[]? (_) => null);
        foreach (var monitor in monitors.Values.Where(monitor => monitor.IsChanged))
        {
            changes[monitor.Key] = monitor.Save();
            monitor.IsChanged = false;
        }

        gone.Clear();
        NoteCheckpoint();
        return changes;
    }

    /// <summary>The next reading looks its key up again, and so marks it as changed.</summary>
    public void NoteCheckpoint()
    {
        lastKey = null;
        checkpointed = true;
    }

    private SeriesMonitor? LookUp(string key)
    {
        last = FindToChange(key);
        lastKey = last is null ? null : key;
        return last;
    }
}
