using System.Globalization;
using StreamEvt.Simulation;

namespace StreamEvt.Cli;

internal sealed class SimulateCommand : Subcommand
{
    // A key's number goes into the upper half of its seed, so that no two series share one.
    private const int KeySeedShift = 32;
    private const int UsualSensors = 6;

    private static readonly DateTimeOffset UsualStart = new(2020, 1, 1, 0, 0, 0, TimeSpan.Zero);
    private static readonly DateTime LatestEnd = new(9998, 1, 1);

    public SimulateCommand()
        : base(
            "simulate",
            "Writes a seeded, simulated stream with a known tail.",
            "pareto --shape 0.5 --count 100000 --seed 7"
        )
    {
        AddOperands("kind", $"One of {string.Join(", ", Names.All<SimulationKind>())}.", ArgumentArity.ExactlyOne);
        AddFlag("count", "count", "How many values each series has. Default: 10000.", "-n", "--n");
        AddFlag("seed", "number", "The same seed gives the same stream. Default: 1.");
        AddFlag(
            "shape",
            "index",
            "The tail index, for the laws that have one to choose. Default: 0.5; 1/3 for student."
        );
        AddFlag("alpha", "0.5", "The dependence of gumbel-ar and gev-ar.");
        AddFlag(
            "keys",
            "count",
            "How many independent series to interleave, with a key column. For site: its sensors, by default 6."
        );
        AddFlag("events", "file", "For methane and site: also writes the true leaks, as CSV for backtest --events.");
        AddFlag("start", "time", "The time of the first value. Default: 2020-01-01.");
        AddFlag(
            "interval",
            "1h",
            "The time between values. Default: 1h for methane, 1min for site, 1d for returns, prices and maxima, else 1s."
        );
        Destination.AddFlags(this, "csv", "jsonl");
    }

    public override string CommonFlags => "count seed keys shape interval start events output";

    public override Task RunAsync(Flags flags, Terminal terminal, CancellationToken stop)
    {
        var kind = Flags.Checked(() => Names.Parse<SimulationKind>(flags.Operands[0]));
        var count = flags.Count("count") ?? 10_000;
        var seed = flags.Count("seed", least: 0) ?? 1;
        var keys = flags.Count("keys", most: 1_000_000);
        var start = flags.Get("start", ParseTime) ?? UsualStart;
        var interval = flags.Duration("interval") ?? UsualInterval(kind);
        if (start.UtcTicks + (double)count * interval.Ticks > LatestEnd.Ticks)
        {
            throw new UsageException("The times would pass the year 9998. Give a shorter --interval.");
        }

        var simulator = Flags.Checked(() =>
            new Simulator(kind, seed) { Shape = flags.Number("shape"), Alpha = flags.Number("alpha") ?? 0.5 }
        );
        var isSite = kind == SimulationKind.Site;
        var sources = Sources(simulator, isSite ? null : keys);
        var series = Flags.Checked(() => sources.ConvertAll(source => source.Simulator.Values(count)));
        var asJson = OutputFormat.Of(flags, "csv", "jsonl") == "jsonl";
        var eventsPath = EventsPath(flags, kind);
        string TimeAt(long place) => CsvCell.Of(start.AddTicks(place * interval.Ticks));
        var times = Enumerable.Range(0, count).TakeWhile(_ => !stop.IsCancellationRequested).Select(i => TimeAt(i));

        using var output = new Destination(flags, terminal);
        if (eventsPath is not null)
        {
            WriteLeaks(eventsPath, sources, count, TimeAt);
        }

        var rows = new SimulatedRows(output.Text, asJson, ColumnOf(kind));
        rows.WriteHeader(hasKeys: isSite || keys is not null, hasWind: isSite);
        if (isSite)
        {
            WriteSite(rows, times, simulator.Site(count, keys ?? UsualSensors));
        }
        else
        {
            WriteSeries(rows, times, sources, series.ConvertAll(values => values.GetEnumerator()));
        }

        return Task.CompletedTask;
    }

    private static void WriteSeries(
        SimulatedRows rows,
        IEnumerable<string> times,
        List<Source> sources,
        List<IEnumerator<double>> series
    )
    {
        foreach (var time in times)
        {
            for (var i = 0; i < series.Count && series[i].MoveNext(); i++)
            {
                rows.Write(time, sources[i].Key, series[i].Current);
            }
        }
    }

    private static void WriteSite(SimulatedRows rows, IEnumerable<string> times, IEnumerable<SiteMinute> minutes)
    {
        foreach (var (time, minute) in times.Zip(minutes))
        {
            foreach (var (sensor, value) in minute.Values.Index())
            {
                rows.Write(time, $"sensor-{sensor + 1}", value, minute);
            }
        }
    }

    /// <summary>A site's leaks name no key, since they belong to all its sensors.</summary>
    private static void WriteLeaks(string path, List<Source> sources, int count, Func<long, string> timeAt)
    {
        using var file = File.Create(path);
        using var text = Terminal.TextOver(file);
        text.WriteLine(sources[0].Key is null ? "start,end,size" : "start,end,key,size");
        var leaks = sources.SelectMany(source => source.Simulator.Leaks(count), (source, leak) => (source.Key, leak));
        foreach (var (key, leak) in leaks.OrderBy(pair => pair.leak.First))
        {
            string?[] cells = [timeAt(leak.First), timeAt(leak.Last), key, CsvCell.Of(leak.Size)];
            text.WriteLine(string.Join(',', cells.OfType<string>()));
        }
    }

    private static string? EventsPath(Flags flags, SimulationKind kind)
    {
        if (flags.Text("events") is not { } path)
        {
            return null;
        }

        if (kind is not (SimulationKind.Methane or SimulationKind.Site))
        {
            throw new UsageException("--events: only methane and site have leaks.");
        }

        if (path == "-")
        {
            throw new UsageException("--events: give the name of a file.");
        }

        Destination.Writable(flags, path);
        var isOutput = Destination.IsSameFile(flags.Text("output") ?? "", path);
        return isOutput ? throw new UsageException("--events and --output name the same file.") : path;
    }

    private static string ColumnOf(SimulationKind kind) =>
        kind switch
        {
            SimulationKind.Methane => "ch4_ppb",
            SimulationKind.Site => "ch4_ppm",
            _ => "value",
        };

    private static DateTimeOffset ParseTime(string text) =>
        DateTimeOffset.Parse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal);

    private static TimeSpan UsualInterval(SimulationKind kind) =>
        kind switch
        {
            SimulationKind.Methane => TimeSpan.FromHours(1),
            SimulationKind.Site => TimeSpan.FromMinutes(1),
            SimulationKind.Returns or SimulationKind.Prices => TimeSpan.FromDays(1),
            SimulationKind.GumbelAr or SimulationKind.GevAr => TimeSpan.FromDays(1),
            _ => TimeSpan.FromSeconds(1),
        };

    private static List<Source> Sources(Simulator first, int? keys)
    {
        Source Numbered(int key) =>
            new($"series-{key + 1}", first with { Seed = first.Seed + ((long)key << KeySeedShift) });
        return keys is { } count ? [.. Enumerable.Range(0, count).Select(Numbered)] : [new(null, first)];
    }

    /// <summary>One independent feed. A lone one has no key.</summary>
    private readonly record struct Source(string? Key, Simulator Simulator);
}
