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

        var earlier = FeedWith(path);
        foreach (var kind in new[] { SimulationKind.Normal, SimulationKind.Student })
        {
            var values = Draw(kind, 2_000_000);
            var times = Race(31, () => FeedDefault(values), () => earlier(values));
            Compare($"default monitor, {Names.Of(kind)}", "the earlier release", values.Length, times[0], times[1]);
        }
    }

    public static void FeedDefault(double[] values) => Feed(MonitorOptions.Sensor, values);

    /// <summary>Loads this assembly a second time, bound to the other library.</summary>
    private static Action<double[]> FeedWith(string path)
    {
        var context = new AssemblyLoadContext("release");
        context.LoadFromAssemblyPath(Path.GetFullPath(path));
        var copy = context.LoadFromAssemblyPath(Assembly.GetExecutingAssembly().Location);
        var feed = copy.GetType($"{typeof(ReleaseBenchmarks)}")?.GetMethod(nameof(FeedDefault));
        return feed?.CreateDelegate<Action<double[]>>() ?? throw new MissingMethodException(nameof(FeedDefault));
    }
}
