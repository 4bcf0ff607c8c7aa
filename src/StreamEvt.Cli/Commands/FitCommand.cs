using System.Globalization;
using StreamEvt.Analysis;

namespace StreamEvt.Cli;

internal sealed class FitCommand : Subcommand
{
    public FitCommand()
        : base("fit", "Analyses a whole sample.", "ch4.csv --method gumbel-ar --block 1d --preset sensor")
    {
        InputFiles.AddFilesAndFlags(this);
        AddFlag("method", "name", "One of adaptive-pareto, gumbel-ar, gev-ar.");
        AddFlag("preset", MonitorSettings.Forms<Preset>(), "Analyses rises over a baseline, losses, or the values as they are. Default: raw.");
        MonitorFlags.Add(this, except: ["preset", "model", "window", "min-rise", "on-shift", "lateness", "emit", "k"]);
        AddFlag("grid", "count", "For adaptive-pareto: how many estimates the curve has. Default: 100.");
        Destination.AddFlags(this, "text", "json");
    }

    public override Task RunAsync(Flags flags, Terminal terminal, CancellationToken stop)
    {
        var (method, format) = (flags.Choice("method", "adaptive-pareto", "gumbel-ar", "gev-ar"), flags.Choice("format", "text", "json"));

        // A bandwidth below 1 is a share of the sample, as in the paper, and becomes a count once the sample is read.
        var share = double.TryParse(flags.Text("bandwidth"), CultureInfo.InvariantCulture, out var number) && number is > 0 and < 1 ? number : (double?)null;
        var options = new MonitorFlags(flags, Preset.Raw, share is null ? ["k"] : ["k", "bandwidth"]).General with { Model = Names.Parse<Model>(method) };
        if (options.IsAutoregressive && options.Block is null) options = options with { Block = Extent.Of(1) };
        var grid = flags.Count("grid", most: 100_000) ?? 100;

        using var input = new InputFiles(flags, terminal);
        input.RequireTimes(options.NeedsTimes);
        var results = Prepare(input, options).Select(FitResult (series) => options.IsAutoregressive
            ? new ArResult(series, options.Risks, options.Model)
            : new MovingTailResult(series, options.Risks, share is null ? options.AdaptivePareto : Flags.Checked(() => options.AdaptivePareto with { Bandwidth = Extent.Of(Math.Max(1, (int)Math.Round(share.Value * series.Readings.Count))) }), grid)).ToList();
        using var output = new Destination(flags, terminal);
        foreach (var result in results)
        {
            if (format == "json") output.WriteJson(result.WriteJson);
            else result.WriteText(output.Text);
        }

        return results.TrueForAll(result => result.Failure is not null)
            ? throw new RunException($"{input.Name}: {results.FirstOrDefault()?.Failure ?? "there are no values."}")
            : Task.CompletedTask;
    }

    private static IEnumerable<PreparedSeries> Prepare(InputFiles input, MonitorOptions options)
    {
        var series = new SortedDictionary<string, List<Reading>>(StringComparer.Ordinal);
        var (lastKey, last) = ((string?)null, new List<Reading>());
        foreach (var batch in input.Batches())
        {
            foreach (var reading in batch.Span)
            {
                if (reading.Key != lastKey) (lastKey, last) = (reading.Key, series.GetValueOrDefault(reading.Key) ?? (series[reading.Key] = []));
                last.Add(reading);
            }
        }

        return series.SelectMany(IEnumerable<PreparedSeries> (one) => options.Tail == Tail.Both
            ? [new(one.Key, [.. one.Value], options, Tail.Upper), new(one.Key, one.Value, options, Tail.Lower)]
            : [new(one.Key, one.Value, options, options.Tail)]);
    }
}
