using System.Buffers.Binary;

namespace StreamEvt.Files;

/// <summary>
/// The layout of a state file, and where its live entries lie. After a head come checkpoints, each made of the shared
/// state, the keys that changed or were removed, and an end mark. The head says how much of the file counts. It is
/// written last and lies within one sector, so a checkpoint cut short by a crash is passed over, and a file that was
/// cut short afterwards is known to be damaged. Version 1 has no head, and one checkpoint.
/// </summary>
internal sealed class StateFile
{
    private const int BufferSize = 1 << 16;

    // Below this size, outdated entries are not worth a rewrite.
    private const long LeastToRewrite = 1 << 16;

    private readonly Dictionary<string, (long Start, long Length)> places = [];
    private bool hasHead;
    private long length;
    private long entries;
    private long liveLength;

    private StateFile() { }

    public byte[] Shared { get; private set; } = [];

    public static FileStream OpenToRead(string path) =>
        new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, BufferSize);

    /// <summary>Checks every entry, and finds the latest of each key.</summary>
    public static StateFile Scan(FileStream stream)
    {
        var first = StateEntry.Read(stream, stream.Length);
        var file = new StateFile { hasHead = first.Kind == StateEntryKind.Head };
        var end = file.hasHead ? BinaryPrimitives.ReadInt64LittleEndian(first.Bytes) : stream.Length;
        if (end > stream.Length)
        {
            throw SnapshotException.Damaged();
        }

        var last = first;
        file.Note(first, stream.Position);
        while (stream.Position < end)
        {
            last = StateEntry.Read(stream, end);
            file.Note(last, stream.Position);
        }

        return last.Kind == StateEntryKind.End ? file : throw SnapshotException.Damaged();
    }

    /// <summary>Writes a file of one checkpoint, and returns once it is on the disk.</summary>
    public static StateFile Create(string path, byte[] shared, IEnumerable<KeyValuePair<string, byte[]?>> series)
    {
        using var stream = new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.None, BufferSize);
        var file = new StateFile { hasHead = true };
        file.Put(stream, HeadOf(0));
        file.Commit(stream, shared, series);
        return file;
    }

    /// <summary>Read as they are asked for, so that a large state is never in memory twice.</summary>
    public IEnumerable<KeyValuePair<string, byte[]>> ReadSeries(FileStream stream, Func<string, bool> isWanted)
    {
        foreach (var (key, place) in places.Where(one => isWanted(one.Key)).OrderBy(one => one.Value.Start))
        {
            stream.Position = place.Start;
            yield return new(key, StateEntry.Read(stream, length).Bytes);
        }
    }

    /// <summary>Whether the file would stay within about twice its live entries, which bounds the cost of rewrites.</summary>
    public bool HasRoomFor(IReadOnlyDictionary<string, byte[]?> changes)
    {
        var added = changes.Values.Sum(bytes => bytes?.LongLength ?? 0);
        var outdated = changes.Keys.Sum(key => places.GetValueOrDefault(key).Length);
        var live = liveLength - outdated + added;
        return hasHead && length + added <= Math.Max(2 * live, LeastToRewrite);
    }

    /// <summary>Adds a checkpoint, and returns once it is on the disk. After a failure, scan the file anew.</summary>
    public void Append(string path, byte[] shared, IEnumerable<KeyValuePair<string, byte[]?>> changes)
    {
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.Read, BufferSize);
        stream.SetLength(length);
        stream.Position = length;
        Commit(stream, shared, changes);
    }

    private static StateEntry HeadOf(long committed)
    {
        var bytes = new byte[sizeof(long)];
        BinaryPrimitives.WriteInt64LittleEndian(bytes, committed);
        return new(StateEntryKind.Head, "", bytes);
    }

    private void Commit(FileStream stream, byte[] shared, IEnumerable<KeyValuePair<string, byte[]?>> changes)
    {
        Put(stream, new(StateEntryKind.Shared, "", shared));
        foreach (var (key, bytes) in changes)
        {
            if (bytes is not null)
            {
                Put(stream, new(StateEntryKind.Series, key, bytes));
            }
            else if (places.ContainsKey(key))
            {
                Put(stream, new(StateEntryKind.Removed, key, []));
            }
        }

        Put(stream, new(StateEntryKind.End, "", []));
        stream.Flush(flushToDisk: true);

        stream.Position = 0;
        HeadOf(length).Write(stream, place: 0);
        stream.Flush(flushToDisk: true);
    }

    private void Put(FileStream stream, StateEntry entry)
    {
        entry.Write(stream, entries);
        Note(entry, stream.Position);
    }

    /// <summary>Takes account of the next entry, which ends at <paramref name="end"/>.</summary>
    private void Note(StateEntry entry, long end)
    {
        if (entry.Number != entries)
        {
            throw SnapshotException.Damaged();
        }

        var isOfAKey = entry.Kind is StateEntryKind.Series or StateEntryKind.Removed;
        if (isOfAKey && places.Remove(entry.Key, out var outdated))
        {
            liveLength -= outdated.Length;
        }

        if (entry.Kind == StateEntryKind.Series)
        {
            places[entry.Key] = (length, end - length);
            liveLength += end - length;
        }
        else if (entry.Kind == StateEntryKind.Shared)
        {
            Shared = entry.Bytes;
        }

        entries++;
        length = end;
    }
}
