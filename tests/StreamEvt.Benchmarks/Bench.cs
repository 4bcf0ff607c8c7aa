using StreamEvt.Chaos;

namespace StreamEvt.Benchmarks;

/// <summary>Times jobs in turns within one run, so that whatever slows the machine slows each alike.</summary>
internal static class Bench
{
    public static readonly Action<MonitorRecord> Ignore = _ => { };

    public static double[] Draw(SimulationKind kind, int count) => [.. new Simulator(kind).Values(count)];

    /// <summary>The median seconds of each job, after one turn to warm up.</summary>
    public static double[] Race(int turns, params Action[] jobs)
    {
        var times = Array.ConvertAll(jobs, _ => new List<double>());
        for (var turn = 0; turn <= turns; turn++)
        {
            foreach (var (i, job) in jobs.Index())
            {
                var watch = Stopwatch.StartNew();
                job();
                if (turn > 0)
                {
                    times[i].Add(watch.Elapsed.TotalSeconds);
                }
            }
        }

        return Array.ConvertAll(times, own => own.Order().ElementAt(own.Count / 2));
    }

    public static void Compare(string work, string rival, long items, double own, double theirs) =>
        Row(work, rival, Nanoseconds(own / items), Nanoseconds(theirs / items), $"{theirs / own:F2} times its rate");

    public static void Row(params IEnumerable<string> cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    public static SeriesMonitor Feed(MonitorOptions options, double[] values)
    {
        var monitor = new SeriesMonitor(options);
        foreach (var value in values)
        {
            monitor.Observe(new Reading(value), Ignore);
        }

        return monitor;
    }

    public static string Run(string program, params string[] arguments)
    {
        using var process = new ToolProcess(arguments, program);
        process.SucceedAsync().Wait();
        return process.Output;
    }

    private static string Nanoseconds(double seconds) =>
        seconds < 1e-7 ? $"{1e9 * seconds:G3} ns" : $"{1e9 * seconds:N0} ns";
}
