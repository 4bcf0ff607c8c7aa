using System.Globalization;
using StreamEvt.Simulation;

namespace StreamEvt.Cli;

internal sealed class SimulateCommand : Subcommand
{
    // A key's number goes into the upper half of its seed, so that no two series share one.
    private const int KeySeedShift = 32;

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
        AddFlag("keys", "count", "How many independent series to interleave, with a key column.");
        AddFlag("start", "time", "The time of the first value. Default: 2020-01-01.");
        AddFlag(
            "interval",
            "1h",
            "The time between values. Default: 1h for methane, 1d for returns, prices and maxima, else 1s."
        );
        Destination.AddFlags(this, "csv", "jsonl");
    }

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
            new Simulator(kind) { Shape = flags.Number("shape"), Alpha = flags.Number("alpha") ?? 0.5 }
        );
        var series = Flags.Checked(() => StartSeries(simulator, seed, keys ?? 1, count));
        var column = kind == SimulationKind.Methane ? "ch4_ppb" : "value";
        var asJson = flags.Choice("format", "csv", "jsonl") == "jsonl";

        string Line(string time, int number, double value)
        {
            var key = keys is null ? column : $"series-{number}";
            if (asJson)
            {
                return $$"""{"key":"{{key}}","time":"{{time}}","value":{{value}}}""";
            }

            return keys is null ? $"{time},{value}" : $"{time},{key},{value}";
        }

        using var output = new Destination(flags, terminal);
        if (!asJson)
        {
            output.Text.WriteLine(keys is null ? $"time,{column}" : $"time,key,{column}");
        }

        for (var i = 0; i < count && !stop.IsCancellationRequested; i++)
        {
            var time = CsvCell.Of(start.AddTicks(i * interval.Ticks));
            for (var key = 0; key < series.Length && series[key].MoveNext(); key++)
            {
                output.Text.WriteLine(Line(time, key + 1, series[key].Current));
            }
        }

        return Task.CompletedTask;
    }

    private static DateTimeOffset ParseTime(string text) =>
        DateTimeOffset.Parse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal);

    private static TimeSpan UsualInterval(SimulationKind kind) =>
        kind switch
        {
            SimulationKind.Methane => TimeSpan.FromHours(1),
            SimulationKind.Returns or SimulationKind.Prices => TimeSpan.FromDays(1),
            SimulationKind.GumbelAr or SimulationKind.GevAr => TimeSpan.FromDays(1),
            _ => TimeSpan.FromSeconds(1),
        };

    private static IEnumerator<double>[] StartSeries(Simulator simulator, int seed, int keys, int count) =>
        Enumerable
            .Range(0, keys)
            .Select(key => simulator with { Seed = seed + ((long)key << KeySeedShift) })
            .Select(seeded => seeded.Values(count).GetEnumerator())
            .ToArray();
}
