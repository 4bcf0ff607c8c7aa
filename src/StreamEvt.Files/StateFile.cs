using StreamEvt.State;

namespace StreamEvt.Files;

/// <summary>
/// The layout of a state file: a run of numbered snapshots, each after its 32-bit length. They are the shared state,
/// one for each key, and an end mark.
/// </summary>
internal static class StateFile
{
    private const string EntrySettings = "state-file entry";
    private const int BufferSize = 1 << 16;

    private enum Kind
    {
        Shared,
        Series,
        End,
    }

    public static byte[] ReadShared(string path) => Read(path).First().Bytes;

    /// <summary>Read as they are asked for, so that a large state is never in memory twice.</summary>
    public static IEnumerable<(string Key, byte[] Bytes)> ReadSeries(string path) =>
        Read(path).Where(entry => entry.Kind == Kind.Series).Select(entry => (entry.Key, entry.Bytes));

    /// <summary>Returns once the file is on the disk.</summary>
    public static void Write(string path, byte[] shared, IEnumerable<(string Key, byte[] Bytes)> series)
    {
        using var file = new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.None, BufferSize);
        using var writer = new BinaryWriter(file);
        var entries = series
            .Select(one => new Entry(Kind.Series, one.Key, one.Bytes))
            .Prepend(new(Kind.Shared, "", shared))
            .Append(new(Kind.End, "", []));
        foreach (var (number, entry) in entries.Index())
        {
            entry.Number = number;
            var bytes = Snapshot.Write(EntrySettings, entry.Sync);
            writer.Write(bytes.Length);
            writer.Write(bytes);
        }

        file.Flush(flushToDisk: true);
    }

    private static IEnumerable<Entry> Read(string path)
    {
        using var file = new FileStream(
            path,
            FileMode.Open,
            FileAccess.Read,
            FileShare.Read | FileShare.Delete,
            BufferSize
        );
        using var reader = new BinaryReader(file);
        var size = file.Length;
        for (var number = 0L; ; number++)
        {
            var entry = ReadEntry(reader, bytesLeft: size - file.Position);
            var endsEarly = entry.Kind == Kind.End && file.Position < size;
            if (entry.Number != number || endsEarly)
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

    private static Entry ReadEntry(BinaryReader reader, long bytesLeft)
    {
        var length = bytesLeft >= sizeof(int) ? reader.ReadInt32() : -1;
        if (length < 0 || length > bytesLeft - sizeof(int))
        {
            throw SnapshotException.Damaged();
        }

        var entry = new Entry(default, "", []);
        Snapshot.Read(reader.ReadBytes(length), EntrySettings, entry.Sync);
        return entry;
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
