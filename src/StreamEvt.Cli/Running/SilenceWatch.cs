using System.Diagnostics;

namespace StreamEvt.Cli;

/// <summary>Notices the series from which nothing has arrived for a while. It goes by the clock, and so changes no state.</summary>
internal sealed class SilenceWatch(TimeSpan limit)
{
    private Dictionary<string, (long Arrivals, long Since, bool Told)> known = [];

    public int Silent { get; private set; }

    public TimeSpan CheckEvery =>
        TimeSpan.FromTicks(Math.Clamp(limit.Ticks / 4, 10 * TimeSpan.TicksPerMillisecond, TimeSpan.TicksPerMinute));

    public void Forget() => known = [];

    /// <summary>One notice for each series that has just fallen silent.</summary>
    public List<MonitorRecord> Check(Action<Action<MonitorSet>> inspect)
    {
        var (now, current, notices) = (
            Stopwatch.GetTimestamp(),
            new Dictionary<string, (long Arrivals, long Since, bool Told)>(known.Count),
            new List<MonitorRecord>()
        );
        inspect(set =>
        {
            foreach (var monitor in set.Monitors)
            {
                var (arrivals, since, told) =
                    known.TryGetValue(monitor.Key, out var before) && before.Arrivals == monitor.Arrivals
                        ? before
                        : (monitor.Arrivals, now, false);
                var silent = Stopwatch.GetElapsedTime(since, now) >= limit;
                current[monitor.Key] = (arrivals, since, silent);
                if (!silent || told)
                {
                    continue;
                }

                notices.Add(
                    new Notice
                    {
                        Key = monitor.Key,
                        Time = monitor.LatestTime,
                        Kind = NoticeKind.Silent,
                        Message = $"The series has been silent for {Show.Duration(limit)}.",
                    }
                );
            }
        });
        (known, Silent) = (current, current.Count(series => series.Value.Told));
        return notices;
    }
}
