using StreamEvt.Cli.Reports;
using StreamEvt.Reactive;

namespace StreamEvt.Cli;

internal sealed class BacktestCommand : Subcommand
{
    public BacktestCommand()
        : base(
            "backtest",
            "Replays files, and scores the levels beside a rolling empirical quantile.",
            "sp500.csv --preset prices"
        )
    {
        InputFiles.AddFilesAndFlags(this);
        MonitorFlags.Add(this, except: ["emit", "k"]);
        AddFlag(
            "skip",
            "count",
            "How many first readings are learnt but not scored. Default: 2000 readings or 200 blocks, or none of a series no longer than that."
        );
        AddFlag("config", "file", "A JSON file of flags, and of settings for keys that match a pattern.");
        Report.AddFlag(this);
        Destination.AddFlags(this, "text", "json");
    }

    public override async Task RunAsync(Flags flags, Terminal terminal, CancellationToken stop)
    {
        var (monitors, format, skip) = (
            new MonitorFlags(flags),
            flags.Choice("format", "text", "json"),
            flags.Count("skip", least: 0)
        );
        using var input = new InputFiles(flags, terminal);
        input.RequireTimes(monitors.General.NeedsTimes);
        var (series, report, readings) = (
            new SortedDictionary<string, SeriesBacktest>(StringComparer.Ordinal),
            Report.From(flags, terminal),
            0L
        );
        var story = report is null ? null : new RunStory(monitors.For, isLive: false);
        using (var progress = new ProgressBar(terminal))
        {
            await foreach (
                var step in new MonitorPipeline(
                    monitors.Starter(story is null ? Emit.Readings : RunStory.Needs(isLive: false))()
                ).RunAsync(input.PacedBatches(), stop)
            )
            {
                foreach (var record in step.Records)
                {
                    if (!series.TryGetValue(record.Key, out var backtest))
                    {
                        series[record.Key] = backtest = new(record.Key, monitors.For(record.Key), skip);
                    }

                    if (record is ReadingRecord reading)
                    {
                        backtest.Add(reading);
                    }
                    else if (record is Notice notice)
                    {
                        RecordOutput.Warn(terminal, input.Name, notice);
                    }
                }

                story?.Add(step.Records);
                progress.Report(input.Progress, readings += step.Readings);
            }
        }

        if (series.Values.All(backtest => backtest.Results.Count == 0))
        {
            throw new RunException(
                $"{input.Name}: no reading could be scored. Levels need about 250 values that vary, and --skip must leave some after them."
            );
        }

        using var output = new Destination(flags, terminal);
        foreach (var backtest in series.Values)
        {
            if (format == "json")
            {
                output.WriteJson(backtest.WriteJson);
            }
            else
            {
                backtest.WriteText(output.Text);
            }
        }

        if (story is null)
        {
            return;
        }

        report?.Write(
            Report.Title("Backtest of", input.Files.Select(file => file.Name)),
            story.Tell(extend: (key, section) => series[key].WriteText(new SectionWriter(section)))
        );
    }
}
