using System.Net;
using Microsoft.Extensions.Http.Resilience;
using Polly;
using Polly.Timeout;

namespace StreamEvt.Cli;

/// <summary>Why a try failed, and when the next one comes.</summary>
/// <param name="Cause">A clause, such as "answered 503".</param>
/// <param name="IsLasting">Whether somebody must mend the address or the receiver first.</param>
/// <param name="AskedWait">The wait that the receiver asked for; zero if it did not.</param>
internal sealed record Setback(string Cause, bool IsLasting, TimeSpan AskedWait);

/// <summary>Posts to one address, and tries again. The address may hold a secret, so only its host is ever shown.</summary>
internal sealed class WebhookClient : IDisposable
{
    private const string AuthorizationVariable = "STREAMEVT_WEBHOOK_AUTHORIZATION";

    private static readonly TimeSpan FirstWait = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan LongestAskedWait = TimeSpan.FromHours(1);
    private static readonly TimeSpan LongestAnswer = TimeSpan.FromSeconds(10);

    private readonly Uri address;
    private readonly string? authorization;
    private readonly ResiliencePipeline<HttpResponseMessage> retrying;
    private readonly HttpClient keeping = ClientOf(connectionLifetime: TimeSpan.FromMinutes(5));
    private readonly HttpClient closing = ClientOf(connectionLifetime: TimeSpan.Zero);

    // Whether the last answer left its connection open. The runtime assumes so even of HTTP/1.0, which closes it.
    private bool isKeptOpen;

    public WebhookClient(string url, Terminal terminal)
    {
        if (!Uri.TryCreate(url, UriKind.Absolute, out var parsed) || parsed.Scheme is not ("http" or "https"))
        {
            throw new UsageException("--webhook: it must be an http or https URL.");
        }

        address = parsed;
        authorization = terminal.Variables.GetValueOrDefault(AuthorizationVariable)?.Trim();
        if (authorization is not null && authorization.AsSpan().ContainsAnyExceptInRange(' ', '~'))
        {
            throw new UsageException($"{AuthorizationVariable} must be one line of ASCII text.");
        }

        retrying = new ResiliencePipelineBuilder<HttpResponseMessage>()
            .AddRetry(RetryOptions())
            .AddTimeout(LongestAnswer)
            .Build();
    }

    public string Host => address.Host;

    /// <summary>Told of each try that will be repeated.</summary>
    public Action<Setback>? OnSetback { get; set; }

    /// <summary>Tries until the post is taken, which gives null, or is refused for good, which gives the answer.</summary>
    public async Task<HttpStatusCode?> SendAsync(Post post, CancellationToken cancellation)
    {
        using var response = await retrying.ExecuteAsync(token => TryAsync(post, token), cancellation);
        if (response.IsSuccessStatusCode)
        {
            return null;
        }

        // Only cancellation ends the tries on any other answer.
        return IsRefusal(response.StatusCode) ? response.StatusCode : throw new OperationCanceledException();
    }

    public void Dispose()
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
        request.Content = new ByteArrayContent(post.Body);
        request.Content.Headers.ContentType = new("application/json");
        request.Headers.Add("Idempotency-Key", post.IdempotencyKey);
        if (authorization is not null)
        {
            request.Headers.TryAddWithoutValidation("Authorization", authorization);
        }

        var response = await client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellation);
        isKeptOpen = response.Version > HttpVersion.Version10;
        return response;
    }
}
