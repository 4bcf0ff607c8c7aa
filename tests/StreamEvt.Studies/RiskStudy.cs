using StreamEvt.Diagnostics;
using static StreamEvt.Studies.Study;

namespace StreamEvt.Studies;

/// <summary>Value at risk by the time of day, over ten days, and of portfolios; and how often the backtest's tests err.</summary>
internal static class RiskStudy
{
    private const string Folder = "../shared/data";

    // The tests, and the choice of constants, use lower seeds.
    private const int FirstSeed = 1000;

    private static readonly string[] Parts = ["opening", "early", "closing", "news", "other"];

    public static void Run()
    {
        Exchanges();
        Horizons();
        TestSizes();
        if (!Directory.Exists(Folder))
        {
            Console.WriteLine($"Skipped: the real series are not part of the repository, and {Folder} is absent.");
            return;
        }

        Intraday();
        RealLosses();
    }

    private static string WithError(IReadOnlyCollection<double> runs)
    {
        var mean = runs.Average();
        var error = Math.Sqrt(runs.Sum(run => (run - mean) * (run - mean)) / (runs.Count - 1) / runs.Count);
        return $"{mean:F2} ± {error:F2}";
    }

    private static Reading[] Untimed(IEnumerable<double> values) => [.. values.Select(value => new Reading(value))];

    private static void Exchanges()
    {
        Heading(["simulated market", .. Parts]);
        foreach (var exchange in Exchange.All)
        {
            var runs = Repeat(10, seed =>
                MarketTrials.ByPart(exchange, MonitorOptions.Returns, 300_000, FirstSeed + 2 * seed)
            );
            string Cell(string part) =>
                runs[0].ContainsKey(part) ? WithError([.. runs.Select(run => run[part].Ratio)]) : "";
            Row([exchange.Name, .. Parts.Select(Cell)]);
        }
    }

    private static void Horizons()
    {
        Heading("simulated horizon", "rate at 0.01", "at 0.001", "shortfall at 0.01");
        foreach (var horizon in new[] { 1, 10, 60 })
        {
            var options = MonitorOptions.Returns with { Horizon = horizon };
            var runs = Repeat(40, seed =>
                MarketTrials.Score(options, Untimed(MarketTrials.Returns(FirstSeed + seed, 0.5).Take(20_000)))
            );
            Row(
                $"{horizon}",
                WithError([.. runs.Select(run => run[0].Monitor.Ratio)]),
                WithError([.. runs.Select(run => run[1].Monitor.Ratio)]),
                WithError([.. runs.Select(run => run[0].Monitor.RealisedShortfall).OfType<double>()])
            );
        }
    }

    private static void TestSizes()
    {
        Heading("horizon of a true level", "% failing coverage", "independence", "shortfall");
        foreach (var horizon in new[] { 1, 10 })
        {
            var runs = Repeat(2000, seed => MarketTrials.ScoreTruth(horizon, 5000, FirstSeed + seed));
            Row(
                $"{horizon}",
                runs.Percent(run => run.Kupiec.PValue < 0.05),
                runs.Percent(run => run.Independence.PValue < 0.05),
                runs.Percent(run => run.Shortfall?.PValue < 0.05)
            );
        }
    }

    private static void Intraday()
    {
        var bars = EventTrials.Read($"{Folder}/wide/spy_5min.csv");
        Heading(["`spy_5min`", "first bar", .. Enumerable.Range(9, 8).Select(hour => $"{hour}h"), "loss"]);
        foreach (
            var (name, options) in new[]
            {
                ("default", MonitorOptions.Prices),
                ("`--season none`", MonitorOptions.Prices with { Seasons = [] }),
            }
        )
        {
            var hours = SeasonTrials.ByGroup(options, bars, MarketTrials.HourInNewYork);
            Row([
                name,
                .. hours.Select(hour => $"{hour.Ratio:F2}"),
                $"{MarketTrials.Score(options, bars)[0].LossRatio:F3}",
            ]);
        }
    }

    private static void RealLosses()
    {
        static void Add(string name, IReadOnlyList<BacktestResult> results) =>
            Row(
                name,
                $"{results[0].Monitor.Ratio:F2}",
                $"{results[1].Monitor.Ratio:F2}",
                $"{results[0].Monitor.RealisedShortfall:F2}",
                $"{results[0].LossRatio:F2}"
            );

        Heading("losses", "rate at 0.01", "at 0.001", "shortfall at 0.01", "loss at 0.01");
        var tenDays = MonitorOptions.Prices with { Horizon = 10 };
        foreach (var name in new[] { "sp500", "wti" })
        {
            Add($"`{name}`, ten days", MarketTrials.Score(tenDays, EventTrials.Read($"{Folder}/series/{name}.csv")));
        }

        var stocks = EventTrials.Read($"{Folder}/wide/stocks20_daily.csv", "all");
        string[] keys = [.. stocks.Select(price => price.Key).Distinct()];
        foreach (var portfolio in new[] { MarketTrials.Weighted(keys, false), MarketTrials.Weighted(keys, true) })
        {
            Add($"20 stocks, {portfolio.Name}", MarketTrials.Score(MonitorOptions.Prices, stocks, portfolio));
            Add($"20 stocks, {portfolio.Name}, ten days", MarketTrials.Score(tenDays, stocks, portfolio));
        }
    }
}
