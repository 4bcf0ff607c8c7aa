using System.Diagnostics;

namespace StreamEvt.Cli;

/// <summary>
/// A line that shows how far a long job has got, with its rate and the time left. A short job never shows it.
/// </summary>
internal sealed class ProgressBar(Terminal terminal) : IDisposable
{
    private const int Width = 24;
    private const double LeastShareToForecast = 0.001;

    private static readonly TimeSpan FirstShowing = TimeSpan.FromSeconds(0.7);
    private static readonly TimeSpan ShowEvery = TimeSpan.FromSeconds(0.1);

    private readonly Stopwatch elapsed = Stopwatch.StartNew();
    private TimeSpan nextShowing = FirstShowing;

    public static string Describe(double? share, long? readings, TimeSpan elapsed)
    {
        var parts = new List<string>();
        if (share is { } done)
        {
            var bar = new string('#', (int)(done * Width)).PadRight(Width, '.');
            parts.Add($"[{bar}] {100 * done, 3:0}%");
        }

        if (readings is { } count)
        {
            var rate = (long)(count / elapsed.TotalSeconds);
            parts.Add($"{Show.Count(count)} readings, {Show.Count(rate)} a second");
        }

        if (share > LeastShareToForecast)
        {
            var left = elapsed * ((1 - share.Value) / share.Value);
            parts.Add($"{Show.Duration(left)} left");
        }

        return string.Join("  ", parts);
    }

    /// <summary>The share is from 0 to 1, or null where the end is not known.</summary>
    public void Report(double? share, long? readings = null)
    {
        if (!terminal.ShowsProgress || elapsed.Elapsed < nextShowing)
        {
            return;
        }

        nextShowing = elapsed.Elapsed + ShowEvery;
        terminal.ShowStatus(Describe(share is null ? null : Math.Clamp(share.Value, 0, 1), readings, elapsed.Elapsed));
    }

    public void Dispose() => terminal.ShowStatus("");
}
