using System.Runtime.CompilerServices;
using System.Text;

namespace StreamEvt.Files.Rows;

/// <summary>Cuts a stream into lines, with any line end and without copying. It never blocks while a whole line is at hand.</summary>
internal sealed class TextLines(Stream stream, Encoding encoding, string file) : IDisposable
{
    public const int LongestLine = 4_000_000;
    private const int Chunk = 1 << 18;

    private readonly Decoder decoder = encoding.GetDecoder();
    private readonly byte[] bytes = new byte[Chunk];
    private int position,
        filled,
        shortest;
    private bool ended,
        afterReturn,
        started;

    /// <summary>Holds the current line from <see cref="Start"/> to <see cref="End"/>, until the next <see cref="Fill"/>.</summary>
    public char[] Buffer { get; private set; } = new char[2 * Chunk];

    public int Start { get; private set; }

    public int End { get; private set; }

    /// <summary>The number of the current line, from 1.</summary>
    public int Line { get; private set; }

    /// <summary>Whether more may yet be written. A last line with no line end, and shorter than those before it, is then held to be cut.</summary>
    public bool MayGrow { get; set; }

    /// <summary>The number of the line that was left out as cut, or 0.</summary>
    public int CutLine { get; private set; }

    public ReadOnlySpan<char> Current => Buffer.AsSpan(Start, End - Start);

    /// <summary>The text that is at hand after the current line.</summary>
    public ReadOnlySpan<char> Ahead => Buffer.AsSpan(position, filled - position);

    /// <summary>Moves to the next line, if all of it is at hand.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Next()
    {
        if (afterReturn && position < filled)
        {
            (position, afterReturn) = (position + (Buffer[position] == '\n' ? 1 : 0), false);
        }

        var length = NearSearch.IndexOfAny(Buffer, position, filled, '\n', '\r');
        if (length < 0 && !(ended && position < filled))
        {
            return false;
        }

        if (length < 0 && MayGrow && filled - position < shortest)
        {
            CutLine = Line + 1;
            return false;
        }

        // Only recent lines count, since a header says nothing of how long a row is.
        if (length > 0)
        {
            shortest = Line % 64 == 1 ? length : Math.Min(shortest, length);
        }

        (Start, End) = (position, length < 0 ? filled : position + length);
        (position, afterReturn) = length < 0 ? (filled, false) : (End + 1, Buffer[End] == '\r');
        if (Line < int.MaxValue)
        {
            Line++;
        }

        return true;
    }

    /// <summary>Waits for more text. False when there will be none.</summary>
    public bool Fill()
    {
        if (ended)
        {
            return false;
        }

        if (filled - position > LongestLine)
        {
            throw new InputException(
                file,
                Line + 1,
                $"the line is longer than {LongestLine:N0} characters, so this is not a table."
            );
        }

        var target = filled - position + Chunk + 8 > Buffer.Length ? new char[2 * Buffer.Length] : Buffer;
        Array.Copy(Buffer, position, target, 0, filled - position);
        (Buffer, position, filled) = (target, 0, filled - position);

        var read = stream.Read(bytes);
        ended = read == 0;
        filled += decoder.GetChars(bytes.AsSpan(0, read), Buffer.AsSpan(filled), flush: ended);
        if (!started && filled > 0)
        {
            (started, position) = (true, Buffer[0] == '\uFEFF' ? 1 : 0);
        }

        return true;
    }

    public void Dispose() => stream.Dispose();
}
