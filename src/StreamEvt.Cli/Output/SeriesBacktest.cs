using System.Text.Json;
using StreamEvt.Diagnostics;

namespace StreamEvt.Cli;

/// <summary>The backtest of one series, and its text and JSON forms.</summary>
internal sealed class SeriesBacktest(string key, MonitorOptions options, int? skip)
{
    private readonly Backtest backtest = new(options, skip);

    // A series that ends within the usual skip is scored from its first level on.
    private Backtest? whole = skip is null ? new(options, 0) : null;

    public IReadOnlyList<BacktestResult> Results => (whole ?? backtest).GetResults();

    public void Add(ReadingRecord reading)
    {
        backtest.Add(reading);
        if (backtest.Count > backtest.Skip)
        {
            whole = null;
        }

        whole?.Add(reading);
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteString("key", key);
        json.Name("preset", options.Preset);
        json.Name("model", options.Model);
        json.WriteNumber("readings", backtest.Count);
        json.Objects("levels", Results, result =>
        {
            json.Name("tail", result.Monitor.Tail);
            json.Number("risk", result.Monitor.Risk);
            WriteScore(json, result.Monitor);
            json.Number("loss_ratio", result.LossRatio);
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
        output.WriteLine(
            $"{Show.Text(key)}: {Show.Count(results.Count == 0 ? 0 : results[0].Monitor.Scored)} of {Show.Count(backtest.Count, "value")} scored, each against levels made from earlier ones"
        );
        if (results.Count == 0)
        {
            return;
        }

        var table = new Table(
            "<tail",
            "risk",
            "<forecast",
            "seen",
            "expected",
            "ratio",
            "Kupiec p",
            "independence p",
            "<Basel",
            "shortfall (p)",
            "loss"
        );
        foreach (var result in results)
        {
            void Row(string name, LevelScore score) =>
                table.Add(
                    Names.Of(score.Tail),
                    Show.Number(score.Risk, 3),
                    name,
                    Show.Count(score.Seen),
                    Show.Fixed(score.Expected, 1),
                    Show.Fixed(score.Ratio),
                    Show.PValue(score.Kupiec.PValue),
                    Show.PValue(score.Independence.PValue),
                    Names.Of(score.TrafficLight),
                    score.ShortfallRatio is null
                        ? "-"
                        : $"{Show.Fixed(score.ShortfallRatio)} ({Show.PValue(score.Shortfall?.PValue)})",
                    Show.Fixed(score.Loss / result.Rolling.Loss)
                );
            Row(Names.Of(options.Model), result.Monitor);
            if (result.GaussianAr is { } gaussian)
            {
                Row("Gaussian AR(1)", gaussian);
            }

            Row("rolling quantile", result.Rolling);
        }

        table.WriteTo(output);
        var strayed = results
            .Where(result => result.Monitor.Kupiec.PValue < 0.01)
            .Select(result => Show.Number(result.Monitor.Risk, 3))
            .Distinct()
            .ToList();
        output.WriteLine(
            strayed.Count == 0
                ? "The levels were exceeded as often as asked."
                : $"The rate was not kept at risk {string.Join(" and ", strayed)}."
        );
        if (results.Any(result => result.Monitor.Independence.PValue < 0.01))
        {
            output.WriteLine("Exceedances come in clusters, so there are fewer episodes than exceedances.");
        }

        output.WriteLine(
            "Ratio and shortfall are seen over forecast: 1 is right. Loss is over the rolling quantile's: lower is better.\n"
        );
    }

    private static void WriteScore(Utf8JsonWriter json, LevelScore score)
    {
        void Test(string name, TestResult? test, double? ratio = null) => json.Object(name, () =>
            {
                if (ratio is not null)
                {
                    json.Number("ratio", ratio);
                }

                json.Number("statistic", test?.Statistic);
                json.Number("p_value", test?.PValue);
            });

        json.WriteNumber("scored", score.Scored);
        json.WriteNumber("seen", score.Seen);
        json.Number("expected", score.Expected);
        json.Number("ratio", score.Ratio);
        Test("kupiec", score.Kupiec);
        Test("independence", score.Independence);
        Test("christoffersen", score.ConditionalCoverage);
        json.Name("traffic_light", score.TrafficLight);
        Test("expected_shortfall", score.Shortfall, score.ShortfallRatio);
        json.Number("loss", score.Loss);
    }
}
