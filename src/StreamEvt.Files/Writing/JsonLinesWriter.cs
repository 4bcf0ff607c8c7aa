using System.Buffers;
using System.Text.Json;
using StreamEvt.Json;

namespace StreamEvt.Files;

/// <summary>Writes one JSON object a line.</summary>
/// <param name="output">Where the lines go. It is left open.</param>
public sealed class JsonLinesWriter(Stream output) : IRecordWriter
{
    private const int MostBuffered = 1 << 16;

    private readonly ArrayBufferWriter<byte> buffer = new();

    /// <inheritdoc/>
    public void Write(MonitorRecord record)
    {
        var isWritten = record is ReadingRecord reading && ReadingLine.TryWrite(buffer, reading);
        if (!isWritten)
        {
            using var json = new Utf8JsonWriter(buffer, new() { SkipValidation = true });
            RecordJson.Write(json, record);
        }

        buffer.Write("\n"u8);
        if (buffer.WrittenCount > MostBuffered)
        {
            Flush();
        }
    }

    /// <inheritdoc/>
    public void Flush()
    {
        output.Write(buffer.WrittenSpan);
        buffer.ResetWrittenCount();
        output.Flush();
    }
}
