using StreamEvt.Cli.Reports;

namespace StreamEvt.Tests;

public class GapTests
{
    [Fact]
    public void A_line_and_its_band_break_where_the_readings_stopped()
    {
        double[] x = [.. Enumerable.Range(0, 50), .. Enumerable.Range(60, 50)];
        var broken = Gaps.Break(new("level", CurveStyle.Line, x, x) { Lower = x, Upper = x });
        Assert.Equal([.. x[..50], 54.5, .. x[50..]], broken.X);
        Assert.All([broken.Y, broken.Lower, broken.Upper], values =>
            Assert.Equal([.. x[..50], double.NaN, .. x[50..]], values)
        );
    }

    [Fact]
    public void Weekends_a_change_of_pace_and_thinning_are_no_gaps()
    {
        var random = new Random(2);
        IEnumerable<double>[] series =
        [
            Enumerable.Range(0, 700).Where(day => day % 7 < 5 && day != 350).Select(day => (double)day),
            Enumerable.Range(0, 200).Select(i => i < 100 ? i : 100 + 60.0 * (i - 100)),
            Enumerable.Range(0, 5000).Select(i => i / 2 + random.NextDouble()).Order(),
        ];
        Assert.All(series, x =>
            Assert.DoesNotContain(
                double.NaN,
                Gaps.Break(Curve.Through("", CurveStyle.Trace, [.. x.Select(at => (at, 1.0))])).Y
            )
        );
    }
}
