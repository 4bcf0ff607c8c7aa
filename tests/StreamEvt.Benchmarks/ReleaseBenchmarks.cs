using System.Reflection;
using System.Runtime.Loader;

namespace StreamEvt.Benchmarks;

/// <summary>The library beside an earlier release of itself, in one process.</summary>
internal static class ReleaseBenchmarks
{
    /// <summary><paramref name="path"/> is that release's StreamEvt.dll.</summary>
    public static void Monitor(string? path)
    {
        if (path is null)
        {
            Row("default monitor", "skipped: give --release PATH");
            return;
        }

        var earlier = FeedWith(path, nameof(FeedDefault));
        var values = Draw(SimulationKind.Normal, 2_000_000);
        var surprise = MonitorOptions.Sensor with { Judges = Judge.Surprise, Seasons = [] };
        var times = Race(21, () => earlier(values), () => FeedHourly(surprise, values), () => FeedDefault(values));
        Compare("`--judges surprise --season none`", "the earlier release", values.Length, times[1], times[0]);
        Compare("default monitor", "the earlier release", values.Length, times[2], times[0]);
    }

    public static void Adaptive(string? path)
    {
        const string Work = "`adaptive-pareto`";
        if (path is null)
        {
            Row(Work, "skipped: give --release PATH");
            return;
        }

        var earlier = FeedWith(path, nameof(FeedAdaptive));
        var values = Draw(SimulationKind.Student, 300_000);
        var times = Race(7, () => FeedAdaptive(values), () => earlier(values));
        Compare(Work, "the earlier release", values.Length, times[0], times[1]);
    }

    public static void FeedAdaptive(double[] values) =>
        FeedHourly(MonitorOptions.Sensor with { Model = Model.AdaptivePareto }, values);

    public static void FeedDefault(double[] values) => FeedHourly(MonitorOptions.Sensor, values);

    /// <summary>It uses only what the first release has.</summary>
    public static void FeedHourly(MonitorOptions options, double[] values)
    {
        var monitor = new SeriesMonitor(options);
        var time = DateTimeOffset.UnixEpoch;
        foreach (var value in values)
        {
            time += TimeSpan.FromHours(1);
            monitor.Observe(new Reading(Reading.DefaultKey, time, value), Ignore);
        }
    }

    /// <summary>Loads this assembly a second time, bound to the other library.</summary>
    private static Action<double[]> FeedWith(string path, string method)
    {
        var context = new ReleaseContext(Path.GetFullPath(path));
        var copy = context.LoadFromAssemblyPath(Assembly.GetExecutingAssembly().Location);
        var feed = copy.GetType($"{typeof(ReleaseBenchmarks)}")?.GetMethod(method);
        return feed?.CreateDelegate<Action<double[]>>() ?? throw new MissingMethodException(method);
    }

    /// <summary>Left to itself, a context passes over a library that is older than the one referred to.</summary>
    private sealed class ReleaseContext(string path) : AssemblyLoadContext("release")
    {
        protected override Assembly? Load(AssemblyName name) =>
            name.Name == nameof(StreamEvt) ? LoadFromAssemblyPath(path) : null;
    }
}
