using System.Text.Json;

namespace StreamEvt.Hosting;

/// <summary>A sentence as a chat room takes it, in the elements that show text as it is.</summary>
internal static class ChatBodies
{
    private const string ZeroWidthSpace = "\u200B";

    /// <summary>A <c>plain_text</c> block. The <c>text</c> beside it is what notifications show.</summary>
    public static byte[] Slack(string sentence)
    {
        // Slack's links and mentions are in angle brackets, and these three are all that it unescapes.
        var text = Inert(sentence).Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;");
        return Body(json =>
        {
            json.WriteString("text", text);
            json.WriteBoolean("mrkdwn", false);
            json.WriteBoolean("unfurl_links", false);
            json.WriteBoolean("unfurl_media", false);
            json.ListOfOne("blocks", () =>
            {
                json.WriteString("type", "section");
                json.Object("text", () =>
                {
                    json.WriteString("type", "plain_text");
                    json.WriteString("text", text);
                    json.WriteBoolean("emoji", false);
                });
            });
        });
    }

    /// <summary>An Adaptive Card. A <c>TextRun</c> knows no Markdown, and a mention would need an entity beside it.</summary>
    public static byte[] Teams(string sentence) =>
        Body(json =>
        {
            json.WriteString("type", "message");
            json.ListOfOne("attachments", () =>
            {
                json.WriteString("contentType", "application/vnd.microsoft.card.adaptive");
                json.WriteNull("contentUrl");
                json.Object("content", () => WriteCard(json, Inert(sentence)));
            });
        });

    private static void WriteCard(Utf8JsonWriter json, string text)
    {
        json.WriteString("$schema", "http://adaptivecards.io/schemas/adaptive-card.json");
        json.WriteString("type", "AdaptiveCard");
        json.WriteString("version", "1.2");
        json.ListOfOne("body", () =>
        {
            json.WriteString("type", "RichTextBlock");
            json.ListOfOne("inlines", () =>
            {
                json.WriteString("type", "TextRun");
                json.WriteString("text", text.Replace("<", $"<{ZeroWidthSpace}"));
            });
        });
    }

    /// <summary>Breaks what a receiver may act on even in plain text: <c>@here</c>, a bare URL, a card's <c>{{DATE()}}</c>.</summary>
    private static string Inert(string text) =>
        text.Replace("@", $"@{ZeroWidthSpace}")
            .Replace("://", $":{ZeroWidthSpace}//")
            .Replace("{", $"{{{ZeroWidthSpace}");

    private static byte[] Body(Action<Utf8JsonWriter> fields) =>
        JsonFields.ToBytes(json => json.Object(null, () => fields(json)));

    private static void ListOfOne(this Utf8JsonWriter json, string name, Action fields)
    {
        json.WriteStartArray(name);
        json.Object(null, fields);
        json.WriteEndArray();
    }
}
