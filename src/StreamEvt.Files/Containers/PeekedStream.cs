namespace StreamEvt.Files.Containers;

/// <summary>A stream whose first bytes can be looked at before it is read, and which counts what it gives.</summary>
internal sealed class PeekedStream : ReadOnlyStream
{
    private readonly byte[] head = new byte[4096];
    private readonly int length;
    private long given;

    public PeekedStream(Stream inner)
        : base(inner) => length = inner.ReadAtLeast(head, 2, throwOnEndOfStream: false);

    public ReadOnlySpan<byte> Head => head.AsSpan(0, length);

    public long Given => Volatile.Read(ref given);

    /// <summary>The most bytes that it may give; null for no limit.</summary>
    public Func<long>? Limit { get; init; }

    public override int Read(Span<byte> buffer)
    {
        var read = given < length ? ReadHead(buffer) : Inner.Read(buffer);
        given += read;
        return given > Limit?.Invoke() ? throw new InvalidDataException(Damage.TooLarge) : read;
    }

    /// <summary>
    /// The same bytes in a stream that can seek, which for a pipe or a packed file is a temporary copy.
    /// </summary>
    public Stream ToSeekable()
    {
        var seekable = Inner.CanSeek ? Inner : CopyToTemporaryFile();
        seekable.Position = 0;
        return seekable;
    }

    private int ReadHead(Span<byte> buffer)
    {
        var read = Math.Min(buffer.Length, length - (int)given);
        head.AsSpan((int)given, read).CopyTo(buffer);
        return read;
    }

    private FileStream CopyToTemporaryFile()
    {
        var copy = new FileStream(
            Path.GetTempFileName(),
            FileMode.Open,
            FileAccess.ReadWrite,
            FileShare.None,
            bufferSize: 1 << 16,
            FileOptions.DeleteOnClose
        );
        CopyTo(copy);
        return copy;
    }
}
