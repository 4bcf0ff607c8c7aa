using StreamEvt.State;

namespace StreamEvt.Files;

/// <summary>
/// Keeps the state of a <see cref="MonitorSet"/> in a folder, for one writer at a time. The state is one file that is
/// replaced whole, so a crash leaves either the old state or the new one.
/// </summary>
/// <remarks>The file is a run of snapshots, each after its 32-bit length: the shared state, one for each key, and an end mark.</remarks>
public sealed class StateDirectory : IDisposable
{
    private const string FileName = "monitors.state";
    private const string EntrySettings = "state-file entry";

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

    private enum Kind
    {
        Shared,
        Series,
        End,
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

        return Naming(path, () =>
            Read(path).Where(entry => entry.Kind == Kind.Series).ToDictionary(entry => entry.Key, entry => entry.Bytes)
        );
    }

    /// <summary>Loads the saved state, and says whether there was any.</summary>
    /// <exception cref="SnapshotException">It is damaged, newer, or was made with settings that do not fit. It is left as it is.</exception>
    public bool RestoreInto(MonitorSet monitors)
    {
        ArgumentNullException.ThrowIfNull(monitors);
        return File.Exists(path) && Naming(path, () =>
            {
                var series = Read(path)
                    .Where(entry => entry.Kind == Kind.Series)
                    .Select(entry => KeyValuePair.Create(entry.Key, (byte[]?)entry.Bytes));
                monitors.Restore(new Checkpoint(Read(path).First().Bytes, series));
                return true;
            });
    }

    /// <summary>Stores a checkpoint's changes over the saved state.</summary>
    public void Write(Checkpoint checkpoint)
    {
        ArgumentNullException.ThrowIfNull(checkpoint);
        var (changes, count) = (checkpoint.Series.ToDictionary(), 0L);
        var unchanged = (File.Exists(path) ? Read(path) : []).Where(entry =>
            entry.Kind == Kind.Series && !changes.ContainsKey(entry.Key)
        );
        var changed = changes
            .Where(change => change.Value is not null)
            .Select(change => new Entry(Kind.Series, change.Key, change.Value ?? []));
        using (var file = new FileStream($"{path}.new", FileMode.Create, FileAccess.Write, FileShare.None, 1 << 16))
        using (var writer = new BinaryWriter(file))
        {
            void Put(Entry entry)
            {
                entry.Number = count++;
                var bytes = Snapshot.Write(EntrySettings, entry.Sync);
                writer.Write(bytes.Length);
                writer.Write(bytes);
            }

            foreach (
                var entry in unchanged
                    .Concat(changed)
                    .Prepend(new(Kind.Shared, "", checkpoint.Shared))
                    .Append(new(Kind.End, "", []))
            )
            {
                Put(entry);
            }

            file.Flush(flushToDisk: true);
        }

        File.Move($"{path}.new", path, overwrite: true);
    }

    /// <inheritdoc/>
    public void Dispose() => padlock.Dispose();

    private static T Naming<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (SnapshotException error)
        {
            throw new SnapshotException($"{path}: {error.Message}");
        }
    }

    private static IEnumerable<Entry> Read(string path)
    {
        using var file = new FileStream(
            path,
            FileMode.Open,
            FileAccess.Read,
            FileShare.Read | FileShare.Delete,
            1 << 16
        );
        using var reader = new BinaryReader(file);
        for (var (number, size) = (0L, file.Length); ; number++)
        {
            var length = size - file.Position >= sizeof(int) ? reader.ReadInt32() : -1;
            if (length < 0 || length > size - file.Position)
            {
                throw SnapshotException.Damaged();
            }

            var entry = new Entry(default, "", []);
            Snapshot.Read(reader.ReadBytes(length), EntrySettings, entry.Sync);
            if (entry.Number != number || (entry.Kind == Kind.End && file.Position < size))
            {
                throw SnapshotException.Damaged();
            }

            if (entry.Kind == Kind.End)
            {
                yield break;
            }

            yield return entry;
        }
    }

    private sealed class Entry(Kind kind, string key, byte[] bytes)
    {
        public string Key = key;
        public byte[] Bytes = bytes;
        public long Number;
        private int kind = (int)kind;

        public Kind Kind => (Kind)kind;

        public void Sync(StateCodec codec)
        {
            codec.Sync(ref kind);
            codec.Sync(ref Number);
            codec.Sync(ref Key);
            codec.Sync(ref Bytes);
        }
    }
}
