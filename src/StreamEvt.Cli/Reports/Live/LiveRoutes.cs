using System.Globalization;
using System.Text.Json;
using Microsoft.AspNetCore.Http;

namespace StreamEvt.Cli.Reports;

/// <summary>The live page, its events, and the JSON routes.</summary>
internal sealed class LiveRoutes(IEngineView engine, RunStory story, string title)
{
    private const int MostKeysListed = 10_000;

    private static readonly TimeSpan PushEvery = TimeSpan.FromMilliseconds(400);

    public Task PageAsync(HttpContext context)
    {
        context.Response.ContentType = "text/html; charset=utf-8";
        return context.Response.WriteAsync(HtmlPage.Render(title, View(null), live: true), context.RequestAborted);
    }

    /// <summary>Each browser is sent the newest view when it has taken the last, so nothing queues up for a slow one.</summary>
    public async Task EventsAsync(HttpContext context, CancellationToken closing)
    {
        using var either = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted, closing);
        context.Response.ContentType = "text/event-stream";
        for (var sent = -1L; ; await Task.Delay(PushEvery, either.Token))
        {
            if (sent == (sent = story.Version))
            {
                continue;
            }

            await context.Response.Body.WriteAsync(
                (byte[])[.. "data: "u8, .. View(context.Request.Query["key"]).ToJson(), .. "\n\n"u8],
                either.Token
            );
        }
    }

    public Task KeysAsync(HttpContext context)
    {
        var summaries = new List<Summary>();
        engine.Inspect(set =>
            summaries.AddRange(
                set.Monitors.Take(MostKeysListed - summaries.Count).Select(monitor => monitor.GetSummary())
            )
        );
        return Answer(context, StatusCodes.Status200OK, json =>
            WriteRecords(json, "keys", summaries.OrderBy(summary => summary.Key, StringComparer.Ordinal))
        );
    }

    public Task LevelsAsync(HttpContext context) => OfKey(context, monitor =>
        {
            var (levels, estimates) = (monitor.GetLevels(), monitor.GetEstimates());
            return json =>
            {
                RecordJson.WriteLevels(
                    json,
                    estimates.Count > 0 ? estimates.SelectMany(estimate => estimate.Levels) : levels,
                    withIntervals: true
                );
                WriteRecords(json, "estimates", estimates);
            };
        });

    public Task ProbabilityAsync(HttpContext context) =>
        !double.TryParse(
            context.Request.Query["value"],
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out var value
        ) || !double.IsFinite(value)
            ? Answer(context, StatusCodes.Status400BadRequest, json =>
                json.WriteString("error", "Give a number as ?value=.")
            )
            : OfKey(context, monitor =>
            {
                var probability = monitor.Probability(value);
                return json =>
                {
                    json.Number("value", value);
                    json.Number("probability", probability);
                };
            });

    private static void WriteRecords(Utf8JsonWriter json, string name, IEnumerable<MonitorRecord> records)
    {
        json.WriteStartArray(name);
        foreach (var record in records)
        {
            RecordJson.Write(json, record);
        }

        json.WriteEndArray();
    }

    private static Task Answer(HttpContext context, int status, Action<Utf8JsonWriter> fields)
    {
        (context.Response.StatusCode, context.Response.ContentType) = (status, "application/json");
        return context
            .Response.Body.WriteAsync(
                JsonFields.ToBytes(json => json.Object(null, () => fields(json))),
                context.RequestAborted
            )
            .AsTask();
    }

    private Task OfKey(HttpContext context, Func<SeriesMonitor, Action<Utf8JsonWriter>> ask)
    {
        var key = context.Request.Query["key"].ToString();
        return Ask(key, monitor => Tuple.Create(monitor.Status, ask(monitor))) is not var (status, fields)
            ? Answer(context, StatusCodes.Status404NotFound, json =>
                json.WriteString("error", "This process watches no such key. Name one as ?key=; /api/keys lists them.")
            )
            : Answer(context, StatusCodes.Status200OK, json =>
            {
                json.WriteString("key", key);
                json.Name("status", status);
                fields(json);
            });
    }

    private T? Ask<T>(string key, Func<SeriesMonitor, T> question)
        where T : class
    {
        T? answer = null;
        engine.Inspect(set => answer ??= set.Find(key) is { } monitor ? question(monitor) : null);
        return answer;
    }

    private PageView View(string? key) => story.Tell(key, one => Ask(one, monitor => monitor.GetSummary()));
}
