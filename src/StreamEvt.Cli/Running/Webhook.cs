using System.Net;

namespace StreamEvt.Cli;

/// <summary>
/// Posts alerts and notices, in order, and tries again until each is taken. Its address may hold a secret, so only the
/// host is ever shown.
/// </summary>
internal sealed class Webhook(Uri address, string? authorization, Action<string> warn) : IDisposable
{
    private static readonly TimeSpan FirstWait = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(30);

    private readonly HttpClient client = new(
        new SocketsHttpHandler { AllowAutoRedirect = false, PooledConnectionLifetime = TimeSpan.FromMinutes(5) }
    )
    {
        Timeout = TimeSpan.FromSeconds(10),
    };

    public bool IsStalled { get; private set; }

    public long Failures { get; private set; }

    public static Webhook? From(Flags flags, Terminal terminal)
    {
        if (flags.Text("webhook") is not { } text)
        {
            return null;
        }

        var url = Secrets.Expand(text, terminal);
        if (!Uri.TryCreate(url, UriKind.Absolute, out var address) || address.Scheme is not ("http" or "https"))
        {
            throw new UsageException("--webhook: it must be an http or https URL.");
        }

        return new(address, terminal.Variables.GetValueOrDefault("STREAMEVT_WEBHOOK_AUTHORIZATION"), terminal.Warn);
    }

    /// <summary>Alerts, and the notices that are about more than one reading.</summary>
    public static bool Wants(MonitorRecord record) =>
        record is Alert or Notice { Kind: not (NoticeKind.Rejected or NoticeKind.Late) };

    public async Task PostAsync(MonitorRecord record, CancellationToken cancellation)
    {
        var wait = FirstWait;
        while (await TryPostAsync(record, cancellation) is { } trouble)
        {
            if (!IsStalled || wait == LongestWait)
            {
                warn($"The webhook at {address.Host} {trouble}. The run waits, and tries again.");
            }

            IsStalled = true;
            Failures++;
            await Task.Delay(wait, cancellation);
            wait = wait * 2 < LongestWait ? wait * 2 : LongestWait;
        }

        IsStalled = false;
    }

    public void Dispose() => client.Dispose();

    /// <summary>These answers are about the one message, and no retry would change them.</summary>
    private static bool IsRefusal(HttpStatusCode status) =>
        status
            is HttpStatusCode.BadRequest
                or HttpStatusCode.RequestEntityTooLarge
                or HttpStatusCode.UnprocessableEntity;

    /// <summary>Returns the trouble that calls for another try, or null.</summary>
    private async Task<string?> TryPostAsync(MonitorRecord record, CancellationToken cancellation)
    {
        using var request = RequestFor(record);
        try
        {
            using var response = await client.SendAsync(
                request,
                HttpCompletionOption.ResponseHeadersRead,
                cancellation
            );
            var code = (int)response.StatusCode;
            if (IsRefusal(response.StatusCode))
            {
                Failures++;
                warn(
                    $"The webhook at {address.Host} refused a record of {record.Key} with {code}, "
                        + "and it is not sent again."
                );
                return null;
            }

            return response.IsSuccessStatusCode ? null : $"answered {code}";
        }
        catch (HttpRequestException)
        {
            return "cannot be reached";
        }
        catch (TaskCanceledException) when (!cancellation.IsCancellationRequested)
        {
            return "did not answer in time";
        }
    }

    private HttpRequestMessage RequestFor(MonitorRecord record)
    {
        var content = new ByteArrayContent(RecordJson.ToUtf8(record));
        content.Headers.ContentType = new("application/json");
        var request = new HttpRequestMessage(HttpMethod.Post, address) { Content = content };
        if (record is Alert alert)
        {
            request.Headers.Add("Idempotency-Key", $"{alert.Id}-{Names.Of(alert.Event)}-{alert.Index}");
        }

        if (authorization is not null)
        {
            request.Headers.TryAddWithoutValidation("Authorization", authorization.Trim());
        }

        return request;
    }
}
