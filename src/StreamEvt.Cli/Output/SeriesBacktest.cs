using System.Text.Json;
using StreamEvt.Diagnostics;

namespace StreamEvt.Cli;

/// <summary>The backtest of one series, and its text and JSON forms.</summary>
internal sealed class SeriesBacktest(string key, MonitorOptions options, int? skip)
{
    private const double Significance = 0.01;

    private readonly Backtest backtest = new(options, skip);

    // A series that ends within the usual skip is scored from its first level on.
    private Backtest? whole = skip is null ? new(options, 0) : null;

    public IReadOnlyList<BacktestResult> Results => (whole ?? backtest).GetResults();

    /// <summary>The counts of the whole run.</summary>
    public Summary? Summary { get; set; }

    /// <summary>Null for a series that holds no losses.</summary>
    public ValueUnit? LossUnit { get; init; }

    /// <summary>Leaks pass a background's levels as often as they come.</summary>
    public bool KeepsRate => options.Preset != Preset.Leaks;

    private IEnumerable<(BacktestResult Result, RiskLabel Label)> Labelled =>
        RiskLabel.Pair(Results, options, result => (result.Monitor.Tail, result.Monitor.Risk));

    public void Add(ReadingRecord reading)
    {
        backtest.Add(reading);
        if (backtest.Count > backtest.Skip)
        {
            whole = null;
        }

        whole?.Add(reading);
    }

    /// <summary>The verdict, to lead a page. There must be results.</summary>
    public string Answer()
    {
        var counts = Labelled.Select(named =>
            $"{Show.Count(named.Result.Monitor.Seen)} for {Show.Fixed(named.Result.Monitor.Expected, 1)} expected at the "
            + Reports.LevelWords.Name(named.Result.Monitor.Tail, named.Label)
        );
        var verdicts = options.TakesLosses
            ? new RiskBacktestText([.. Labelled], options).Findings()
            : [CountsInWords()];
        return $"Backtest of {key}. Exceedances among the {Show.Count(Results[0].Monitor.Scored, "scored value")}: "
            + $"{string.Join(", ", counts)}. {string.Join(' ', verdicts)}";
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteString("key", key);
        json.Name("preset", options.Preset);
        json.Name("model", options.Model);
        json.WriteNumber("readings", backtest.Count);
        json.WriteNumber("horizon", options.Horizon);
        json.Objects("levels", Labelled, named =>
        {
            var result = named.Result;
            json.Name("tail", result.Monitor.Tail);
            json.Number("risk", result.Monitor.Risk);
            WriteScore(json, result.Monitor);
            json.Number("loss_ratio", result.LossRatio);
            if (options.TakesLosses)
            {
                json.Strings("findings", RiskFindings.Of(result.Monitor, named.Label, options.Horizon));
            }

            json.Object("rolling", () => WriteScore(json, result.Rolling));
            if (result.GaussianAr is { } gaussian)
            {
                json.Object("gaussian_ar", () => WriteScore(json, gaussian));
            }
        });
    }

    public void WriteText(TextWriter output)
    {
        var results = Results;
        var scored = results.Count == 0 ? 0 : results[0].Monitor.Scored;

        // A page has today's figures at its head already.
        if (LossUnit is { } unit && output is not SectionWriter)
        {
            var today = RiskWords.Today(Summary, options, unit.At(RiskWords.Leading(Summary)?.Level));
            output.WriteLine($"{Show.Text(key)}: {today}");
        }

        output.WriteLine(
            $"{Show.Text(key)}: {Show.Count(scored)} of {Show.Count(backtest.Count, "value")} scored, "
                + "each against levels made from earlier ones"
        );
        if (results.Count > 0 && options.TakesLosses)
        {
            new RiskBacktestText([.. Labelled], options).Write(output);
        }
        else if (results.Count > 0)
        {
            Tabulate().WriteTo(output);
            WriteVerdict(output, results);
            output.WriteLine(
                "Ratio and shortfall are seen over forecast: 1 is right. "
                    + "Loss is over the rolling quantile's: lower is better.\n"
            );
        }
    }

    private Table Tabulate()
    {
        string[] keys = ["<tail", Labelled.First().Label.Heading, "<forecast"];
        var table = new Table([.. keys, .. ScoreCells.CountHeadings, "<Basel", "shortfall (p)", "loss"])
        {
            Keys = keys.Length,
        };
        foreach (var (result, risk) in Labelled)
        {
            foreach (var (forecast, score) in ScoreCells.Forecasts(result, Names.Of(options.Model)))
            {
                table.Add([
                    Names.Of(score.Tail),
                    risk.Cell,
                    forecast,
                    .. ScoreCells.Counts(score),
                    Names.Of(score.TrafficLight),
                    ScoreCells.Shortfall(score.ShortfallRatio, score),
                    ScoreCells.Loss(score, result),
                ]);
            }
        }

        return table;
    }

    private string CountsInWords()
    {
        var strayed = Labelled
            .Where(named => named.Result.Monitor.Kupiec.PValue < Significance)
            .Select(named => named.Label.Name)
            .Distinct()
            .ToList();
        return strayed.Count == 0
            ? "The counts agree with the risks asked for, within chance."
            : $"With all events counted, the rate was not kept at the {string.Join(" and ", strayed)} level.";
    }

    private void WriteVerdict(TextWriter output, IReadOnlyList<BacktestResult> results)
    {
        if (!KeepsRate)
        {
            output.WriteLine("The levels are those of plume-free air, so leaks pass them. Score leaks with --events.");
            return;
        }

        output.WriteLine(CountsInWords());
        if (results.Any(result => result.Monitor.Independence.PValue < Significance))
        {
            output.WriteLine("Exceedances come in clusters, so there are fewer episodes than exceedances.");
        }

        foreach (
            var count in Summary?.Exceedances.Where(RecordWords.EventsMatter).DistinctBy(count => count.Tail) ?? []
        )
        {
            output.WriteLine(
                $"In the whole run, {Show.Count(count.InEvents)} of the {Show.Count(count.Seen, "exceedance")} of the "
                    + $"{Names.Of(count.Tail)} {RiskLabel.Of(count).Name} level came within long or outsized events. "
                    + "The levels do not learn from those, and the table counts them."
            );
        }
    }

    private static void WriteScore(Utf8JsonWriter json, LevelScore score)
    {
        json.WriteNumber("scored", score.Scored);
        json.WriteNumber("seen", score.Seen);
        json.Number("expected", score.Expected);
        json.Number("ratio", score.Ratio);
        WriteTest(json, "kupiec", score.Kupiec);
        WriteTest(json, "independence", score.Independence);
        WriteTest(json, "christoffersen", score.ConditionalCoverage);
        json.Name("traffic_light", score.TrafficLight);
        WriteTest(json, "expected_shortfall", score.Shortfall, score.ShortfallRatio);
        json.Number("loss", score.Loss);
        json.Number("realised_shortfall", score.RealisedShortfall);
        json.Number("overlap", score.Overlap);
        if (score.Basel is { } basel)
        {
            json.Object("basel", () => WriteZones(json, basel));
        }
    }

    private static void WriteZones(Utf8JsonWriter json, RollingZones basel)
    {
        void WriteWindow(string name, BaselWindow window) => json.Object(name, () =>
            {
                json.Name("traffic_light", window.Zone);
                json.WriteNumber("seen", window.Seen);
                json.Time("start", window.First.Time);
                json.Time("end", window.Last.Time);
                json.WriteNumber("end_index", window.Last.Index);
            });

        json.WriteNumber("window", RollingZones.Length);
        WriteWindow("latest", basel.Latest);
        WriteWindow("worst", basel.Worst);
        foreach (var (zone, share) in basel.Shares)
        {
            json.Number(Names.Of(zone), share);
        }
    }

    private static void WriteTest(Utf8JsonWriter json, string name, TestResult? test, double? ratio = null)
    {
        json.WriteStartObject(name);
        if (ratio is not null)
        {
            json.Number("ratio", ratio);
        }

        json.Number("statistic", test?.Statistic);
        json.Number("p_value", test?.PValue);
        json.WriteEndObject();
    }
}
