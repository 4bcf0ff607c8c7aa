using StreamEvt.Analysis;

namespace StreamEvt.Tests;

/// <summary>Return levels of series whose true ones have a closed form.</summary>
public class EventAnalysisTests
{
    private const int Days = 14_610;

    private static readonly Risk Decade = Risk.OnceIn(Extent.Parse("10y"));
    private static readonly double DecadeOfExponential = Math.Log(3652.5);

    [Fact]
    public void Steady_independent_series_are_seldom_given_clusters_or_a_trend()
    {
        var fits = Enumerable.Range(1, 60).Select(seed => Analyse(Exponential(3000, seed))).ToList();

        // The tests' levels add up to under 2%, so more than 4 of 60 has a chance below 1%.
        Assert.InRange(fits.Count(fit => fit.IsClustered || fit.Terms.Any(test => test.IsUsed)), 0, 4);
    }

    [Fact]
    public void An_event_of_several_values_counts_once()
    {
        const int Length = 8;
        var floods = Exponential(Days / Length).SelectMany(value => Enumerable.Repeat(value, Length));
        var fit = Analyse(floods, new() { Terms = new() { Trend = Trend.None } });
        Assert.True(fit.IsClustered);
        AssertCovers(Math.Log(3652.5 / Length), fit.Level(Decade).Estimate);

        var level = fit.Level(Decade);
        NearInProportion(level.Risk, fit.Probability(level.Estimate?.Value ?? 0)?.Value, 1e-6);
        AssertCovers(Math.Log(3652.5 / Length), fit.LevelByMaxima(level.Risk));
    }

    [Fact]
    public void Counting_values_keeps_the_quantile_and_widens_its_interval()
    {
        var values = Exponential(Days / 8).SelectMany(value => Enumerable.Repeat(value, 8));
        var fit = Analyse(
            values,
            new()
            {
                CountsValues = true,
                Tail = new() { K = 800 },
            }
        );
        Assert.Null(fit.Run);
        Assert.InRange(fit.Dispersion, 4, 24);
        AssertCovers(Math.Log(1000), fit.Level(0.001).Estimate);
    }

    [Fact]
    public void A_duration_parts_events_as_the_count_of_as_many_values_does()
    {
        int Events(string lull) =>
            Analyse(
                Exponential(3000),
                new()
                {
                    Tail = new() { Threshold = 2, Decluster = Extent.Parse(lull) },
                }
            ).Events;
        Assert.Equal(Events("3"), Events("3d"));
        Assert.True(Events("3d") < Events("1d"));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Levels_follow_a_trend_to_their_date(int power)
    {
        var rising = Exponential(Days)
            .Select((value, day) => value + 30 * Math.Pow(day / (Days - 1.0), power))
            .ToList();
        var atEnd = Analyse(rising);
        Assert.Equal(Start.AddDays(Days - 1), atEnd.AsOf);
        Assert.False(atEnd.IsClustered);
        AssertCovers(DecadeOfExponential + 30, atEnd.Level(Decade).Estimate);

        var midway = Analyse(rising, new() { Terms = new() { Date = Start.AddDays(Days / 2) } });
        AssertCovers(DecadeOfExponential + 30 * Math.Pow(0.5, power), midway.Level(Decade).Estimate);
    }

    [Fact]
    public void A_tail_that_stays_put_is_not_moved_with_the_body()
    {
        var flows = Exponential(Days).Select((value, day) => 100 + value * (1 + 2.0 * day / Days));
        var droughts = EventAnalysis.Of(PreparedSeries.Of(Daily(flows), new() { Tail = Tail.Lower }));
        Assert.DoesNotContain(droughts.Terms, test => test is { Part: ModelPart.Centre, IsUsed: true });
        Near(100, droughts.Level(Decade).Estimate?.Value, 0.01);
    }

    [Fact]
    public void A_sensor_s_levels_stand_on_its_baseline()
    {
        var drifting = Exponential(Days).Select((value, day) => value + 400 + 3 * Math.Sin(day / 900.0));
        var fit = EventAnalysis.Of(PreparedSeries.Of(Daily(drifting), new() { Preset = Preset.Sensor }));
        var drift = 400 + 3 * Math.Sin(Days / 900.0);
        Near(drift + 1, fit.Baseline, 0.6);
        Near(drift + DecadeOfExponential, fit.Level(Decade).Estimate?.Value, 1.5);
    }

    [Fact]
    public void An_outage_is_not_taken_for_a_time_without_events()
    {
        var readings = Daily(Exponential(3000))
            .Select((reading, day) => day < 1500 ? reading : reading with { Time = reading.Time?.AddYears(20) });
        Near(1 / 3652.5, EventAnalysis.Of(PreparedSeries.Of(readings)).Chance(Decade), 1e-9);
    }

    [Fact]
    public void A_lower_tail_mirrors_the_upper_tail_of_the_negated_values()
    {
        var values = Exponential(3000).Select((value, day) => value + day / 500.0).ToList();
        var high = Analyse(values).Level(Decade).Estimate;
        var lows = PreparedSeries.Of(Daily(values.Select(value => -value)), new() { Tail = Tail.Lower });
        Assert.Equal(-high?.Upper, EventAnalysis.Of(lows).Level(Decade).Estimate?.Lower);
    }

    [Fact]
    public void Plots_are_in_years_and_show_the_parameters_against_the_threshold()
    {
        var plots = Analyse(Exponential(Days)).Plots.ToDictionary(plot => plot.Name);
        NearInProportion(40, plots["return_level"].Curves[1].X[0], 0.02);
        Assert.All(plots["shape_stability"].Curves[0].Y, shape => Near(0, shape, 0.4));
        Assert.Contains("scale_stability", plots);
    }

    private static double[] Exponential(int count, long seed = 1) => Draw(SimulationKind.Exponential, count, seed);

    private static IEnumerable<Reading> Daily(IEnumerable<double> values) =>
        values.Select((value, day) => new Reading("k", Start.AddDays(day), value));

    private static EventAnalysis Analyse(IEnumerable<double> values, EventOptions? options = null) =>
        EventAnalysis.Of(PreparedSeries.Of(Daily(values)), options);

    private static void AssertCovers(double truth, Estimate? level) =>
        Assert.InRange(truth, level?.Lower ?? double.NaN, level?.Upper ?? double.NaN);
}
