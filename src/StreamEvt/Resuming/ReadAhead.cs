namespace StreamEvt;

/// <summary>
/// How far a stage has read ahead of its consumer. A source that acknowledges messages finds it in
/// <see cref="Current"/>, through any operators between the two, and acknowledges only what is handled.
/// </summary>
public sealed class ReadAhead
{
    private static readonly AsyncLocal<ReadAhead?> Ambient = new();

    private long taken;
    private long handled;

    /// <summary>For a stage that cannot tell what is handled. Behind it, a source acknowledges nothing.</summary>
    public static ReadAhead Untracked { get; } = new();

    /// <summary>
    /// That of the stage which is asking for readings; null if nothing reads ahead. A stage sets it just before it asks
    /// for the first.
    /// </summary>
    public static ReadAhead? Current
    {
        get => Ambient.Value;
        set => Ambient.Value = value;
    }

    /// <summary>How many readings the stage has taken.</summary>
    public long Taken => Volatile.Read(ref taken);

    /// <summary>How many of those, from the first on, the consumer has finished with.</summary>
    public long Handled => Volatile.Read(ref handled);

    /// <summary>Counts a reading, before the stage asks for the next. For one thread at a time.</summary>
    public void NoteTaken() => Volatile.Write(ref taken, taken + 1);

    /// <summary>Counts the next readings that the consumer has finished with.</summary>
    public void NoteHandled(int readings) => Interlocked.Add(ref handled, readings);
}
