using System.Text.Json;
using static StreamEvt.Tests.Workspace;

namespace StreamEvt.Tests;

/// <summary>The tool against values from other software, and from Bateka (2010).</summary>
public class FitReferenceTests
{
    [Theory]
    [InlineData("danish", "danish_index", "hill", "hill", "shape", 1e-7)]
    [InlineData("danish", "danish_index", "moment", "moment", "shape", 1e-7)]
    [InlineData("danish", "danish_index", "uh", "uh", "shape", 1e-7)]
    [InlineData("censored_burr", "censored_burr", "hill", "hill", "shape", 1e-7)]
    [InlineData("censored_burr", "censored_burr", "moment", "moment", "shape", 1e-7)]
    [InlineData("censored_burr", "censored_burr", "uh", "uh", "shape", 1e-7)]
    [InlineData("censored_burr", "censored_burr", "ml_shape", "gpd-ml-adapted", "shape", 1e-3)]
    [InlineData("censored_burr", "censored_burr", "ml_scale", "gpd-ml-adapted", "scale", 1e-3)]
    public async Task Estimates_along_k_reproduce(
        string file,
        string set,
        string values,
        string method,
        string parameter,
        double tolerance
    )
    {
        var ks = Paths.Expected(set, "k").EnumerateArray();
        foreach (var (k, expected) in ks.Zip(Paths.Expected(set, values).EnumerateArray()))
        {
            var fit = await FitAsync(file, "--method", method, "--k", $"{k}");
            Near(expected.GetDouble(), fit.Number("parameters", parameter, "estimate"), tolerance);
        }
    }

    [Theory]
    [InlineData("danish", "gpd_ml", "danish_4.4", "--threshold", "4.4")]
    [InlineData("danish", "gpd_pwm", "danish_4.4", "--threshold", "4.4")]
    [InlineData("danish", "gpd_pickands", "danish_4.4", "--threshold", "4.4")]
    [InlineData("portpirie", "gev_ml", "portpirie")]
    [InlineData("oxford", "gev_ml", "oxford")]
    [InlineData("portpirie", "gev_pwm", "portpirie")]
    public async Task Fits_reproduce(string file, string method, string name, params string[] flags)
    {
        var fit = await FitAsync(file, ["--method", method.Replace('_', '-'), .. flags]);
        foreach (var figure in Paths.Expected(method, name).EnumerateObject())
        {
            var expected = figure.Value.GetDouble();
            var actual = figure.Name switch
            {
                "n" or "loglik" or "threshold" => fit.Number(figure.Name),
                "excesses" => fit.Number("k"),
                ['s', 'e', '_', .. var parameter] => fit.Number("parameters", parameter, "se"),
                _ => fit.Number("parameters", figure.Name, "estimate"),
            };
            var size = figure.Name == "loglik" ? 1 : Math.Max(1, Math.Abs(expected));
            Near(expected, actual, 1e-4 * size);
        }
    }

    /// <summary>
    /// The reference's "ml" values are those of the adapted estimator. These maximise the censored likelihood itself,
    /// by SciPy's Nelder-Mead.
    /// </summary>
    [Theory]
    [InlineData("100", 0.18166, 0.84862)]
    [InlineData("400", 0.17347, 0.72166)]
    public async Task The_censored_likelihood_has_the_maximum_that_a_general_optimiser_finds(
        string k,
        double shape,
        double scale
    )
    {
        var fit = await FitAsync("censored_burr", "--method", "gpd-ml", "--k", k);
        Near(shape, fit.Number("parameters", "shape", "estimate"), 2e-4);
        Near(scale, fit.Number("parameters", "scale", "estimate"), 2e-4);
    }

    [Fact]
    public async Task The_hundred_year_sea_level_and_its_profile_interval_reproduce()
    {
        var level = (await FitAsync("portpirie", "--method", "gev-ml", "--risk", "0.01")).At("levels")[0];
        var expected = Paths.Expected("portpirie_100_year");
        NearInProportion(expected.Number("level"), level.Number("level"), 1e-4);
        NearInProportion(expected.At("profile_95")[0].GetDouble(), level.Number("profile_lower"), 1e-4);
        NearInProportion(expected.At("profile_95")[1].GetDouble(), level.Number("profile_upper"), 1e-4);
    }

    [Fact]
    public async Task Batekas_summary_of_BMW_returns_reproduces()
    {
        var summary = (await RunAsync("fit", Paths.Shared("series/bmw.csv"), "--format", "json"))
            .Records()[0]
            .At("summary");
        Assert.All(
            "min q1 median mean q3 max q99".Split(' ').Zip([-0.1406, -0.0066, 0, 0.0003, 0.0071, 0.1172, 0.0414]),
            figure => Near(figure.Second, summary.Number(figure.First), 1e-4)
        );
    }

    [Theory]
    [InlineData("frechet", "frechet", 10)]
    [InlineData("exponential", "gumbel", 10)]
    [InlineData("uniform", "weibull", 8)] // With no maximum of the likelihood, there are no trials of other thresholds.
    [InlineData("reverse-burr", "weibull", 6)] // Negative values have no logarithms.
    public async Task The_first_page_names_the_domain_and_holds_the_plots(string kind, string domain, int plots)
    {
        var sample = (await RunAsync("simulate", kind, "--count", "5000")).Output;
        var page = (await PipeAsync(sample, "fit", "-", "--format", "json")).Succeeded().Records()[0];
        Assert.Equal((domain, 13), (page.Text("domain"), page.At("estimators").GetArrayLength()));
        Assert.Equal(plots, page.At("plots").GetPropertyCount());
        Assert.Contains("Chosen by", (await PipeAsync(sample, "fit", "-")).Output, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Declustering_fits_one_peak_a_cluster_and_clustering_is_warned_of()
    {
        string[] fit =
        [
            "fit",
            Paths.Shared("series/bmw.csv"),
            "--preset",
            "returns",
            "--threshold",
            "0.02",
            "--format",
            "json",
        ];
        Assert.Contains(
            "clusters",
            (await RunAsync(fit)).Records()[0].At("warnings").ToString(),
            StringComparison.Ordinal
        );
        Assert.Equal(
            Math.Round(354 * Paths.Expected("extremal_index", "bmw_loss_percent_2").Number("runs_r5")),
            (await RunAsync([.. fit, "--decluster", "5"])).Records()[0].Number("k")
        );
    }

    [Fact]
    public async Task A_fit_that_cannot_be_made_says_why()
    {
        var even = "value\n" + string.Join('\n', Enumerable.Range(1, 15));
        (await PipeAsync(even, "fit", "-", "--threshold", "13")).Failed(1, "leaves 2 excesses");
        (await PipeAsync(even, "fit", "-", "--method", "gpd-ml", "--threshold", "0")).Failed(1, "no-maximum");
        (await PipeAsync(even, "fit", "-", "--k", "5", "--threshold", "3")).Failed(2, "only one of");
    }

    private static async Task<JsonElement> FitAsync(string file, params string[] flags)
    {
        var path = Paths.Shared($"reference/{file}.csv");
        var column = file == "censored_burr" ? "1" : "2";
        var run = await RunAsync(["fit", path, "--value", column, "--format", "json", .. flags]);
        return run.Succeeded().Records()[0];
    }
}
