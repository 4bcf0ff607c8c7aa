namespace StreamEvt.Hosting;

/// <summary>What a run logs. Messages for people come worded, as the tool shows them.</summary>
internal static partial class Logs
{
    [LoggerMessage(1, LogLevel.Information, "{Message}")]
    public static partial void Note(this ILogger log, string message);

    [LoggerMessage(2, LogLevel.Warning, "{Message}")]
    public static partial void Warn(this ILogger log, string message);

    [LoggerMessage(3, LogLevel.Error, "{Message}")]
    public static partial void Fail(this ILogger log, string message);

    [LoggerMessage(EventId = 4, Message = "{Message} [{Key} {Episode} {Event}]")]
    public static partial void Alert(
        this ILogger log,
        LogLevel level,
        string message,
        string key,
        string episode,
        string @event
    );

    [LoggerMessage(5, LogLevel.Warning, "{Message} [{Key} {Kind}]")]
    public static partial void Notice(this ILogger log, Exception? error, string message, string key, string kind);

    [LoggerMessage(EventId = 6, Message = "{Client} {Facility}: {Message}")]
    public static partial void Librdkafka(
        this ILogger log,
        LogLevel level,
        string client,
        string facility,
        string message
    );
}
