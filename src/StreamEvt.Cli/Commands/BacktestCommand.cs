using StreamEvt.Cli.Reports;
using StreamEvt.Diagnostics;
using StreamEvt.Reactive;

namespace StreamEvt.Cli;

internal sealed class BacktestCommand : Subcommand
{
    public BacktestCommand()
        : base(
            "backtest",
            "Replays files, and scores the levels beside a rolling empirical quantile, and the episodes against known events.",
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
        EventBacktest.AddFlags(this);
        AddFlag("config", "file", "A JSON file of flags, and of settings for keys that match a pattern.");
        Report.AddFlag(this);
        Destination.AddFlags(this, "text", "json");
    }

    public override string CommonFlags => "value preset risk return-period events ignore skip report output";

    public override async Task RunAsync(Flags flags, Terminal terminal, CancellationToken stop)
    {
        var monitors = new MonitorFlags(flags);
        var skip = flags.Count("skip", least: 0);
        using var input = new InputFiles(flags, terminal);
        input.RequireTimes(monitors.General.NeedsTimes);
        var events = EventBacktest.From(flags, monitors.For, terminal);
        RequireTimesForEvents(input, events);
        var asJson = OutputFormat.Of(flags, "text", "json") == "json";
        var report = Report.From(flags, terminal);
        ValueUnit UnitOf(string key) => monitors.UnitOf(key, input.Files);
        var story = report is null ? null : new RunStory(monitors.For, isLive: false, UnitOf);

        var series = await ScoreAsync(input, monitors, skip, story, events, terminal, stop);
        if (events is null && series.Values.All(backtest => backtest.Results.Count == 0))
        {
            throw new RunException(
                $"{input.Name}: no reading could be scored. "
                    + "Levels need about 250 values that vary, and --skip must leave some after them."
            );
        }

        var score = events?.Score();

        // Beside known leaks, a table of how often they passed the background's levels would say nothing.
        bool IsTold(SeriesBacktest backtest) => score is null || backtest.KeepsRate;

        var portfoliosFirst = series.Values.OrderBy(backtest => backtest.Summary?.Shares is null);
        using var output = new Destination(flags, terminal);
        if (asJson)
        {
            WriteJson(output, portfoliosFirst, score);
        }
        else
        {
            WriteText(output.Text, portfoliosFirst.Where(IsTold), score);
        }

        if (report is not null && story is not null)
        {
            story.KnownEvents = new(score?.Outcomes ?? [], events?.Ignored ?? []);
            var view = story.Tell(
                extend: (key, section) =>
                {
                    if (series.GetValueOrDefault(key) is { } backtest && IsTold(backtest))
                    {
                        backtest.WriteText(new SectionWriter(section));
                    }
                }
            );
            var title = Report.Title("Backtest of", input.Files.Select(file => file.Name));
            var leading = portfoliosFirst.FirstOrDefault(backtest =>
                backtest is { KeepsRate: true, Results.Count: > 0 }
            );
            if (leading is not null && (series.Count == 1 || leading.Summary?.Shares is not null))
            {
                view = view with { Answer = $"{leading.Answer()}\nOver the whole run: {view.Answer}" };
            }

            report.Write(title, score is null ? view : WithScore(view, score));
        }

        PortfolioFlags.RequirePrices(flags, input.Name, series.ContainsKey);
    }

    private static void RequireTimesForEvents(InputFiles input, EventBacktest? events)
    {
        if (events is not null && input.Files.FirstOrDefault(file => !file.HasTimes) is { } untimed)
        {
            throw new RunException(
                $"{untimed.Name}: the readings have no times, and --events needs them. Name their column with --time."
            );
        }
    }

    private static void WriteJson(Destination output, IEnumerable<SeriesBacktest> series, EventScore? score)
    {
        foreach (var backtest in series)
        {
            output.WriteJson(backtest.WriteJson);
        }

        if (score is not null)
        {
            output.WriteJson(json => EventScoreOutput.WriteJson(json, score));
        }
    }

    private static void WriteText(TextWriter output, IEnumerable<SeriesBacktest> series, EventScore? score)
    {
        foreach (var backtest in series)
        {
            backtest.WriteText(output);
        }

        if (score is not null)
        {
            EventScoreOutput.WriteText(output, score);
        }
    }

    /// <summary>The score leads the answer, and its tables follow the first section.</summary>
    private static PageView WithScore(PageView view, EventScore score)
    {
        var section = new Section("Known events");
        EventScoreOutput.WriteText(new SectionWriter(section), score);
        return new(
            $"{EventScoreOutput.Answer(score)}\n{view.Answer}",
            [.. view.Sections.Take(1), section, .. view.Sections.Skip(1)]
        );
    }

    private static async Task<SortedDictionary<string, SeriesBacktest>> ScoreAsync(
        InputFiles input,
        MonitorFlags monitors,
        int? skip,
        RunStory? story,
        EventBacktest? events,
        Terminal terminal,
        CancellationToken stop
    )
    {
        var series = new SortedDictionary<string, SeriesBacktest>(StringComparer.Ordinal);
        void Take(MonitorRecord record)
        {
            events?.Add(record);

            // An alert's key may be a site's, which has no levels to score.
            if (record is Alert)
            {
                return;
            }

            if (!series.TryGetValue(record.Key, out var backtest))
            {
                backtest = new(record.Key, monitors.For(record.Key), skip)
                {
                    LossUnit = monitors.LossUnitOf(record.Key),
                };
                series[record.Key] = backtest;
            }

            if (record is ReadingRecord reading)
            {
                backtest.Add(reading);
            }
            else if (record is Summary summary)
            {
                backtest.Summary = summary;
            }
            else if (record is Notice notice)
            {
                RecordOutput.Warn(terminal, input.Name, notice);
            }
        }

        using var progress = new ProgressBar(terminal);
        var kinds = story is null ? Emit.Readings : RunStory.Needs(isLive: false);
        var startMonitors = monitors.Starter(events is null ? kinds : kinds | Emit.Alerts);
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
