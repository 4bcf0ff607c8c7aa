using System.Text.Json;

namespace StreamEvt.Cli.Reports;

/// <summary>What a page shows: the answer in a sentence or two, and the sections behind it.</summary>
internal sealed record PageView(string Answer, IReadOnlyList<Section> Sections)
{
    /// <summary>The writer escapes angle brackets, so the JSON is safe inside a script element.</summary>
    public byte[] ToJson() => JsonFields.ToBytes(Write);

    private void Write(Utf8JsonWriter json)
    {
        json.WriteStartObject();
        json.WriteString("answer", Answer);
        json.Objects("sections", Sections, section => section.WriteFields(json));
        json.WriteEndObject();
    }
}
