namespace StreamEvt.Files;

/// <summary>
/// Keeps the state of a <see cref="MonitorSet"/> in a folder, for one writer at a time. The state is one file that is
/// replaced whole, so a crash leaves either the old state or the new one.
/// </summary>
public sealed class StateDirectory : IDisposable
{
    private const string FileName = "monitors.state";

    private readonly FileStream padlock;
    private readonly string path;

    /// <summary>Creates the folder if need be, and locks it until disposal or the end of the process.</summary>
    /// <exception cref="SnapshotException">Another process has it.</exception>
    public StateDirectory(string folder)
    {
        Directory.CreateDirectory(folder);
        path = Path.Combine(folder, FileName);
        try
        {
            padlock = new(Path.Combine(folder, "lock"), FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException error)
        {
            throw new SnapshotException(
                $"{folder}: the state is in use by another process, or cannot be locked. {error.Message}"
            );
        }
    }

    /// <summary>Each key's snapshot, read without taking the lock, for <see cref="MonitorSet.Seed"/>.</summary>
    /// <exception cref="SnapshotException">The folder holds no state, or it cannot be used.</exception>
    public static IReadOnlyDictionary<string, byte[]> ReadSnapshots(string folder)
    {
        var path = Path.Combine(folder, FileName);
        if (!File.Exists(path))
        {
            throw new SnapshotException($"{folder}: there is no saved state in this folder.");
        }

        try
        {
            return StateFile.ReadSeries(path).ToDictionary();
        }
        catch (SnapshotException error)
        {
            throw WithPath(path, error);
        }
    }

    /// <summary>Loads the saved state, and says whether there was any.</summary>
    /// <exception cref="SnapshotException">
    /// It is damaged, newer, or was made with settings that do not fit. It is left as it is.
    /// </exception>
    public bool RestoreInto(MonitorSet monitors)
    {
        ArgumentNullException.ThrowIfNull(monitors);
        if (!File.Exists(path))
        {
            return false;
        }

        try
        {
            var series = StateFile.ReadSeries(path).Select(one => KeyValuePair.Create(one.Key, (byte[]?)one.Bytes));
            monitors.Restore(new Checkpoint(StateFile.ReadShared(path), series));
            return true;
        }
        catch (SnapshotException error)
        {
            throw WithPath(path, error);
        }
    }

    /// <summary>Stores a checkpoint's changes over the saved state.</summary>
    public void Write(Checkpoint checkpoint)
    {
        ArgumentNullException.ThrowIfNull(checkpoint);
        var changes = checkpoint.Series.ToDictionary();
        var saved = File.Exists(path) ? StateFile.ReadSeries(path) : [];
        var unchanged = saved.Where(series => !changes.ContainsKey(series.Key));
        var changed = changes
            .Where(change => change.Value is not null)
            .Select(change => (change.Key, change.Value ?? []));
        StateFile.Write($"{path}.new", checkpoint.Shared, unchanged.Concat(changed));
        File.Move($"{path}.new", path, overwrite: true);
    }

    /// <inheritdoc/>
    public void Dispose() => padlock.Dispose();

    private static SnapshotException WithPath(string path, SnapshotException error) => new($"{path}: {error.Message}");
}
