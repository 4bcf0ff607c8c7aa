using StreamEvt.Analysis;

namespace StreamEvt.Tests;

/// <summary>The analyses of a whole series as a user would call them, through public members only.</summary>
public class AnalysisTests
{
    private static readonly double[] Heavy = Draw(SimulationKind.Pareto, 10_000, 1, 0.5);

    [Fact]
    public void The_defaults_find_a_heavy_tail_and_its_yearly_level()
    {
        var series = PreparedSeries.Of(Heavy.Hourly());
        var tail = TailAnalysis.Of(series);
        Assert.Null(tail.Failure);
        Assert.Equal(TailDomain.Frechet, tail.Domain);
        Assert.Contains(tail.Comparison, fit => fit.Method == "hill");
        Assert.Contains(tail.Plots, plot => plot.Name == "return_level");
        Assert.Equal(Heavy.Max(), tail.Summary?.Quantile(1));

        var yearly = tail.Level(Risk.OnceIn(Extent.Parse("1y")));
        Near(1 / (365.25 * 24), yearly.Risk, 1e-15);
        Assert.InRange(Math.Pow(yearly.Risk, -0.5), yearly.Profile?.Lower ?? 0, yearly.Profile?.Upper ?? 0);
        NearInProportion(yearly.Risk, tail.Probability(yearly.Estimate?.Value ?? 0)?.Value, 1e-9);
    }

    [Fact]
    public void A_lower_tail_mirrors_the_upper_tail_of_the_negated_values()
    {
        var high = PreparedSeries.Of(Heavy, new() { Block = Extent.Of(5) });
        var low = PreparedSeries.Of(Heavy.Select(value => -value), new() { Block = Extent.Of(5), Tail = Tail.Lower });
        Assert.Equal(-high.Readings[0].Value, low.Readings[0].Value);

        var upper = TailAnalysis.Of(high, new() { Threshold = 8 });
        var lower = TailAnalysis.Of(low, new() { Threshold = -8 });
        Assert.Equal(-8, lower.Threshold);
        Assert.Equal(-upper.Level(0.001).Estimate?.Upper, lower.Level(0.001).Estimate?.Lower);
        Assert.Equal(upper.Probability(50), lower.Probability(-50));

        Assert.Equal(-MaximaAnalysis.Of(high).Location?.Value, MaximaAnalysis.Of(low).Location?.Value);
        Assert.Equal(ArAnalysis.Of(high).Probability(50), ArAnalysis.Of(low).Probability(-50));

        MovingTailPoint Middle(PreparedSeries series) => MovingTailAnalysis.Of(series, new() { Grid = 1 }).Points[0];
        Assert.NotNull(Middle(high).Level(0.01));
        Assert.Equal(-Middle(high).Level(0.01)?.Value, Middle(low).Level(0.01)?.Value);
    }

    [Fact]
    public void A_warning_has_a_kind_that_says_what_to_change_and_names_no_flag()
    {
        var series = PreparedSeries.Of(Heavy.SelectMany(value => Enumerable.Repeat(value, 3)));
        var options = new TailOptions { Threshold = 6 };
        var warnings = TailAnalysis.Of(series, options).Warnings;
        Assert.Contains(warnings, warning => warning.Kind == WarningKind.Clustered);
        Assert.All(warnings, warning => Assert.DoesNotContain("--", warning.Message, StringComparison.Ordinal));

        var declustered = TailAnalysis.Of(series, options with { Decluster = Extent.Of(1) });
        Assert.DoesNotContain(declustered.Warnings, warning => warning.Kind == WarningKind.Clustered);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void Too_few_values_give_a_failure_in_words(int count)
    {
        var series = PreparedSeries.Of(Heavy.Take(count), new() { Block = Extent.Of(1) });
        SeriesAnalysis[] analyses =
        [
            TailAnalysis.Of(series),
            EventAnalysis.Of(series),
            MaximaAnalysis.Of(series),
            ArAnalysis.Of(series),
            MovingTailAnalysis.Of(series),
        ];
        Assert.All(analyses, analysis => Assert.NotNull(analysis.Failure));
        Assert.Null(TailAnalysis.Of(series).Level(0.01).Estimate);
    }

    [Fact]
    public void An_empty_series_has_no_probabilities()
    {
        var empty = PreparedSeries.Of(Array.Empty<double>());
        LawAnalysis[] analyses = [TailAnalysis.Of(empty), EventAnalysis.Of(empty), MaximaAnalysis.Of(empty)];
        Assert.All(analyses, analysis => Assert.Null(analysis.Probability(1)));
    }

    [Fact]
    public void Preparing_leaves_the_readings_as_they_were()
    {
        List<Reading> prices = [new(100), new(double.NaN), new(-1), new(50)];
        var losses = PreparedSeries.Of(prices, new() { Preset = Preset.Prices });
        Assert.Equal(Math.Log(2), Assert.Single(losses.Readings).Value);
        Assert.Equal(1, losses.Missing);
        Assert.Equal(1, losses.Rejected);
        Assert.Equal([100, double.NaN, -1, 50], prices.Select(price => price.Value));
    }

    [Fact]
    public void A_question_that_makes_no_sense_is_refused()
    {
        var series = PreparedSeries.Of(Heavy);
        var tail = TailAnalysis.Of(series, new() { K = 100 });
        Assert.Throws<ArgumentException>(() => PreparedSeries.Of([new Reading("a", null, 1), new("b", null, 2)]));
        Assert.Throws<ArgumentException>(() => PreparedSeries.Of(Heavy, new() { Tail = Tail.Both }));
        Assert.Throws<ArgumentException>(() => TailAnalysis.Of(series, new() { K = 100, Threshold = 5 }));
        Assert.Throws<ArgumentException>(() => ArAnalysis.Of(series));
        Assert.Throws<ArgumentException>(() => tail.Level(Risk.OnceIn(TimeSpan.FromDays(1))));
        Assert.Throws<ArgumentOutOfRangeException>(() => tail.Level(1.0));
        Assert.Throws<ArgumentException>(() => tail.Level(1));
    }
}
