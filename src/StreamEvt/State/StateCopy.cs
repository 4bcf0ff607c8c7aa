using System.Buffers;

namespace StreamEvt.State;

/// <summary>Copies what one object has learnt into another of its type, through their own lists of fields.</summary>
internal static class StateCopy
{
    // Kept for each thread, so that a warm monitor allocates nothing.
    [ThreadStatic]
    private static Scratch? scratch;

    public static void Copy(Action<StateCodec> save, Action<StateCodec> load) =>
        Snapshot.Read(Snapshot.Write("", save), "", load);

    public static void Copy(ISyncable from, ISyncable to)
    {
        scratch ??= new();
        scratch.Bytes.ResetWrittenCount();
        from.Sync(scratch.Writer);
        scratch.Reader.Restart(scratch.Bytes.WrittenMemory);
        to.Sync(scratch.Reader);
    }

    private sealed class Scratch
    {
        public Scratch() => Writer = new(Bytes);

        public ArrayBufferWriter<byte> Bytes { get; } = new();

        public StateCodec Writer { get; }

        public StateCodec Reader { get; } = new(ReadOnlyMemory<byte>.Empty);
    }
}
