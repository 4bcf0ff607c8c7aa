using System.Diagnostics;

namespace StreamEvt.Cli;

/// <summary>A line that shows how far a long job has got, with its rate and the time left. A short job never shows it.</summary>
internal sealed class ProgressBar(Terminal terminal) : IDisposable
{
    private const int Width = 24;

    private readonly Stopwatch elapsed = Stopwatch.StartNew();
    private TimeSpan nextShowing = TimeSpan.FromSeconds(0.7);

    public static string Describe(double? share, long? readings, TimeSpan elapsed)
    {
        var bar = share is { } done
            ? $"[{new string('#', (int)(done * Width)).PadRight(Width, '.')}] {100 * done, 3:0}%  "
            : "";
        var rate = readings is { } count
            ? $"{Show.Count(count)} readings, {Show.Count((long)(count / elapsed.TotalSeconds))} a second  "
            : "";
        return $"{bar}{rate}{(share > 0.001 ? $"{Show.Duration(elapsed * ((1 - share.Value) / share.Value))} left" : "")}".TrimEnd();
    }

    /// <summary>The share is from 0 to 1, or null where the end is not known.</summary>
    public void Report(double? share, long? readings = null)
    {
        if (!terminal.ShowsProgress || elapsed.Elapsed < nextShowing)
        {
            return;
        }

        nextShowing = elapsed.Elapsed + TimeSpan.FromSeconds(0.1);
        terminal.ShowStatus(Describe(share is null ? null : Math.Clamp(share.Value, 0, 1), readings, elapsed.Elapsed));
    }

    public void Dispose() => terminal.ShowStatus("");
}
