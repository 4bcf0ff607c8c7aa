namespace StreamEvt.Files.Containers;

/// <summary>
/// A file without the zero bytes at its start. A log has them when it was emptied under a writer that keeps its place.
/// </summary>
internal sealed class AfterHoleStream(Stream inner) : ReadOnlyStream(inner)
{
    private bool isPastHole;

    public override int Read(Span<byte> buffer)
    {
        while (true)
        {
            var read = Inner.Read(buffer);
            if (isPastHole || read == 0)
            {
                return read;
            }

            var start = buffer[..read].IndexOfAnyExcept((byte)0);
            if (start >= 0)
            {
                isPastHole = true;
                buffer[start..read].CopyTo(buffer);
                return read - start;
            }
        }
    }
}
