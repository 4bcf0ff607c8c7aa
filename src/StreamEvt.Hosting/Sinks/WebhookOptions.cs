namespace StreamEvt.Hosting;

/// <summary>What a webhook's receiver expects.</summary>
public enum WebhookFormat
{
    /// <summary>The record itself.</summary>
    Json,

    /// <summary>A sentence, for one of Slack's incoming webhooks.</summary>
    Slack,

    /// <summary>A sentence in an Adaptive Card, for a Teams workflow.</summary>
    Teams,

    /// <summary>An alert that fires for as long as its episode is open, for Alertmanager's API v2.</summary>
    Alertmanager,
}

/// <summary>A webhook. Its address and its authorization may be secrets, so only the host is ever shown.</summary>
public sealed class WebhookOptions
{
    /// <summary>Posts to an address. For Alertmanager, one with no path stands for its <c>/api/v2/alerts</c>.</summary>
    /// <exception cref="FormatException">It is not an http or https URL.</exception>
    public WebhookOptions(string url)
    {
        var isUrl = Uri.TryCreate(url, UriKind.Absolute, out var parsed);
        Address =
            isUrl && parsed is { Scheme: "http" or "https" }
                ? parsed
                : throw new FormatException("it must be an http or https URL.");
    }

    /// <summary>What the receiver expects; by default the record itself.</summary>
    public WebhookFormat Format { get; init; }

    /// <summary>The <c>Authorization</c> header; null for none.</summary>
    /// <exception cref="FormatException">It is not one line of ASCII text.</exception>
    public string? Authorization
    {
        get;
        init =>
            field = value.AsSpan().Trim().ContainsAnyExceptInRange(' ', '~')
                ? throw new FormatException("its authorization must be one line of ASCII text.")
                : value?.Trim();
    }

    /// <summary>
    /// How often Alertmanager is told again of what still holds; by default every 30 seconds. Each time, an alert is given
    /// ten times this long to live.
    /// </summary>
    public TimeSpan RepeatEvery
    {
        get;
        init =>
            field =
                value > TimeSpan.Zero
                    ? value
                    : throw new ArgumentException("The time between repeats must be positive.");
    } = TimeSpan.FromSeconds(30);

    internal Uri Address { get; }
}
