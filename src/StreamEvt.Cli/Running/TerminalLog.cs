using Microsoft.Extensions.Logging;

namespace StreamEvt.Cli;

/// <summary>Shows on the error stream what the parts of a run log.</summary>
internal sealed class TerminalLog(Terminal terminal) : ILogger
{
    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public bool IsEnabled(LogLevel logLevel) => true;

    public void Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception? exception,
        Func<TState, Exception?, string> formatter
    )
    {
        Action<string> show = logLevel >= LogLevel.Warning ? terminal.Warn : terminal.Note;
        show(formatter(state, exception));
    }
}
