namespace StreamEvt.Files;

/// <summary>Reads a logger's file as it grows.</summary>
public static class FileFollower
{
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(100);

    /// <summary>
    /// Reads a file from its start, and then each line as it is finished. It waits for a file that is not there yet, and
    /// starts on the new one when the file is moved away or emptied. The sequence blocks, and ends only on cancellation.
    /// </summary>
    public static IEnumerable<ReadOnlyMemory<Reading>> Follow(
        string path,
        ReadOptions? options = null,
        Action<string>? warn = null,
        CancellationToken cancellation = default
    )
    {
        options = (options ?? new()) with { IsLive = true, MayGrow = true };
        if (!File.Exists(path))
        {
            warn?.Invoke($"{path}: waiting for the file to appear.");
        }

        while (!cancellation.IsCancellationRequested)
        {
            if (TryOpen(path) is not { } handle)
            {
                cancellation.WaitHandle.WaitOne(Poll);
                continue;
            }

            using var stream = new GrowingStream(handle, path, cancellation);
            using var file = ReadingFile.OpenUnlessEmpty(stream, path, options, warn);
            if (file is null)
            {
                continue;
            }

            foreach (var batch in file.ReadBatches())
            {
                yield return batch;
            }

            options = options with { EarlierNames = file.ColumnNames };
        }
    }

    private static FileStream? TryOpen(string path)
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

    /// <summary>Waits at the end of a file for more, and ends when the path no longer holds the bytes that were read.</summary>
    private sealed class GrowingStream(FileStream file, string path, CancellationToken cancellation)
        : ReadOnlyStream(file)
    {
        private byte[] lastRead = [];

        public override int Read(Span<byte> buffer)
        {
            for (var replaced = false; ; cancellation.WaitHandle.WaitOne(Poll))
            {
                cancellation.ThrowIfCancellationRequested();
                if (!HoldsLastRead(file))
                {
                    return 0;
                }

                if (file.Read(buffer) is > 0 and var read)
                {
                    lastRead = [.. lastRead, .. buffer[Math.Max(0, read - 1024)..read]];
                    lastRead = lastRead[Math.Max(0, lastRead.Length - 1024)..];
                    return read;
                }

                // The writer gets one more turn to finish with the old file, once it has begun the new one.
                if (replaced)
                {
                    return 0;
                }

                using var atPath = TryOpen(path);
                replaced = atPath is { Length: > 0 } && (!HoldsLastRead(atPath) || atPath.Length > file.Length);
            }
        }

        private bool HoldsLastRead(FileStream other)
        {
            Span<byte> there = stackalloc byte[lastRead.Length];
            return RandomAccess.Read(other.SafeFileHandle, there, file.Position - there.Length) == there.Length
                && there.SequenceEqual(lastRead);
        }
    }
}
