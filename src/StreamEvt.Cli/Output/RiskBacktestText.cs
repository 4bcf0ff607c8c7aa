using StreamEvt.Diagnostics;

namespace StreamEvt.Cli;

/// <summary>The backtest of a value at risk, as a regulator would read it.</summary>
internal sealed class RiskBacktestText(
    IReadOnlyList<(BacktestResult Result, RiskLabel Label)> levels,
    MonitorOptions options
)
{
    private readonly BacktestResult[] results = [.. levels.Select(level => level.Result)];

    public void Write(TextWriter output)
    {
        Tests().WriteTo(output);
        output.WriteLine(
            "Ratio and shortfall are seen over forecast: 1 is right. Loss is over the rolling quantile's: lower is better."
        );
        if (options.Horizon > 1)
        {
            output.WriteLine(
                $"Losses over {options.Horizon} readings overlap, so exceedances come in runs. "
                    + $"Tests and zones count {Show.Fixed(results[0].Monitor.Overlap, 1)} of them as one."
            );
        }

        WriteTrafficLight(output);
        if (results.All(result => result.Monitor.Kupiec.PValue >= RiskFindings.Significance))
        {
            output.WriteLine("The counts agree with the risks asked for, within chance.");
        }

        foreach (var finding in Findings())
        {
            output.WriteLine(finding);
        }

        output.WriteLine();
    }

    public IEnumerable<string> Findings() =>
        levels
            .SelectMany(level => RiskFindings.Of(level.Result.Monitor, level.Label, options.Horizon))
            .DefaultIfEmpty(
                $"No test of the model failed at the {RiskWords.Percent(RiskFindings.Significance)} level."
            );

    private static string Level(LevelScore score, RiskLabel risk) =>
        risk.Confidence + (score.Tail == Tail.Lower ? " gains" : "");

    private static string Zone(BaselWindow window) => $"{Names.Of(window.Zone)} ({window.Seen})";

    private static string Shares(IReadOnlyDictionary<TrafficLight, double> shares) =>
        string.Join(" / ", Enum.GetValues<TrafficLight>().Select(zone => Show.Fixed(100 * shares[zone], 1)));

    private Table Tests()
    {
        var table = new Table(["<level", "<forecast", .. ScoreCells.CountHeadings, "shortfall (p)", "loss"])
        {
            Keys = 2,
        };
        foreach (var (result, risk) in levels)
        {
            foreach (var (forecast, score) in ScoreCells.Forecasts(result, options.ModelName))
            {
                table.Add([
                    Level(score, risk),
                    forecast,
                    .. ScoreCells.Counts(score),
                    ScoreCells.Shortfall(score.RealisedShortfall, score),
                    ScoreCells.Loss(score, result),
                ]);
            }
        }

        return table;
    }

    private void WriteTrafficLight(TextWriter output)
    {
        if (results[0].Monitor.Basel is null)
        {
            output.WriteLine($"The Basel traffic light needs {RollingZones.Length} scored readings.");
            return;
        }

        output.WriteLine($"Basel traffic light, by the exceedances in each {RollingZones.Length} readings in a row:");
        var windows = new Table("<level", "<latest", "<worst", "<worst window");
        var shares = new Table("<level", "<% green / yellow / red", "<if right");
        foreach (var ((score, _, _), risk) in levels)
        {
            if (score.Basel is { } basel)
            {
                var span = basel.Worst.Seen > 0 ? RiskFindings.Span(basel.Worst) : "-";
                windows.Add(Level(score, risk), Zone(basel.Latest), Zone(basel.Worst), span);
                shares.Add(Level(score, risk), Shares(basel.Shares), Shares(basel.ExpectedShares));
            }
        }

        windows.WriteTo(output);
        output.WriteLine();
        shares.WriteTo(output);
    }
}
