using StreamEvt.Diagnostics;
using StreamEvt.Distributions;
using StreamEvt.Files;
using static StreamEvt.Studies.Study;

namespace StreamEvt.Studies;

/// <summary>How well the monitor keeps its rate.</summary>
internal static class MonitorStudy
{
    private const string Folder = "../shared/data/series";

    private static readonly string[] Sensors =
    [
        "tacolneston_ch4",
        "tacolneston_co2",
        "hyltemossa_co2",
        "barrow_ch4",
        "mauna_loa_co2",
        "beijing_pm25",
        "tippecanoe_flow",
    ];
    private static readonly string[] Markets = ["sp500", "wti", "btc_1min", "bmw"];

    public static void RealSeries()
    {
        if (!Directory.Exists(Folder))
        {
            Console.WriteLine($"Skipped: the real series are not part of the repository, and {Folder} is absent.");
            return;
        }

        Heading("series", "rolling quantile", "`pot`", "`adaptive-pareto`", "`pot`, lower tail");
        ReportGroup("sensor", Sensors, _ => MonitorOptions.Sensor);
        ReportGroup("finance", Markets, name => name == "bmw" ? MonitorOptions.Returns : MonitorOptions.Prices);

        Heading("daily maxima of", "forecast", "% of days over the 0.25 level", "over the 0.01 level", "loss");
        foreach (var name in new[] { "tacolneston_ch4", "tacolneston_co2", "hyltemossa_co2", "beijing_pm25" })
        {
            foreach (var model in new[] { Model.GumbelAr, Model.GevAr, Model.Pot })
            {
                ReportDailyMaxima(name, model);
            }
        }
    }

    public static void Independent()
    {
        Rates();
        Coverage();
    }

    private static void ReportGroup(string group, string[] names, Func<string, MonitorOptions> presetOf)
    {
        var rows = Array.ConvertAll(names, name => ReportSeries(name, presetOf(name)));
        string Loss(int variant, int risk) =>
            $"{Math.Exp(rows.Average(row => Math.Log(row[variant][risk].LossRatio ?? double.NaN))):F2}";
        var losses = Enumerable.Range(0, 3).Select(variant => $"{Loss(variant, 0)}, {Loss(variant, 1)}");
        Row([$"**{group} loss**", "1, 1", .. losses]);
    }

    /// <summary>Writes a series' row, and returns its results by variant and by risk.</summary>
    private static IReadOnlyList<BacktestResult>[] ReportSeries(string name, MonitorOptions options)
    {
        var adaptive = options with { Model = Model.AdaptivePareto };
        var lower = options with { Tail = Tail.Lower };
        var results = Array.ConvertAll([options, adaptive, lower], variant => Score(name, variant, 0.01, 0.001));
        Row([
            $"`{name}`",
            Pair(results[0], result => result.Rolling.Ratio),
            .. results.Select(own => Pair(own, result => result.Monitor.Ratio)),
        ]);
        return results;
    }

    private static void ReportDailyMaxima(string name, Model model)
    {
        var options = MonitorOptions.Sensor with { Model = model, Block = Extent.Parse("1d") };
        var results = Score(name, options, 0.25, 0.01);
        void Add(string forecast, Func<BacktestResult, LevelScore?> score) =>
            Row([
                $"`{name}`",
                forecast,
                .. results.Select(result => $"{100.0 * score(result)?.Seen / score(result)?.Scored:F1}"),
                Pair(results, result => score(result)?.Loss / result.Rolling.Loss),
            ]);
        if (model == Model.GumbelAr)
        {
            Add("Gaussian AR(1)", result => result.GaussianAr);
        }

        Add($"`{Names.Of(model)}`", result => result.Monitor);
    }

    private static void Rates()
    {
        SimulationKind[] kinds =
        [
            SimulationKind.Normal,
            SimulationKind.Uniform,
            SimulationKind.Exponential,
            SimulationKind.Lognormal,
            SimulationKind.Student,
            SimulationKind.Pareto,
        ];
        Preset[] presets = [Preset.Sensor, Preset.Returns, Preset.Raw];
        Heading("5 million values", "`sensor`", "`returns`", "`raw`");
        foreach (var kind in kinds)
        {
            var values = Draw(kind, 5_000_000, 1);
            Row([Names.Of(kind), .. presets.Select(preset => SeenOverExpected(preset, values))]);
        }
    }

    private static string SeenOverExpected(Preset preset, double[] values)
    {
        var options = MonitorOptions.For(preset) with { Risks = MonitorOptions.Raw.Risks };
        var monitor = Feed(options, values.Select(value => preset == Preset.Returns ? -value : value));
        return Pair(monitor.GetSummary().Exceedances, count => count.Seen / count.Expected);
    }

    private static void Coverage()
    {
        Heading("shape", "% covered at 0.001", "at 0.0001");
        foreach (var shape in new[] { -0.3, 0, 0.5, 1 })
        {
            var runs = Repeat(2000, seed =>
                Feed(MonitorOptions.Raw, Draw(SimulationKind.Gpd, 8000, seed, shape)).GetEstimates()[0].Levels
            );
            bool Covers(Level level)
            {
                var truth = new GeneralizedPareto(shape, 1).InverseSurvival(level.Risk);
                return level.Lower <= truth && truth <= level.Upper;
            }

            Row($"{shape}", runs.Percent(levels => Covers(levels[0])), runs.Percent(levels => Covers(levels[1])));
        }
    }

    private static string Pair<T>(IEnumerable<T> items, Func<T, double?> figure) =>
        string.Join(", ", items.Select(item => $"{figure(item):F2}"));

    private static SeriesMonitor Feed(MonitorOptions options, IEnumerable<double> values)
    {
        var monitor = new SeriesMonitor(options);
        foreach (var value in values)
        {
            monitor.Observe(new Reading(value), _ => { });
        }

        return monitor;
    }

    private static IReadOnlyList<BacktestResult> Score(string name, MonitorOptions options, params double[] risks)
    {
        options = options with { Risks = [.. risks.Select(Risk.Of)], Emit = Emit.Readings };
        var monitor = new SeriesMonitor(options);
        var backtest = new Backtest(options);
        using var file = ReadingFile.Open($"{Folder}/{name}.csv");
        foreach (var reading in file.ReadAll())
        {
            monitor.Observe(reading, record =>
            {
                if (record is ReadingRecord scored)
                {
                    backtest.Add(scored);
                }
            });
        }

        return backtest.GetResults();
    }
}
