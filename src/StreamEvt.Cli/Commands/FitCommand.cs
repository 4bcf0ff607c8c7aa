using StreamEvt.Analysis;
using StreamEvt.Cli.Reports;

namespace StreamEvt.Cli;

internal sealed class FitCommand : Subcommand
{
    private const int MostReported = 12;

    public FitCommand()
        : base(
            "fit",
            "Gives the return levels of a whole sample, allowing for clustering and trend, and shows how firm they are.",
            "flow.csv --return-period 10y,100y"
        )
    {
        InputFiles.AddFilesAndFlags(this);
        FitPlan.AddFlags(this);
        Report.AddFlag(this);
        Destination.AddFlags(this, "text", "json");
    }

    public override string CommonFlags =>
        "value return-period risk tail preset block date threshold k probability-of report output";

    public override Task RunAsync(Flags flags, Terminal terminal, CancellationToken stop)
    {
        using var progress = new ProgressBar(terminal);
        var plan = new FitPlan(flags, share => progress.Report(share));
        var report = Report.From(flags, terminal);
        var format = OutputFormat.Of(flags, "text", "json");
        using var input = new InputFiles(flags, terminal);
        input.RequireTimes(plan.NeedsTimes);
        var results = Prepare(input, plan).Select(plan.Run).ToList();
        results.ForEach(result =>
            result.Unit = plan.Options.TakesLosses
                ? ValueUnit.None
                : ValueUnit.Of(result.Key, input.Files, flags.Text("unit"))
        );
        terminal.ShowStatus("");
        using var output = new Destination(flags, terminal);
        foreach (var result in results)
        {
            if (format == "json")
            {
                output.WriteJson(result.WriteJson);
            }
            else
            {
                result.WriteText(output.Text);
            }
        }

        report?.Write(Report.Title("Fit of", input.Files.Select(file => file.Name)), Page(results));
        return results.TrueForAll(result => result.Failure is not null)
            ? throw new RunException($"{input.Name}: {results.FirstOrDefault()?.Failure ?? "there are no values."}")
            : Task.CompletedTask;
    }

    private static PageView Page(List<FitResult> results)
    {
        var remark = results.Count > MostReported ? $", of which the first {MostReported} are shown" : "";
        var answer = results is [var only] ? only.Answer : $"{Show.Count(results.Count, "fit")}{remark}.";
        return new(
            answer,
            [.. results.Take(MostReported).Select(result => result.ToSection(answers: results.Count > 1))]
        );
    }

    private static IEnumerable<PreparedSeries> Prepare(InputFiles input, FitPlan plan)
    {
        Tail[] tails = plan.Options.Tail == Tail.Both ? [Tail.Upper, Tail.Lower] : [plan.Options.Tail];
        foreach (var readings in ReadByKey(input).Values)
        {
            var options = plan.Preparation(readings);
            var prepared = Array.ConvertAll(tails, tail => PreparedSeries.Of(readings, options with { Tail = tail }));

            // Preparing copies the readings, and the analysis of a huge file needs their memory.
            readings.Clear();
            readings.TrimExcess();
            foreach (var series in prepared)
            {
                yield return series;
            }
        }
    }

    private static SortedDictionary<string, List<Reading>> ReadByKey(InputFiles input)
    {
        var byKey = new SortedDictionary<string, List<Reading>>(StringComparer.Ordinal);
        List<Reading> Start(string newKey)
        {
            List<Reading> empty = [];
            byKey.Add(newKey, empty);
            return empty;
        }

        // Keys come in runs, so the last one's list is kept at hand.
        string? key = null;
        List<Reading> readings = [];
        foreach (var batch in input.Batches())
        {
            foreach (var reading in batch.Span)
            {
                if (reading.Key != key)
                {
                    key = reading.Key;
                    readings = byKey.GetValueOrDefault(key) ?? Start(key);
                }

                readings.Add(reading);
            }
        }

        return byKey;
    }
}
