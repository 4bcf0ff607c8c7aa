using StreamEvt.Diagnostics;

namespace StreamEvt.Cli;

/// <summary>The backtest of a value at risk, as a regulator would read it.</summary>
internal sealed class RiskBacktestText(IReadOnlyList<BacktestResult> results, MonitorOptions options)
{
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

        string[] findings = [.. results.SelectMany(result => RiskFindings.Of(result.Monitor, options.Horizon))];
        var passed = $"No test failed at the {RiskWords.Percent(RiskFindings.Significance)} level.";
        foreach (var finding in findings.DefaultIfEmpty(passed))
        {
            output.WriteLine(finding);
        }

        output.WriteLine();
    }

    private static string[] TestRow(string forecast, LevelScore score, LevelScore rolling) =>
        [
            Level(score),
            forecast,
            Show.Count(score.Seen),
            Show.Fixed(score.Expected, 1),
            Show.Fixed(score.Ratio),
            Show.PValue(score.Kupiec.PValue),
            Show.PValue(score.Independence.PValue),
            score.RealisedShortfall is { } ratio
                ? $"{Show.Fixed(ratio)} ({Show.PValue(score.Shortfall?.PValue)})"
                : "-",
            Show.Fixed(score.Loss / rolling.Loss),
        ];

    private static string Level(LevelScore score) =>
        RiskWords.Confidence(score.Risk) + (score.Tail == Tail.Lower ? " gains" : "");

    private static string Zone(BaselWindow window) => $"{Names.Of(window.Zone)} ({window.Seen})";

    private static string Shares(IReadOnlyDictionary<TrafficLight, double> shares) =>
        string.Join(" / ", Enum.GetValues<TrafficLight>().Select(zone => Show.Fixed(100 * shares[zone], 1)));

    private Table Tests()
    {
        var table = new Table(
            "<level",
            "<forecast",
            "seen",
            "expected",
            "ratio",
            "Kupiec p",
            "independence p",
            "shortfall (p)",
            "loss"
        );
        foreach (var result in results)
        {
            table.Add(TestRow(options.ModelName, result.Monitor, result.Rolling));
            if (result.GaussianAr is { } gaussian)
            {
                table.Add(TestRow("Gaussian AR(1)", gaussian, result.Rolling));
            }

            table.Add(TestRow("rolling quantile", result.Rolling, result.Rolling));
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
        var table = new Table("<level", "<latest", "<worst", "<worst window", "<% green / yellow / red", "<if right");
        foreach (var score in results.Select(result => result.Monitor))
        {
            if (score.Basel is { } basel)
            {
                var span = basel.Worst.Seen > 0 ? RiskFindings.Span(basel.Worst) : "-";
                table.Add(
                    Level(score),
                    Zone(basel.Latest),
                    Zone(basel.Worst),
                    span,
                    Shares(basel.Shares),
                    Shares(basel.ExpectedShares)
                );
            }
        }

        table.WriteTo(output);
    }
}
