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
            "How many first readings are learnt but not scored. "
                + "Default: 2000 readings or 200 blocks, or none of a series no longer than that."
        );
        AddFlag("config", "file", "A JSON file of flags, and of settings for keys that match a pattern.");
        Report.AddFlag(this);
        Destination.AddFlags(this, "text", "json");
    }

    public override async Task RunAsync(Flags flags, Terminal terminal, CancellationToken stop)
    {
        var monitors = new MonitorFlags(flags);
        var asJson = flags.Choice("format", "text", "json") == "json";
        var skip = flags.Count("skip", least: 0);
        using var input = new InputFiles(flags, terminal);
        input.RequireTimes(monitors.General.NeedsTimes);
        var report = Report.From(flags, terminal);
        var story = report is null ? null : new RunStory(monitors.For, isLive: false);

        var series = await ScoreAsync(input, monitors, skip, story, terminal, stop);
        if (series.Values.All(backtest => backtest.Results.Count == 0))
        {
            throw new RunException(
                $"{input.Name}: no reading could be scored. "
                    + "Levels need about 250 values that vary, and --skip must leave some after them."
            );
        }

        using var output = new Destination(flags, terminal);
        foreach (var backtest in series.Values)
        {
            if (asJson)
            {
                output.WriteJson(backtest.WriteJson);
            }
            else
            {
                backtest.WriteText(output.Text);
            }
        }

        if (report is not null && story is not null)
        {
            var view = story.Tell(extend: (key, section) => series[key].WriteText(new SectionWriter(section)));
            report.Write(Report.Title("Backtest of", input.Files.Select(file => file.Name)), view);
        }
    }

    private static async Task<SortedDictionary<string, SeriesBacktest>> ScoreAsync(
        InputFiles input,
        MonitorFlags monitors,
        int? skip,
        RunStory? story,
        Terminal terminal,
        CancellationToken stop
    )
    {
        var series = new SortedDictionary<string, SeriesBacktest>(StringComparer.Ordinal);
        void Take(MonitorRecord record)
        {
            if (!series.TryGetValue(record.Key, out var backtest))
            {
                backtest = new(record.Key, monitors.For(record.Key), skip);
                series[record.Key] = backtest;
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

        using var progress = new ProgressBar(terminal);
        var startMonitors = monitors.Starter(story is null ? Emit.Readings : RunStory.Needs(isLive: false));
        var pipeline = new MonitorPipeline(startMonitors());
        var readings = 0L;
        await foreach (var step in pipeline.RunAsync(input.PacedBatches(), stop))
        {
            foreach (var record in step.Records)
            {
                Take(record);
            }

            story?.Add(step.Records);
            readings += step.Readings;
            progress.Report(input.Progress, readings);
        }

        return series;
    }
}
