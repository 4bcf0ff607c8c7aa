using System.Globalization;
using System.Text.Json;
using Microsoft.AspNetCore.Http;

namespace StreamEvt.Cli.Reports;

/// <summary>The live page, its events, and the JSON routes.</summary>
internal sealed class LiveRoutes(MonitorRunner engine, RunStory story, string title)
{
    private const int MostKeysListed = 10_000;

    private static readonly TimeSpan PushEvery = TimeSpan.FromMilliseconds(400);

    public async Task PageAsync(HttpContext context)
    {
        context.Response.ContentType = "text/html; charset=utf-8";
        using var page = new MemoryStream();
        HtmlPage.Write(page, title, View(null), live: true);
        await context.Response.Body.WriteAsync(page.GetBuffer().AsMemory(0, (int)page.Length), context.RequestAborted);
    }

    /// <summary>
    /// Each browser is sent the newest view when it has taken the last, so nothing queues up for a slow one.
    /// </summary>
    public async Task EventsAsync(HttpContext context, CancellationToken closing)
    {
        using var either = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted, closing);
        context.Response.ContentType = "text/event-stream";
        long? sentVersion = null;
        while (true)
        {
            var version = story.Version;
            if (version != sentVersion)
            {
                byte[] message = [.. "data: "u8, .. View(context.Request.Query["key"]).ToJson(), .. "\n\n"u8];
                await context.Response.Body.WriteAsync(message, either.Token);
                sentVersion = version;
            }

            await Task.Delay(PushEvery, either.Token);
        }
    }

    public Task KeysAsync(HttpContext context)
    {
        var summaries = new List<Summary>();
        engine.Inspect(set =>
        {
            var room = MostKeysListed - summaries.Count;
            summaries.AddRange(set.Monitors.Take(room).Select(monitor => monitor.GetSummary()));
        });
        var sorted = summaries.OrderBy(summary => summary.Key, StringComparer.Ordinal);
        return Answer(context, StatusCodes.Status200OK, json => WriteRecords(json, "keys", sorted));
    }

    public Task LevelsAsync(HttpContext context) => AnswerForKey(context, AskLevels);

    public Task ProbabilityAsync(HttpContext context)
    {
        var text = context.Request.Query["value"].ToString();
        var isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value);
        if (!isNumber || !double.IsFinite(value))
        {
            return Refuse(context, StatusCodes.Status400BadRequest, "Give a number as ?value=.");
        }

        return AnswerForKey(context, monitor => AskProbability(monitor, value));
    }

    private static Action<Utf8JsonWriter> AskLevels(SeriesMonitor monitor)
    {
        var plainLevels = monitor.GetLevels();
        var estimates = monitor.GetEstimates();
        var levels = estimates.Count > 0 ? estimates.SelectMany(estimate => estimate.Levels) : plainLevels;
        return json =>
        {
            RecordJson.WriteLevels(json, levels, withIntervals: true);
            WriteRecords(json, "estimates", estimates);
        };
    }

    private static Action<Utf8JsonWriter> AskProbability(SeriesMonitor monitor, double value)
    {
        var probability = monitor.Probability(value);
        return json =>
        {
            json.Number("value", value);
            json.Number("probability", probability);
        };
    }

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
        context.Response.StatusCode = status;
        context.Response.ContentType = "application/json";
        var body = JsonFields.ToBytes(json => json.Object(null, () => fields(json)));
        return context.Response.Body.WriteAsync(body, context.RequestAborted).AsTask();
    }

    private static Task Refuse(HttpContext context, int status, string reason) =>
        Answer(context, status, json => json.WriteString("error", reason));

    /// <summary>
    /// The engine waits during <paramref name="ask"/>, which returns the writing to be done afterwards.
    /// </summary>
    private Task AnswerForKey(HttpContext context, Func<SeriesMonitor, Action<Utf8JsonWriter>> ask)
    {
        var key = context.Request.Query["key"].ToString();
        var found = Ask(key, monitor => new { monitor.Status, WriteFields = ask(monitor) });
        if (found is null)
        {
            return Refuse(
                context,
                StatusCodes.Status404NotFound,
                "This process watches no such key. Name one as ?key=; /api/keys lists them."
            );
        }

        return Answer(context, StatusCodes.Status200OK, json =>
        {
            json.WriteString("key", key);
            json.Name("status", found.Status);
            found.WriteFields(json);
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
