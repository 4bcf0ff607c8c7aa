namespace StreamEvt.State;

/// <summary>Copies what one object has learnt into another of its type, through their own lists of fields.</summary>
internal static class StateCopy
{
    // Kept for each thread, so that a warm monitor allocates nothing.
    [ThreadStatic]
    private static Scratch? scratch;

    private static Scratch Own => scratch ??= new();

    public static void Copy(Action<StateCodec> save, Action<StateCodec> load)
    {
        save(StartSaving());
        load(StartLoading());
    }

    public static void Copy(ISyncable from, ISyncable to)
    {
        from.Sync(StartSaving());
        to.Sync(StartLoading());
    }

    private static StateCodec StartSaving()
    {
        var own = Own;
        own.Bytes.Length = 0;
        return own.Writer;
    }

    private static StateCodec StartLoading()
    {
        var own = Own;
        own.Reader.Restart(own.Bytes.Written);
        return own.Reader;
    }

    private sealed class Scratch
    {
        public Scratch() => Writer = new(Bytes, isPacked: false);

        public ByteWriter Bytes { get; } = new();

        public StateCodec Writer { get; }

        public StateCodec Reader { get; } = new(ReadOnlyMemory<byte>.Empty, isPacked: false);
    }
}
