using System.Text.Json;
using static System.FormattableString;
using static StreamEvt.Tests.Workspace;

namespace StreamEvt.Tests;

/// <summary>The return levels of <c>fit</c>, its blocks, and its words.</summary>
public class FitLevelTests
{
    private static readonly DateTime October = new(1990, 10, 1);

    [Fact]
    public async Task The_river_s_floods_are_those_that_its_record_bears_out()
    {
        var fit = (await RunAsync("fit", Paths.Shared("series/tippecanoe_flow.csv"), "--format", "json")).Records()[0];
        Assert.True(fit.At("clustering", "found").GetBoolean());
        Assert.InRange(fit.At("levels")[0].Number("level"), 6500, 8200);
        Assert.InRange(fit.At("levels")[1].Number("level"), 9000, 12_500);
    }

    [Theory]
    [InlineData("raw")]
    [InlineData("sensor")]
    public async Task Mauna_Loa_s_ten_year_level_is_above_its_record(string preset)
    {
        var run = await RunAsync(
            "fit",
            Paths.Shared("series/mauna_loa_co2.csv"),
            "--preset",
            preset,
            "--format",
            "json"
        );
        var level = run.Records()[0].At("levels")[0];
        Near(10, level.Number("return_period_years"), 1e-6);
        Assert.InRange(level.Number("level"), 418.56, 425);
    }

    [Fact]
    public async Task The_answer_comes_first_and_says_what_was_allowed_for()
    {
        var rising = Normal(2000)
            .SelectMany(value => Enumerable.Repeat(value, 3))
            .Select((value, day) => value + day / 1000.0);
        var text = (await PipeAsync(Csv(rising, hours: 24), "fit", "-", "--date", "2005")).Succeeded().Output;
        string[] parts =
        [
            "on 2005-01-01",
            "100 years",
            "Clustering: found",
            "Trend: allowed for",
            "How far",
            "maxima of 1y",
            "estimator",
        ];
        var places = Array.ConvertAll(parts, part => text.IndexOf(part, StringComparison.Ordinal));
        Assert.DoesNotContain(-1, places);
        Assert.Equal(places.Order(), places);
    }

    [Fact]
    public async Task A_risk_with_a_given_k_is_the_plain_quantile_whatever_the_order_of_the_values()
    {
        async Task<string> LevelsAsync(IEnumerable<double> values) =>
            (await FitAsync(Csv(values, hours: 24), "--k", "200", "--risk", "0.001")).At("levels").ToString();
        Assert.Equal(await LevelsAsync(Normal(3000)), await LevelsAsync(Normal(3000).Order()));
    }

    [Theory]
    [InlineData]
    [InlineData("--risk", "0.001")]
    [InlineData("--method", "gpd-ml", "--risk", "0.001", "--decluster", "1")]
    public async Task A_saturated_sensor_gets_a_censored_fit(params string[] flags)
    {
        var clipped = Draw(SimulationKind.Pareto, 8000, 1, 0.4).Select(value => Math.Min(value, 4.5));
        var fit = await FitAsync(Csv(clipped, hours: 1), ["--saturation", "4.5", .. flags]);
        Near(0.4, fit.Number("parameters", "shape", "estimate"), 3 * fit.Number("parameters", "shape", "se"));
        Assert.True(fit.At("levels")[0].Number("level") > 4.5);
    }

    [Fact]
    public async Task An_autoregressive_fit_of_hourly_values_is_of_days() =>
        Assert.Equal(100, (await FitAsync(Csv(Normal(2400), hours: 1), "--method", "gumbel-ar")).Number("n"));

    [Fact]
    public async Task Short_years_are_left_out_and_named_and_water_years_are_whole()
    {
        var twentyYears = Csv(Normal(7305), hours: 24);
        var calendar = await FitAsync(twentyYears, "--block", "1y");
        Assert.Equal(19, calendar.Number("n"));
        Assert.Contains(
            "starting 1990-01-01, 2010-01-01",
            (await PipeAsync(twentyYears, "fit", "-", "--block", "1y")).Output,
            StringComparison.Ordinal
        );

        var water = await FitAsync(twentyYears, "--block", "1y", "--year-start", "10");
        Assert.Equal(20, water.Number("n"));
        Assert.Equal(0, water.At("short_blocks").GetArrayLength());
    }

    [Fact]
    public void A_monitor_s_years_begin_in_the_month_that_is_given()
    {
        var options = MonitorOptions.Raw with { Block = Extent.Months(12), YearStart = 10, Emit = Emit.Readings };
        var records = options
            .Run(Normal(1500).Select((value, day) => new Reading("k", Start.AddDays(day), value)))
            .Readings();
        Assert.NotEmpty(records);
        Assert.All(records, record => Assert.Equal(10, record.Time?.Month));
    }

    [Fact]
    public async Task A_level_of_maxima_with_no_interval_is_not_said_to_be_below_a_threshold()
    {
        // The variances of these overflow.
        var huge = Csv(Normal(40).Select(value => 1e200 * value), hours: 24);
        var text = (await PipeAsync(huge, "fit", "-", "--method", "gev-pwm")).Succeeded().Output;
        Assert.Contains("no interval", text, StringComparison.Ordinal);
        Assert.DoesNotContain("threshold", text, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("likelihood", "--method", "hill", "--season", "1y")]
    [InlineData("not a date", "--date", "soon")]
    [InlineData("1 to 12", "--year-start", "13")]
    public async Task Flags_that_make_no_sense_are_refused(string cause, params string[] flags) =>
        (await PipeAsync(Csv(Normal(100), hours: 24), ["fit", "-", .. flags])).Failed(2, cause);

    private static string Csv(IEnumerable<double> values, int hours) =>
        "time,value\n"
        + string.Concat(values.Select((value, i) => Invariant($"{October.AddHours(i * hours):s}Z,{value}\n")));

    private static async Task<JsonElement> FitAsync(string csv, params string[] flags) =>
        (await PipeAsync(csv, ["fit", "-", "--format", "json", .. flags])).Succeeded().Records()[0];
}
