using StreamEvt.Benchmarks;

string? Option(string name) => args.SkipWhile(word => word != name).ElementAtOrDefault(1);
Dictionary<string, Action> benchmarks = new()
{
    ["monitor"] = () => MonitorBenchmarks.BesideLibspot(Option("--libspot")),
    ["release"] = () => ReleaseBenchmarks.Monitor(Option("--release")),
    ["scans"] = MonitorBenchmarks.Scans,
    ["rx"] = MonitorBenchmarks.Operator,
    ["threads"] = KeyBenchmarks.Threads,
    ["young"] = KeyBenchmarks.Young,
    ["adaptive"] = () => ReleaseBenchmarks.Adaptive(Option("--release")),
    ["extremefit"] = ToolBenchmarks.BesideExtremefit,
    ["replay"] = ToolBenchmarks.Replay,
    ["keys"] = ToolBenchmarks.KeysAndReport,
    ["tool"] = () => ToolBenchmarks.BesideRelease(Option("--release"), Option("--series")),
    ["fit"] = ToolBenchmarks.Fit,
    ["kafka"] = KafkaBenchmark.Run,
    ["start"] = ToolBenchmarks.StartUp,
    ["latency"] = Footprint.Latency,
    ["memory"] = Footprint.Memory,
    ["growth"] = Footprint.Growth,
};

var chosen = benchmarks.Where(benchmark => args.Contains(benchmark.Key) || args.Contains("all")).ToList();
if (chosen.Count == 0)
{
    Console.Error.WriteLine(
        $"Name one or more benchmarks, or all: {string.Join(", ", benchmarks.Keys)}. --libspot PATH names libspot's shared library."
    );
}

chosen.ForEach(benchmark => benchmark.Value());
return chosen.Count == 0 ? 2 : 0;
