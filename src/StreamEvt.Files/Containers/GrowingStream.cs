namespace StreamEvt.Files.Containers;

/// <summary>
/// Waits at the end of a file for more, and ends when the path no longer holds the bytes that were read.
/// </summary>
internal sealed class GrowingStream(FileStream file, string path, CancellationToken cancellation) : ReadOnlyStream(file)
{
    public static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(100);

    private const int BytesRemembered = 1024;

    private byte[] lastRead = [];

    /// <summary>Opens a file without hindering its writer; null if it is not there.</summary>
    public static FileStream? TryOpen(string path)
    {
        try
        {
            return new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
        }
        catch (IOException error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            return null;
        }
    }

    public override int Read(Span<byte> buffer)
    {
        var wasReplaced = false;
        while (true)
        {
            cancellation.ThrowIfCancellationRequested();
            if (!HoldsLastRead(file))
            {
                return 0;
            }

            var read = file.Read(buffer);
            if (read > 0)
            {
                Remember(buffer[..read]);
                return read;
            }

            // The writer gets one more turn to finish with the old file, once it has begun the new one.
            if (wasReplaced)
            {
                return 0;
            }

            wasReplaced = PathHoldsAnotherFile();
            cancellation.WaitHandle.WaitOne(Poll);
        }
    }

    /// <summary>Once it has ended: whether a file is a copy of it with more, or another that was written after it.</summary>
    public bool HasMissedRowsOf(string rotated)
    {
        using var other = TryOpen(rotated);
        if (other is not { Length: > 0 })
        {
            return false;
        }

        return HoldsLastRead(other)
            ? other.Length > file.Position
            : File.GetLastWriteTimeUtc(other.SafeFileHandle) >= File.GetLastWriteTimeUtc(file.SafeFileHandle);
    }

    private static ReadOnlySpan<byte> EndOf(ReadOnlySpan<byte> bytes) =>
        bytes[Math.Max(0, bytes.Length - BytesRemembered)..];

    private void Remember(ReadOnlySpan<byte> read)
    {
        byte[] joined = [.. lastRead, .. EndOf(read)];
        lastRead = EndOf(joined).ToArray();
    }

    private bool PathHoldsAnotherFile()
    {
        using var atPath = TryOpen(path);
        return atPath is { Length: > 0 } && (!HoldsLastRead(atPath) || atPath.Length > file.Length);
    }

    private bool HoldsLastRead(FileStream other)
    {
        Span<byte> there = stackalloc byte[lastRead.Length];
        var read = RandomAccess.Read(other.SafeFileHandle, there, file.Position - there.Length);
        return read == there.Length && there.SequenceEqual(lastRead);
    }
}
