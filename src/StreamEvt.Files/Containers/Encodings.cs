using System.Text;

namespace StreamEvt.Files.Containers;

/// <summary>Finds the encoding of text from its first bytes.</summary>
internal static class Encodings
{
    /// <summary>UTF-8 in which any byte that is not valid is read as Windows-1252, so that a first accent far down a file needs no second pass.</summary>
    private static readonly Encoding Lenient = Encoding.GetEncoding(
        "utf-8",
        EncoderFallback.ReplacementFallback,
        new WindowsFallback()
    );

    /// <summary>Null for bytes that are not text.</summary>
    public static (Encoding Encoding, string Name)? Detect(ReadOnlySpan<byte> head)
    {
        var (evenZeros, oddZeros) = (0, 0);
        for (var i = 0; i < head.Length; i++)
        {
            (evenZeros, oddZeros) = head[i] != 0 ? (evenZeros, oddZeros) : (evenZeros + 1 - i % 2, oddZeros + i % 2);
        }

        return head switch
        {
            [0xFF, 0xFE, 0, 0, ..] => (Encoding.UTF32, "UTF-32"),
            [0xFF, 0xFE, ..] => (Encoding.Unicode, "UTF-16"),
            [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, "UTF-16"),
            _ when oddZeros > head.Length / 4 && evenZeros <= oddZeros / 8 => (Encoding.Unicode, "UTF-16"),
            _ when evenZeros > head.Length / 4 && oddZeros <= evenZeros / 8 => (Encoding.BigEndianUnicode, "UTF-16"),
            _ when head[..Math.Min(head.Length, 64)].Count((byte)0) > 2 => null,
            _ => (
                Lenient,
                System.Text.Unicode.Utf8.IsValid(head[..(head.LastIndexOfAnyInRange((byte)0, (byte)127) + 1)])
                    ? "UTF-8"
                    : "Windows-1252"
            ),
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
                (letters, next) = (
                    (CodePagesEncodingProvider.Instance.GetEncoding(1252) ?? Encoding.Latin1).GetString(bytesUnknown),
                    0
                );
                return true;
            }

            public override char GetNextChar() => next < letters.Length ? letters[next++] : '\0';

            public override bool MovePrevious() => next > 0 && next-- > 0;
        }
    }
}
