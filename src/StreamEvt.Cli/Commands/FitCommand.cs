using StreamEvt.Analysis;
using StreamEvt.Cli.Reports;

namespace StreamEvt.Cli;

internal sealed class FitCommand : Subcommand
{
    private const int MostReported = 12;

    public FitCommand()
        : base(
            "fit",
            "Analyses a whole sample: where its tail starts, how heavy it is, whether the model fits, and its levels.",
            "losses.csv --return-period 10y,100y"
        )
    {
        InputFiles.AddFilesAndFlags(this);
        FitPlan.AddFlags(this);
        Report.AddFlag(this);
        Destination.AddFlags(this, "text", "json");
    }

    public override Task RunAsync(Flags flags, Terminal terminal, CancellationToken stop)
    {
        using var progress = new ProgressBar(terminal);
        var (plan, report, format) = (
            new FitPlan(flags, share => progress.Report(share)),
            Report.From(flags, terminal),
            flags.Choice("format", "text", "json")
        );
        using var input = new InputFiles(flags, terminal);
        input.RequireTimes(plan.Options.NeedsTimes);
        var results = Prepare(input, plan.Options).Select(plan.Run).ToList();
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

        if (report is null)
        {
            return Finish(results, input);
        }

        var answer = results is [var only]
            ? only.Answer
            : $"{Show.Count(results.Count, "fit")}{(results.Count > MostReported ? $", of which the first {MostReported} are shown" : "")}.";
        report.Write(
            Report.Title("Fit of", input.Files.Select(file => file.Name)),
            new PageView(
                answer,
                [.. results.Take(MostReported).Select(result => result.ToSection(answers: results.Count > 1))]
            )
        );
        return Finish(results, input);
    }

    private static Task Finish(List<FitResult> results, InputFiles input) =>
        results.TrueForAll(result => result.Failure is not null)
            ? throw new RunException($"{input.Name}: {results.FirstOrDefault()?.Failure ?? "there are no values."}")
            : Task.CompletedTask;

    private static IEnumerable<PreparedSeries> Prepare(InputFiles input, MonitorOptions options)
    {
        var series = new SortedDictionary<string, List<Reading>>(StringComparer.Ordinal);
        var (lastKey, last) = ((string?)null, new List<Reading>());
        foreach (var batch in input.Batches())
        {
            foreach (var reading in batch.Span)
            {
                if (reading.Key != lastKey)
                {
                    (lastKey, last) = (
                        reading.Key,
                        series.GetValueOrDefault(reading.Key) ?? (series[reading.Key] = [])
                    );
                }

                last.Add(reading);
            }
        }

        return series.SelectMany(
            IEnumerable<PreparedSeries> (one) =>
                options.Tail == Tail.Both
                    ? [new(one.Key, [.. one.Value], options, Tail.Upper), new(one.Key, one.Value, options, Tail.Lower)]
                    : [new(one.Key, one.Value, options, options.Tail)]
        );
    }
}
