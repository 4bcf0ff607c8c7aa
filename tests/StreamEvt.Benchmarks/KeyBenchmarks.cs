using StreamEvt.Reactive;

namespace StreamEvt.Benchmarks;

/// <summary>Many keys, which report in turn once a minute, through the pipeline.</summary>
internal static class KeyBenchmarks
{
    public static void Threads()
    {
        var readings = InTurn(keys: 1000, readings: 10_000_000);
        var records = new List<MonitorRecord>[3];
        void On(int threads) => records[threads] = Monitor(readings, threads);
        var times = Race(7, () => On(2), () => On(1));
        var same = records[1].OfType<Alert>().SequenceEqual(records[2].OfType<Alert>());
        Compare(
            $"1,000 keys on two threads, {(same ? "the same" : "DIFFERENT")} alerts",
            "the same on one",
            readings.Length,
            times[0],
            times[1]
        );
    }

    public static void Young()
    {
        var many = InTurn(keys: 10_000, readings: 3_000_000);
        var one = InTurn(keys: 1, readings: 3_000_000);
        var times = Race(7, () => Monitor(many, threads: 1), () => Monitor(one, threads: 1));
        Compare("10,000 keys of 300 readings", "one key of 3 million", one.Length, times[0], times[1]);
    }

    private static Reading[] InTurn(int keys, int readings)
    {
        string[] names = [.. Enumerable.Range(0, keys).Select(key => $"sensor-{key}")];
        Reading At(double value, int i) => new(names[i % keys], DateTimeOffset.UnixEpoch.AddMinutes(i / keys), value);
        return [.. Draw(SimulationKind.Normal, readings).Select(At)];
    }

    private static List<MonitorRecord> Monitor(Reading[] readings, int threads) =>
        [
            .. new MonitorPipeline(new(MonitorOptions.Sensor)) { Threads = threads }
                .RunAsync(new ReadOnlyMemory<Reading>[] { readings }.ToAsyncEnumerable())
                .ToBlockingEnumerable()
                .SelectMany(step => step.Records),
        ];
}
