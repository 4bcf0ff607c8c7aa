using StreamEvt.Windows;

namespace StreamEvt.Tests;

public class ClusterAndBlockTests
{
    [Fact]
    public void A_run_of_values_at_or_below_the_threshold_ends_a_cluster()
    {
        var declusterer = new Declusterer(threshold: 5, run: 2);
        var clusters = new double[] { 6, 5, 9, 1, 1, 7, 0, 0, 0, 8 }
            .Hourly()
            .Select(reading => declusterer.Add(reading))
            .OfType<Cluster>()
            .ToList();
        Assert.Equal(
            [
                new(Start, Start.AddHours(2), 9, Start.AddHours(2), 2),
                new(Start.AddHours(5), Start.AddHours(5), 7, Start.AddHours(5), 1),
            ],
            clusters
        );
        Assert.Equal(8, declusterer.Flush()?.Peak);
        Assert.Equal(0.75, declusterer.RunsIndex);
    }

    [Fact]
    public void The_extremal_index_of_a_moving_maximum_of_two_is_a_half()
    {
        var values = Draw(SimulationKind.Uniform, 400_000);
        var declusterer = new Declusterer(0.995, 1);
        for (var i = 1; i < values.Length; i++)
        {
            declusterer.Add(new Reading(Math.Max(values[i - 1], values[i])));
        }

        Near(0.5, declusterer.RunsIndex, 0.01);
        Near(0.5, declusterer.IntervalsIndex, 0.04);
    }

    [Fact]
    public void The_extremal_index_of_BMW_losses_is_the_reference_value()
    {
        var declusterer = new Declusterer(2, 5);
        foreach (var loss in Paths.BmwLossPercent())
        {
            declusterer.Add(new Reading(loss));
        }

        var expected = Paths.Expected("extremal_index", "bmw_loss_percent_2");
        Near(expected.Number("intervals"), declusterer.IntervalsIndex, 1e-7);
        Near(expected.Number("runs_r5"), declusterer.RunsIndex, 1e-7);
    }

    [Fact]
    public void A_tracked_threshold_is_exceeded_by_its_share()
    {
        var filter = Exceedances.OverTracked(0.05, 399);
        Near(0.05, Normal(100_399).Count(value => filter.Add(new Reading(value)) is not null) / 1e5, 0.002);
    }

    [Theory]
    [InlineData("1d", 99, "2024-01-02", 47)]
    [InlineData("1w", 14, "2024-01-08", 335)]
    [InlineData("1mo", 3, "2024-02-01", 1439)]
    [InlineData("100", 24, "2024-01-05T04:00", 199)]
    public void Blocks_follow_the_calendar_or_the_count(
        string length,
        int finished,
        string secondStart,
        double secondMaximum
    )
    {
        var maxima = new BlockMaxima(Extent.Parse(length));
        var blocks = Enumerable
            .Range(0, 2400)
            .Select(hour => (double)hour)
            .Hourly()
            .Select(reading => maxima.Add(reading))
            .OfType<Block>()
            .ToList();
        Assert.Equal(finished, blocks.Count);
        Assert.Equal(
            DateTime.Parse(secondStart, System.Globalization.CultureInfo.InvariantCulture),
            blocks[1].Start?.UtcDateTime
        );
        Assert.Equal((secondMaximum, 1L), (blocks[1].Maximum, blocks[1].Index - blocks[0].Index));
    }

    [Theory]
    [InlineData("5000", "5000")]
    [InlineData("90d", "90d")]
    [InlineData("1.5h", "90min")]
    [InlineData("2W", "14d")]
    [InlineData("0.5y", "6mo")]
    [InlineData("1e3", "1000")]
    public void Extents_are_read_and_written(string text, string written) =>
        Assert.Equal(written, Extent.Parse(text).ToString());

    [Theory]
    [InlineData("")]
    [InlineData("0")]
    [InlineData("-3d")]
    [InlineData("2.5")]
    [InlineData("3 parsecs")]
    [InlineData("1e30y")]
    public void Other_text_is_no_extent(string text) => Assert.Throws<FormatException>(() => Extent.Parse(text));
}
