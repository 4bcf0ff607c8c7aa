using System.Net;
using Microsoft.Extensions.Http.Resilience;
using Polly;
using Polly.Timeout;

namespace StreamEvt.Hosting;

/// <summary>Posts to one address, and tries again. The address may hold a secret, so only its host is ever shown.</summary>
internal sealed class WebhookCourier : Courier
{
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan LongestAskedWait = TimeSpan.FromHours(1);
    private static readonly TimeSpan LongestAnswer = TimeSpan.FromSeconds(10);

    private readonly Uri address;
    private readonly WebhookOptions webhook;
    private readonly ResiliencePipeline<HttpResponseMessage> retrying;
    private readonly HttpClient keeping = ClientOf(connectionLifetime: TimeSpan.FromMinutes(5));
    private readonly HttpClient closing = ClientOf(connectionLifetime: TimeSpan.Zero);

    // Whether the last answer left its connection open. The runtime assumes so even of HTTP/1.0, which closes it.
    private bool isKeptOpen;

    public WebhookCourier(WebhookOptions webhook)
    {
        this.webhook = webhook;
        address =
            webhook.Format == WebhookFormat.Alertmanager ? AlertmanagerBody.RouteOf(webhook.Address) : webhook.Address;
        retrying = new ResiliencePipelineBuilder<HttpResponseMessage>()
            .AddRetry(RetryOptions())
            .AddTimeout(LongestAnswer)
            .Build();
    }

    public override string Name => $"The webhook at {address.Host}";

    public override TimeSpan? RepeatEvery => webhook.Format == WebhookFormat.Alertmanager ? webhook.RepeatEvery : null;

    /// <summary>Alerts, and the notices that are about more than one reading.</summary>
    public override bool Carries(MonitorRecord record) =>
        record is Alert or Notice { Kind: not (NoticeKind.Rejected or NoticeKind.Late) };

    public override async Task<string?> SendAsync(Post post, CancellationToken cancellation)
    {
        using var response = await retrying.ExecuteAsync(token => TryAsync(post, token), cancellation);
        if (response.IsSuccessStatusCode)
        {
            return null;
        }

        // Only cancellation ends the tries on any other answer.
        return IsRefusal(response.StatusCode) ? $"{(int)response.StatusCode}" : throw new OperationCanceledException();
    }

    public override void Dispose()
    {
        keeping.Dispose();
        closing.Dispose();
    }

    private static HttpClient ClientOf(TimeSpan connectionLifetime) =>
        new(new SocketsHttpHandler { AllowAutoRedirect = false, PooledConnectionLifetime = connectionLifetime });

    private static bool IsHangUp(Exception? error) =>
        error is HttpRequestException { HttpRequestError: HttpRequestError.ResponseEnded or HttpRequestError.Unknown };

    /// <summary>These answers are about the one message, and no retry would change them.</summary>
    private static bool IsRefusal(HttpStatusCode status) =>
        status
            is HttpStatusCode.BadRequest
                or HttpStatusCode.RequestEntityTooLarge
                or HttpStatusCode.UnprocessableEntity;

    private static bool CallsForAnotherTry(Outcome<HttpResponseMessage> outcome) =>
        outcome.Result is { } response
            ? !response.IsSuccessStatusCode && !IsRefusal(response.StatusCode)
            : outcome.Exception is not OperationCanceledException;

    private static string CauseOf(Outcome<HttpResponseMessage> outcome) =>
        outcome switch
        {
            { Result: { } response } => $"answered {(int)response.StatusCode}",
            { Exception: TimeoutRejectedException } => "did not answer in time",
            { Exception: HttpRequestException { HttpRequestError: HttpRequestError.SecureConnectionError } } =>
                "has no certificate that is trusted, or does not speak TLS",
            _ when IsHangUp(outcome.Exception) => "hung up without an answer",
            _ => "cannot be reached",
        };

    private byte[] BodyOf(Post post) =>
        webhook.Format switch
        {
            WebhookFormat.Slack => ChatBodies.Slack(post.Sentence),
            WebhookFormat.Teams => ChatBodies.Teams(post.Sentence),
            WebhookFormat.Alertmanager => AlertmanagerBody.Of(post, DateTimeOffset.UtcNow, webhook.RepeatEvery),
            _ => post.Record,
        };

    private HttpRetryStrategyOptions RetryOptions()
    {
        var options = new HttpRetryStrategyOptions
        {
            MaxRetryAttempts = int.MaxValue,
            BackoffType = DelayBackoffType.Exponential,
            UseJitter = false,
            Delay = FirstWait,
            MaxDelay = LongestWait,
            ShouldRetryAfterHeader = true,
            ShouldHandle = attempt => new(CallsForAnotherTry(attempt.Outcome)),
            OnRetry = retry =>
            {
                Report(retry.Outcome, retry.RetryDelay);
                return default;
            },
        };

        // MaxDelay does not bound the header, and a wait of zero would flood the receiver.
        var readHeader = options.DelayGenerator;
        options.DelayGenerator = async retry =>
        {
            var asked = readHeader is null ? null : await readHeader(retry);
            return asked > LongestAskedWait ? LongestAskedWait
                : asked >= FirstWait ? asked
                : null;
        };
        return options;
    }

    private void Report(Outcome<HttpResponseMessage> outcome, TimeSpan wait)
    {
        var isLasting = outcome.Result is not null && !HttpClientResiliencePredicates.IsTransient(outcome);
        var wasAsked = outcome.Result?.Headers.RetryAfter is not null;
        OnSetback?.Invoke(new(CauseOf(outcome), isLasting, wasAsked ? wait : TimeSpan.Zero));
    }

    private async ValueTask<HttpResponseMessage> TryAsync(Post post, CancellationToken cancellation)
    {
        try
        {
            return await PostAsync(isKeptOpen ? keeping : closing, post, cancellation);
        }
        catch (HttpRequestException error) when (isKeptOpen && IsHangUp(error))
        {
            // A receiver may close a kept connection at any moment, which is no setback.
            isKeptOpen = false;
            return await PostAsync(closing, post, cancellation);
        }
    }

    private async Task<HttpResponseMessage> PostAsync(HttpClient client, Post post, CancellationToken cancellation)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, address);
        request.Content = new ByteArrayContent(BodyOf(post));
        request.Content.Headers.ContentType = new("application/json");
        request.Headers.Add("Idempotency-Key", post.IdempotencyKey);
        if (webhook.Authorization is { } authorization)
        {
            request.Headers.TryAddWithoutValidation("Authorization", authorization);
        }

        var response = await client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellation);
        isKeptOpen = response.Version > HttpVersion.Version10;
        return response;
    }
}
