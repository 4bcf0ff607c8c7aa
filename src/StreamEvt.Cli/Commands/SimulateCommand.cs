using System.Globalization;
using StreamEvt.Simulation;

namespace StreamEvt.Cli;

internal sealed class SimulateCommand : Subcommand
{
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
        var (count, seed, keys) = (
            flags.Count("count") ?? 10_000,
            flags.Count("seed", least: 0) ?? 1,
            flags.Count("keys", most: 1_000_000)
        );
        var start = flags.Get("start", text =>
            DateTimeOffset.Parse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal)
        ) ?? new(2020, 1, 1, 0, 0, 0, TimeSpan.Zero);
        var interval = flags.Duration("interval")
            ?? TimeSpan.FromSeconds(
                kind == SimulationKind.Methane ? 3600
                : kind
                    is SimulationKind.Returns
                        or SimulationKind.Prices
                        or SimulationKind.GumbelAr
                        or SimulationKind.GevAr
                    ? 86_400
                : 1
            );
        if (start.UtcTicks + (double)count * interval.Ticks > new DateTime(9998, 1, 1).Ticks)
        {
            throw new UsageException("The times would pass the year 9998. Give a shorter --interval.");
        }

        var simulator = Flags.Checked(() =>
            new Simulator(kind) { Shape = flags.Number("shape"), Alpha = flags.Number("alpha") ?? 0.5 }
        );
        var series = Flags.Checked(() =>
            Enumerable
                .Range(0, keys ?? 1)
                .Select(key => (simulator with { Seed = seed + ((long)key << 32) }).Values(count).GetEnumerator())
                .ToArray()
        );
        var (name, asJson) = (
            kind == SimulationKind.Methane ? "ch4_ppb" : "value",
            flags.Choice("format", "csv", "jsonl") == "jsonl"
        );

        using var output = new Destination(flags, terminal);
        if (!asJson)
        {
            output.Text.WriteLine(keys is null ? $"time,{name}" : $"time,key,{name}");
        }

        for (var i = 0; i < count && !stop.IsCancellationRequested; i++)
        {
            var time = CsvCell.Of(start.AddTicks(i * interval.Ticks));
            for (var s = 0; s < series.Length && series[s].MoveNext(); s++)
            {
                var (key, value) = (keys is null ? name : $"series-{s + 1}", series[s].Current);
                output.Text.WriteLine(
                    asJson ? $$"""{"key":"{{key}}","time":"{{time}}","value":{{value}}}"""
                    : keys is null ? $"{time},{value}"
                    : $"{time},{key},{value}"
                );
            }
        }

        return Task.CompletedTask;
    }
}
