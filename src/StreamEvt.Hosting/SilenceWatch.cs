using System.Diagnostics;

namespace StreamEvt.Hosting;

/// <summary>
/// Notices the series from which nothing has arrived for a while. It goes by the clock, and so changes no state.
/// </summary>
internal sealed class SilenceWatch(TimeSpan limit)
{
    private const long ShortestCheck = 10 * TimeSpan.TicksPerMillisecond;
    private const long LongestCheck = TimeSpan.TicksPerMinute;

    private Dictionary<string, Activity> known = [];
    private bool isFirstCheck = true;

    /// <summary>The notice of each series that is silent now.</summary>
    public IReadOnlyList<Notice> Silent { get; private set; } = [];

    public TimeSpan CheckEvery => TimeSpan.FromTicks(Math.Clamp(limit.Ticks / 4, ShortestCheck, LongestCheck));

    public void Forget() => known = [];

    /// <summary>One notice for each series that has just fallen silent.</summary>
    public List<MonitorRecord> Check(Action<Action<MonitorSet>> inspect)
    {
        var now = Stopwatch.GetTimestamp();
        var current = new Dictionary<string, Activity>(known.Count);
        var notices = new List<MonitorRecord>();
        inspect(set =>
        {
            var newest = isFirstCheck ? set.Monitors.Max(monitor => monitor.LatestTime) : null;
            foreach (var monitor in set.Monitors)
            {
                var activity = LastActivity(monitor, now, newest - monitor.LatestTime);
                var isSilent = Stopwatch.GetElapsedTime(activity.Since, now) >= limit;
                if (isSilent && activity.Notice is null)
                {
                    activity = activity with { Notice = NoticeOf(monitor) };
                    notices.Add(activity.Notice);
                }

                current[monitor.Key] = activity;
            }
        });
        known = current;
        isFirstCheck = false;
        Silent = [.. current.Values.Select(activity => activity.Notice).OfType<Notice>()];
        return notices;
    }

    /// <summary>A series that starts a run far <paramref name="behind"/> the others was silent before it, and gets only one check more.</summary>
    private Activity LastActivity(SeriesMonitor monitor, long now, TimeSpan? behind)
    {
        if (behind >= limit)
        {
            var waited = (limit - CheckEvery / 2).TotalSeconds;
            return new(monitor.Arrivals, Since: now - (long)(waited * Stopwatch.Frequency), Notice: null);
        }

        var isUnchanged = known.TryGetValue(monitor.Key, out var before) && before.Arrivals == monitor.Arrivals;
        return isUnchanged ? before : new(monitor.Arrivals, Since: now, Notice: null);
    }

    private Notice NoticeOf(SeriesMonitor monitor) =>
        new()
        {
            Key = monitor.Key,
            Time = monitor.LatestTime,
            Index = monitor.GetSummary().Index,
            Kind = NoticeKind.Silent,
            Message = $"The series has been silent for {Show.Duration(limit)}.",
        };

    /// <summary>A series' count of arrivals, the timestamp at which it was first seen to be that, and its notice.</summary>
    private readonly record struct Activity(long Arrivals, long Since, Notice? Notice);
}
