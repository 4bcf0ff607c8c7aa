using StreamEvt.Analysis;

namespace StreamEvt.Tests;

/// <summary>What a program writes in place of a risk or an extent, and what it sees when it prints a result.</summary>
public class ConversionTests
{
    [Fact]
    public void Numbers_and_durations_are_risks_and_extents()
    {
        var month = TimeSpan.FromDays(30);
        var options = MonitorOptions.Sensor with { Risks = [0.01, 1000], Window = 5000, Baseline = month };
        Assert.Equal([Risk.Of(0.01), Risk.Of(0.001)], options.Risks);
        Assert.Equal((Extent.Of(5000), Extent.Of(month)), (options.Window, options.Baseline));
        Assert.Equal([Risk.OnceIn(month)], (options with { Risks = [month] }).Risks);
    }

    [Fact]
    public void A_quantile_is_still_no_risk() =>
        Assert.Contains(
            "ask for 0.01",
            Assert.Throws<ArgumentException>(() => (Risk)0.99).Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void An_alert_says_which_risk_it_passed()
    {
        Risk[] risks = [TimeSpan.FromDays(10), TimeSpan.FromDays(100)];
        var alerts = (MonitorOptions.Sensor with { Risks = risks })
            .Run(Draw(SimulationKind.Methane, 9000).Hourly())
            .OfType<Alert>()
            .ToList();
        var passing = alerts.FindAll(alert => alert.Event != AlertEvent.Close);
        Assert.Equal(2, passing.DistinctBy(alert => alert.Asked).Count());
        Assert.All(passing, alert => Near(alert.Risk, alert.Asked?.PerReading(TimeSpan.FromHours(1)), 1e-9));
        Assert.All(alerts.Except(passing), alert => Assert.Null(alert.Asked));
    }

    [Fact]
    public void A_fit_and_a_level_print_their_figures()
    {
        var analysis = TailAnalysis.Of(PreparedSeries.Of(Draw(SimulationKind.Exponential, 5000)));
        Assert.Matches(@"^gpd-ml: shape -?0\.\d+ and scale [01]\.\d+, from [\d,]+ values above \d", $"{analysis.Fit}");
        Assert.Matches(@"^[67]\.\d+ \(95% interval [\d.]+ to [\d.]+\) at risk 0.001$", $"{analysis.Level(1000)}");
    }
}
