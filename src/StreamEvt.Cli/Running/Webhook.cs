using System.Net;

namespace StreamEvt.Cli;

/// <summary>Posts alerts and notices, in order, and tries again until each is taken. Its address may hold a secret, so only the host is ever shown.</summary>
internal sealed class Webhook(Uri address, string? authorization, Action<string> warn) : IDisposable
{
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

        return
            Uri.TryCreate(Secrets.Expand(text, terminal), UriKind.Absolute, out var address)
            && address.Scheme is "http" or "https"
            ? new(address, terminal.Variables.GetValueOrDefault("STREAMEVT_WEBHOOK_AUTHORIZATION"), terminal.Warn)
            : throw new UsageException("--webhook: it must be an http or https URL.");
    }

    public async Task PostAsync(MonitorRecord record, CancellationToken cancellation)
    {
        for (
            var wait = TimeSpan.FromMilliseconds(250);
            await TryPostAsync(record, cancellation) is { } trouble;
            wait = wait * 2 < LongestWait ? wait * 2 : LongestWait
        )
        {
            if (!IsStalled || wait == LongestWait)
            {
                warn($"The webhook at {address.Host} {trouble}. The run waits, and tries again.");
            }

            (IsStalled, Failures) = (true, Failures + 1);
            await Task.Delay(wait, cancellation);
        }

        IsStalled = false;
    }

    public void Dispose() => client.Dispose();

    private async Task<string?> TryPostAsync(MonitorRecord record, CancellationToken cancellation)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, address)
        {
            Content = new ByteArrayContent(RecordJson.ToUtf8(record)),
        };
        request.Content.Headers.ContentType = new("application/json");
        if (record is Alert alert)
        {
            request.Headers.Add("Idempotency-Key", $"{alert.Id}-{Names.Of(alert.Event)}-{alert.Index}");
        }

        if (authorization is not null)
        {
            request.Headers.TryAddWithoutValidation("Authorization", authorization.Trim());
        }

        try
        {
            using var response = await client.SendAsync(
                request,
                HttpCompletionOption.ResponseHeadersRead,
                cancellation
            );
            if (response.IsSuccessStatusCode)
            {
                return null;
            }

            if (
                response.StatusCode
                is not (
                    HttpStatusCode.BadRequest
                    or HttpStatusCode.RequestEntityTooLarge
                    or HttpStatusCode.UnprocessableEntity
                )
            )
            {
                return $"answered {(int)response.StatusCode}";
            }

            // These answers are about the one message, and no retry would change them.
            Failures++;
            warn(
                $"The webhook at {address.Host} refused a record of {record.Key} with {(int)response.StatusCode}, and it is not sent again."
            );
            return null;
        }
        catch (Exception error)
            when (error is HttpRequestException
                || (error is TaskCanceledException && !cancellation.IsCancellationRequested)
            )
        {
            return error is HttpRequestException ? "cannot be reached" : "did not answer in time";
        }
    }
}
