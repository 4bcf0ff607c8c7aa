using static StreamEvt.Studies.Study;

namespace StreamEvt.Studies;

/// <summary>
/// The simulation of Toulemonde (2008, section 4.3), with location 0 and scale 2, with and without missing blocks.
/// </summary>
internal static class MaximaStudy
{
    private const double Scale = 2;

    public static void Run()
    {
        Heading("α", "missing", "mean location, scale, α", "variance over that of the matrix", "% covered");
        foreach (var alpha in new[] { 0.2, 0.5, 0.8 })
        {
            Report(alpha, missing: 0);
            Report(alpha, missing: 0.35);
        }
    }

    private static void Report(double alpha, double missing)
    {
        var fits = Repeat(2000, seed => Fit(alpha, missing, seed));
        (Estimate[] Runs, double Truth)[] parameters =
        [
            ([.. fits.Select(fit => fit.Location ?? default)], 0),
            ([.. fits.Select(fit => fit.Scale ?? default)], Scale),
            ([.. fits.Select(fit => fit.Alpha ?? default)], alpha),
        ];
        string Each(Func<Estimate[], double, string> figure) =>
            string.Join(", ", parameters.Select(parameter => figure(parameter.Runs, parameter.Truth)));
        Row(
            $"{alpha}",
            $"{100 * missing}%",
            Each((runs, _) => $"{runs.Average(run => run.Value):F3}"),
            Each((runs, truth) => $"{VarianceRatio(runs, truth):F2}"),
            Each((runs, truth) => runs.Percent(run => run.Covers(truth)))
        );
    }

    private static ArFit Fit(double alpha, double missing, int seed)
    {
        var estimator = ArEstimator.Gumbel();
        var gaps = new SeededRandom(seed, 1);
        var values = new Simulator(SimulationKind.GumbelAr, seed) { Alpha = alpha }.Values(5000);
        foreach (var (place, value) in values.Index())
        {
            if (gaps.Uniform() >= missing)
            {
                estimator.Add(new PlacedValue(place, Clock.None, Scale * value));
            }
        }

        return estimator.Current;
    }

    private static double? VarianceRatio(Estimate[] runs, double truth)
    {
        var seen = runs.Average(run => Precise.Square(run.Value - truth));
        var claimed = runs.Average(run => run.StandardError * run.StandardError);
        return seen / claimed;
    }
}
