using System.Text.Json;

namespace StreamEvt.Hosting;

/// <summary>
/// A record as Alertmanager's API v2 takes it. The labels identify an alert, so they hold only what stays the same
/// through an episode. Alertmanager goes by the clock, so the times are those of sending, and not the readings'.
/// </summary>
internal static class AlertmanagerBody
{
    private const int RepeatsOutlived = 10;

    private static readonly (string Label, string Field)[] Labels =
    [
        ("key", "key"),
        ("tail", "tail"),
        ("episode", "id"),
        ("kind", "kind"),
    ];

    private static readonly string[] Annotations = ["time", "value", "level", "cause", "rise", "rank", "recurrence"];

    public static Uri RouteOf(Uri address) =>
        address.AbsolutePath == "/" ? new UriBuilder(address) { Path = "/api/v2/alerts" }.Uri : address;

    public static byte[] Of(Post post, DateTimeOffset now, TimeSpan repeatEvery)
    {
        var record = JsonElement.Parse(post.Record);
        var hasClosed = TextOf(record, "event") == Names.Of(AlertEvent.Close);
        return JsonFields.ToBytes(json =>
        {
            json.WriteStartArray();
            json.WriteStartObject();
            json.Object("labels", () => WriteLabels(json, record));
            json.Object("annotations", () => WriteAnnotations(json, record, post.Sentence));

            // Alertmanager keeps the earliest start of an alert that it knows.
            json.Time("startsAt", now);
            json.Time("endsAt", hasClosed ? now : now + RepeatsOutlived * repeatEvery);
            json.WriteEndObject();
            json.WriteEndArray();
        });
    }

    private static void WriteLabels(Utf8JsonWriter json, JsonElement record)
    {
        json.WriteString("alertname", TextOf(record, "type") == "alert" ? "StreamEvtEpisode" : "StreamEvtNotice");
        foreach (var (label, field) in Labels)
        {
            WriteIfKnown(json, label, TextOf(record, field));
        }
    }

    private static void WriteAnnotations(Utf8JsonWriter json, JsonElement record, string sentence)
    {
        json.WriteString("summary", sentence);
        foreach (var field in Annotations)
        {
            WriteIfKnown(json, field, TextOf(record, field));
        }
    }

    private static void WriteIfKnown(Utf8JsonWriter json, string name, string? text)
    {
        if (text is not null)
        {
            json.WriteString(name, text);
        }
    }

    private static string? TextOf(JsonElement record, string field) =>
        record.TryGetProperty(field, out var value) && value.ValueKind != JsonValueKind.Null ? value.ToString() : null;
}
