using static StreamEvt.Tests.Workspace;

namespace StreamEvt.Tests;

public class FitModelTests
{
    [Fact]
    public async Task The_adaptive_pareto_curve_has_one_estimate_a_grid_point()
    {
        var sample = (await RunAsync("simulate", "moving-pareto", "--count", "50000")).Output;
        const string Flags = "--method adaptive-pareto --variant paper --bandwidth 0.076 --grid 5 --risk 0.01";
        var run = await PipeAsync(sample, ["fit", "-", .. Flags.Split(' '), "--format", "json"]);
        var curve = run.Succeeded().Records()[0].At("curve").EnumerateArray().ToList();
        Assert.Equal([1, 12_501, 25_001, 37_500, 50_000], curve.Select(point => point.Number("index")));
        Assert.All(curve, point => Near(3800, point.Number("bandwidth"), 1));
        Assert.All(curve[1..^1], point =>
            NearInProportion(
                MovingPareto.Level(point.Number("index") / 50_000, 0.01),
                point.At("levels")[0].Number("level"),
                0.2
            )
        );
    }

    [Theory]
    [InlineData("gumbel-ar")]
    [InlineData("gev-ar")]
    public async Task An_autoregressive_fit_finds_the_simulated_dependence(string method)
    {
        var sample = (await RunAsync("simulate", method, "--alpha", "0.7", "--shape", "0.1")).Output;
        var run = await PipeAsync(sample, "fit", "-", "--method", method, "--format", "json");
        var fit = run.Succeeded().Records()[0];
        Near(0.7, fit.Number("parameters", "alpha", "estimate"), 0.025);
        Near(1, fit.Number("parameters", "scale", "estimate"), 0.05);
        Assert.Equal(9999, fit.Number("pairs"));
    }

    [Fact]
    public async Task Negative_values_are_refused_by_the_pareto_model_in_words()
    {
        var sample = (await RunAsync("simulate", "reverse-burr")).Output;
        var run = await PipeAsync(sample, "fit", "-", "--method", "adaptive-pareto");
        run.Failed(1, "needs positive values");
    }
}
