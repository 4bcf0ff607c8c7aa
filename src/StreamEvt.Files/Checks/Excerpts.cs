namespace StreamEvt.Files.Checks;

/// <summary>Whole lines from all over a large text file, which show at little cost whether it needs a full check.</summary>
internal static class Excerpts
{
    public const long LargestFileCheckedWhole = 8 << 20;

    private const int HeadLength = 1 << 19;
    private const int Count = 512;
    private const int Length = 1 << 12;

    /// <summary>The head, the end and evenly spaced lines between them; null where lines are too long for that.</summary>
    public static byte[]? Of(Stream file)
    {
        using var joined = new MemoryStream();
        var buffer = new byte[HeadLength];
        var head = ReadAt(file, 0, buffer);
        joined.Write(head[..(head.LastIndexOf((byte)'\n') + 1)]);
        var room = file.Length - HeadLength - Length;
        for (var i = 1; i <= Count; i++)
        {
            var excerpt = ReadAt(file, HeadLength + room * i / Count, buffer.AsSpan(0, Length));
            var start = excerpt.IndexOf((byte)'\n') + 1;
            var end = excerpt.LastIndexOf((byte)'\n') + 1;
            if (start == end)
            {
                return null;
            }

            joined.Write(excerpt[start..end]);
        }

        return joined.ToArray();
    }

    private static Span<byte> ReadAt(Stream file, long position, Span<byte> buffer)
    {
        file.Position = position;
        return buffer[..file.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false)];
    }
}
