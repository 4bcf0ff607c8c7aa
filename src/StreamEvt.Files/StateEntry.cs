using System.Buffers.Binary;
using StreamEvt.State;

namespace StreamEvt.Files;

/// <summary>What an entry of a state file holds. The numbers are stored.</summary>
internal enum StateEntryKind
{
    Shared,
    Series,
    End,
    Head,
    Removed,
}

/// <summary>One entry of a state file: a numbered snapshot, after its 32-bit length.</summary>
internal sealed class StateEntry(StateEntryKind kind, string key, byte[] bytes)
{
    private const string Settings = "state-file entry";

    private int kind = (int)kind;
    private long number;
    private string key = key;
    private byte[] bytes = bytes;

    public StateEntryKind Kind => (StateEntryKind)kind;

    /// <summary>Its place in the file, from 0.</summary>
    public long Number => number;

    public string Key => key;

    public byte[] Bytes => bytes;

    /// <summary>Reads the entry at the stream's position, which must not reach beyond <paramref name="end"/>.</summary>
    public static StateEntry Read(Stream stream, long end)
    {
        var length = BinaryPrimitives.ReadInt32LittleEndian(Take(stream, sizeof(int), end));
        var entry = new StateEntry(default, "", []);
        Snapshot.Read(Take(stream, length, end), Settings, entry.Sync);
        return entry;
    }

    public void Write(Stream stream, long place)
    {
        number = place;
        var snapshot = Snapshot.Write(Settings, Sync);
        Span<byte> length = stackalloc byte[sizeof(int)];
        BinaryPrimitives.WriteInt32LittleEndian(length, snapshot.Length);
        stream.Write(length);
        stream.Write(snapshot);
    }

    private static byte[] Take(Stream stream, int count, long end)
    {
        if (count < 0 || count > end - stream.Position)
        {
            throw SnapshotException.Damaged();
        }

        var taken = new byte[count];
        var read = stream.ReadAtLeast(taken, count, throwOnEndOfStream: false);
        return read == count ? taken : throw SnapshotException.Damaged();
    }

    private void Sync(StateCodec codec)
    {
        codec.Sync(ref kind);
        codec.Sync(ref number);
        codec.Sync(ref key);
        codec.Sync(ref bytes);
    }
}
