namespace StreamEvt.Files;

/// <summary>
/// Keeps the state of a <see cref="MonitorSet"/> in a folder, for one writer at a time. The state is one file, to which a
/// checkpoint adds the keys that changed. It is written anew when half of it is outdated. A crash leaves the state of
/// either the last checkpoint or the one before.
/// </summary>
public sealed class StateDirectory : IDisposable
{
    private const string FileName = "monitors.state";

    private readonly FileStream padlock;
    private readonly string path;

    // The changes of checkpoints that could not be written. No later checkpoint repeats them.
    private readonly Dictionary<string, byte[]?> unsaved = [];
    private StateFile? scanned;
    private bool hasHeldState;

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
        catch (IOException error) when (IsHeldByAnother(error))
        {
            throw new SnapshotException($"{folder}: the state is in use by another process.");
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
            using var stream = StateFile.OpenToRead(path);
            return StateFile.Scan(stream).ReadSeries(stream, _ => true).ToDictionary();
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
            using var stream = StateFile.OpenToRead(path);
            scanned = StateFile.Scan(stream);
            hasHeldState = true;
            monitors.Restore(new Checkpoint(scanned.Shared, scanned.ReadSeries(stream, _ => true).Select(AsChange)));
            return true;
        }
        catch (SnapshotException error)
        {
            throw WithPath(path, error);
        }
    }

    /// <summary>
    /// Stores a checkpoint's changes over the saved state. If it fails, the saved state stays whole, and the next call
    /// stores these changes too.
    /// </summary>
    /// <exception cref="SnapshotException">The saved state was removed or damaged while it was in use.</exception>
    public void Write(Checkpoint checkpoint)
    {
        ArgumentNullException.ThrowIfNull(checkpoint);
        foreach (var (key, snapshot) in checkpoint.Series)
        {
            unsaved[key] = snapshot;
        }

        // After a failure only the disk knows how far the write got.
        var known = scanned;
        scanned = null;
        try
        {
            scanned = Store(File.Exists(path) ? known ?? Scan() : null, checkpoint.Shared);
        }
        catch (SnapshotException error)
        {
            throw WithPath(path, error);
        }

        hasHeldState = true;
        unsaved.Clear();
    }

    /// <summary>
    /// As <see cref="Write"/>, with every key of the set, changed or not. It suits a folder that the set was not restored from.
    /// </summary>
    public void WriteAll(MonitorSet monitors)
    {
        ArgumentNullException.ThrowIfNull(monitors);
        foreach (var monitor in monitors.Monitors)
        {
            monitors.MarkChanged(monitor.Key);
        }

        Write(monitors.TakeCheckpoint());
    }

    /// <inheritdoc/>
    public void Dispose() => padlock.Dispose();

    private static SnapshotException WithPath(string path, SnapshotException error) => new($"{path}: {error.Message}");

    private static KeyValuePair<string, byte[]?> AsChange(KeyValuePair<string, byte[]> series) =>
        new(series.Key, series.Value);

    private static bool IsHeldByAnother(IOException error)
    {
        const int WouldBlockOnLinux = 11;
        const int WouldBlockOnMac = 35;
        const int SharingViolationOnWindows = unchecked((int)0x80070020);
        return error.HResult is WouldBlockOnLinux or WouldBlockOnMac or SharingViolationOnWindows;
    }

    private StateFile Scan()
    {
        using var stream = StateFile.OpenToRead(path);
        return StateFile.Scan(stream);
    }

    private StateFile Store(StateFile? saved, byte[] shared)
    {
        if (saved is null && hasHeldState)
        {
            throw new SnapshotException("The saved state was removed while it was in use. Put it back, or start anew.");
        }

        if (saved is not null && saved.HasRoomFor(unsaved))
        {
            saved.Append(path, shared, unsaved);
            return saved;
        }

        var draft = $"{path}.new";
        try
        {
            var rewritten = StateFile.Create(draft, shared, Unchanged(saved).Concat(unsaved));
            File.Move(draft, path, overwrite: true);
            return rewritten;
        }
        catch when (File.Exists(draft))
        {
            // On a full disk, the draft would take the room that is left.
            File.Delete(draft);
            throw;
        }
    }

    private IEnumerable<KeyValuePair<string, byte[]?>> Unchanged(StateFile? saved)
    {
        if (saved is null)
        {
            yield break;
        }

        using var stream = StateFile.OpenToRead(path);
        foreach (var series in saved.ReadSeries(stream, key => !unsaved.ContainsKey(key)))
        {
            yield return AsChange(series);
        }
    }
}
