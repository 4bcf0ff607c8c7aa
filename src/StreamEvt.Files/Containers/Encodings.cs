using System.Text;
using System.Text.Unicode;

namespace StreamEvt.Files.Containers;

/// <summary>Finds the encoding of text from its first bytes.</summary>
internal static class Encodings
{
    /// <summary>
    /// UTF-8 in which any byte that is not valid is read as Windows-1252, so that a first accent far down a file needs
    /// no second pass.
    /// </summary>
    private static readonly Encoding Lenient = Encoding.GetEncoding(
        "utf-8",
        EncoderFallback.ReplacementFallback,
        new WindowsFallback()
    );

    /// <summary>Null for bytes that are not text.</summary>
    public static (Encoding Encoding, string Name)? Detect(ReadOnlySpan<byte> head)
    {
        // In UTF-16 without a mark, every other byte of plain letters is zero.
        var evenZeros = CountZeros(head, from: 0);
        var oddZeros = CountZeros(head, from: 1);
        var looksLittleEndian = oddZeros > head.Length / 4 && evenZeros <= oddZeros / 8;
        var looksBigEndian = evenZeros > head.Length / 4 && oddZeros <= evenZeros / 8;
        return head switch
        {
            [0xFF, 0xFE, 0, 0, ..] => (Encoding.UTF32, "UTF-32"),
            [0xFF, 0xFE, ..] => (Encoding.Unicode, "UTF-16"),
            [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, "UTF-16"),
            _ when looksLittleEndian => (Encoding.Unicode, "UTF-16"),
            _ when looksBigEndian => (Encoding.BigEndianUnicode, "UTF-16"),
            _ when LooksBinary(head) => null,
            _ => (Lenient, IsUtf8(head) ? "UTF-8" : "Windows-1252"),
        };
    }

    /// <summary>Null if no encoding has that name or number.</summary>
    public static Encoding? Find(string name)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            var number = name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name;
            return int.TryParse(number, out var page) ? Encoding.GetEncoding(page) : Encoding.GetEncoding(name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    /// <summary>Among every second byte.</summary>
    private static int CountZeros(ReadOnlySpan<byte> head, int from)
    {
        var zeros = 0;
        for (var i = from; i < head.Length; i += 2)
        {
            zeros += head[i] == 0 ? 1 : 0;
        }

        return zeros;
    }

    private static bool LooksBinary(ReadOnlySpan<byte> head) => head[..Math.Min(head.Length, 64)].Count((byte)0) > 2;

    /// <summary>The head may end within a character, so it is judged only up to its last ASCII one.</summary>
    private static bool IsUtf8(ReadOnlySpan<byte> head)
    {
        var lastAscii = head.LastIndexOfAnyInRange((byte)0, (byte)127);
        return Utf8.IsValid(head[..(lastAscii + 1)]);
    }

    private sealed class WindowsFallback : DecoderFallback
    {
        public override int MaxCharCount => 4;

        public override DecoderFallbackBuffer CreateFallbackBuffer() => new Letters();

        private sealed class Letters : DecoderFallbackBuffer
        {
            private string letters = "";
            private int next;

            public override int Remaining => letters.Length - next;

            public override bool Fallback(byte[] bytesUnknown, int index)
            {
                var windows = CodePagesEncodingProvider.Instance.GetEncoding(1252) ?? Encoding.Latin1;
                letters = windows.GetString(bytesUnknown);
                next = 0;
                return true;
            }

            public override char GetNextChar()
            {
                if (Remaining == 0)
                {
                    return '\0';
                }

                next++;
                return letters[next - 1];
            }

            public override bool MovePrevious()
            {
                if (next == 0)
                {
                    return false;
                }

                next--;
                return true;
            }
        }
    }
}
