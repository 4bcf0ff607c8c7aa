using System.Runtime.CompilerServices;
using System.Text;

namespace StreamEvt.Files.Rows;

/// <summary>
/// Cuts a stream into lines, with any line end and without copying. It never blocks while a whole line is at hand.
/// </summary>
internal sealed class TextLines(Stream stream, Encoding encoding, string file) : IDisposable
{
    public const int LongestLine = 4_000_000;
    private const int Chunk = 1 << 18;
    private const int RecentLines = 64;

    // Room for the characters of bytes that the decoder held back from the chunk before.
    private const int DecoderSlack = 8;

    private readonly Decoder decoder = encoding.GetDecoder();
    private readonly byte[] bytes = new byte[Chunk];
    private JsonArrayCutter? arrayCutter;
    private int position;
    private int filled;
    private int shortestRecentLine;
    private int joinedLines;
    private bool hasQuotes;
    private bool started;
    private bool ended;

    // The last line ended in a carriage return, whose line feed may come with the next chunk.
    private bool afterReturn;

    /// <summary>
    /// Holds the current line from <see cref="Start"/> to <see cref="End"/>, until the next <see cref="Fill"/>.
    /// </summary>
    public char[] Buffer { get; private set; } = new char[2 * Chunk];

    public int Start { get; private set; }

    public int End { get; private set; }

    /// <summary>The number of the current line, from 1.</summary>
    public int Line { get; private set; }

    /// <summary>
    /// Whether more may yet be written. A last line with no line end, and shorter than those before it, is then held to
    /// be cut.
    /// </summary>
    public bool MayGrow { get; set; }

    /// <summary>Whether a quoted cell may span a few lines, whose ends then become blanks.</summary>
    public bool JoinsQuotedLines { get; set; }

    /// <summary>Whether a quote that is still open must not hold up its line.</summary>
    public bool IsLive { get; init; }

    /// <summary>The number of the line that was left out as cut, or 0.</summary>
    public int CutLine { get; private set; }

    public ReadOnlySpan<char> Current => Buffer.AsSpan(Start, End - Start);

    /// <summary>The text that is at hand after the current line.</summary>
    private ReadOnlySpan<char> Ahead => Buffer.AsSpan(position, filled - position);

    /// <summary>Waits until more than blanks or a whole line is at hand, and shows it without leading blanks.</summary>
    public ReadOnlySpan<char> PeekAtStart()
    {
        var mayFill = true;
        while (mayFill && Ahead.IsWhiteSpace() && !Ahead.ContainsAny('\n', '\r'))
        {
            mayFill = Fill();
        }

        return Ahead.TrimStart();
    }

    /// <summary>From here on, a line is an element of the array that the text holds.</summary>
    public void CutAsJsonArray(JsonWrapper? wrapper = null)
    {
        if (wrapper is not null)
        {
            position = filled - Ahead.TrimStart().Length + wrapper.Start;
        }

        arrayCutter = new(file, wrapper);
        arrayCutter.Cut(Buffer.AsSpan(position, filled - position));
    }

    /// <summary>Moves to the next line, if all of it is at hand.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Next()
    {
        if (afterReturn && position < filled)
        {
            position += Buffer[position] == '\n' ? 1 : 0;
            afterReturn = false;
        }

        var length = NearSearch.IndexOfAny(Buffer, position, filled, '\n', '\r');
        if (length < 0)
        {
            return TakeLastLine();
        }

        if (hasQuotes && JoinsQuotedLines && Ahead[..length].Count('"') % 2 == 1)
        {
            return TakeQuotedLines(length);
        }

        // Only recent lines count, since a header says nothing of how long a row is.
        if (length > 0)
        {
            shortestRecentLine = Line % RecentLines == 1 ? length : Math.Min(shortestRecentLine, length);
        }

        TakeLine(position + length);
        position = End + 1;
        afterReturn = Buffer[End] == '\r';
        return true;
    }

    /// <summary>Waits for more text. False when there will be none.</summary>
    public bool Fill()
    {
        if (ended)
        {
            return false;
        }

        MakeRoom();
        var read = stream.Read(bytes);
        ended = read == 0;
        var decoded = decoder.GetChars(bytes.AsSpan(0, read), Buffer.AsSpan(filled), flush: ended);
        var added = ShrinkHoles(Buffer.AsSpan(filled, decoded));
        arrayCutter?.Cut(added);
        filled += added.Length;
        hasQuotes = Ahead.Contains('"');
        if (!started && filled > 0)
        {
            started = true;
            position = Buffer[0] == '\uFEFF' ? 1 : 0;
        }

        return true;
    }

    public void Dispose() => stream.Dispose();

    /// <summary>
    /// A power cut can leave any number of zeros in a log. One of each run stays, so that it cannot join two numbers.
    /// </summary>
    private static Span<char> ShrinkHoles(Span<char> text)
    {
        var length = text.IndexOf('\0') + 1;
        if (length == 0)
        {
            return text;
        }

        foreach (var letter in text[length..])
        {
            if (letter != '\0' || text[length - 1] != '\0')
            {
                text[length] = letter;
                length++;
            }
        }

        return text[..length];
    }

    private bool TakeQuotedLines(int firstLength)
    {
        var length = QuotedLines.RowLength(Ahead, firstLength, isAll: ended || IsLive);
        if (length == QuotedLines.NeedsMoreText)
        {
            return false;
        }

        // What a live source has written of the last line may not be all of it.
        var isUnfinished = position + length == filled && !ended;
        if (isUnfinished)
        {
            return false;
        }

        var row = Buffer.AsSpan(position, length);
        TakeLine(position + length);
        joinedLines = row.Count('\n') + row.Count('\r') - row.Count("\r\n");
        row.Replace('\n', ' ');
        row.Replace('\r', ' ');
        position = Math.Min(End + 1, filled);
        afterReturn = End < filled && Buffer[End] == '\r';
        return true;
    }

    /// <summary>Text with no line end is a line only once the stream has ended.</summary>
    private bool TakeLastLine()
    {
        if (!ended || position >= filled)
        {
            return false;
        }

        if (MayGrow && filled - position < shortestRecentLine)
        {
            CutLine = Line + 1;
            return false;
        }

        TakeLine(filled);
        position = filled;
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void TakeLine(int end)
    {
        Start = position;
        End = end;
        Line = (int)Math.Min(int.MaxValue, 1L + Line + joinedLines);
        joinedLines = 0;
    }

    /// <summary>Moves the unread text to the start of a buffer that has room for one more chunk.</summary>
    private void MakeRoom()
    {
        var unread = filled - position;
        if (unread > LongestLine)
        {
            var cause = $"the line is longer than {LongestLine:N0} characters, so this is not a table.";
            throw new InputException(file, Line + 1, cause);
        }

        var target = unread + Chunk + DecoderSlack > Buffer.Length ? new char[2 * Buffer.Length] : Buffer;
        Array.Copy(Buffer, position, target, 0, unread);
        Buffer = target;
        position = 0;
        filled = unread;
    }
}
