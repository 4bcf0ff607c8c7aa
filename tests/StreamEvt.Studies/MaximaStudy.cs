using static StreamEvt.Studies.Study;

namespace StreamEvt.Studies;

/// <summary>The simulation of Toulemonde (2008, section 4.3), with location 0 and scale 2, with and without missing blocks.</summary>
internal static class MaximaStudy
{
    public static void Run()
    {
        Heading("α", "missing", "mean location, scale, α", "variance over that of the matrix", "% covered");
        foreach (
            var (alpha, missing) in new[] { 0.2, 0.5, 0.8 }.SelectMany(alpha => new[] { (alpha, 0.0), (alpha, 0.35) })
        )
        {
            var fits = Repeat(2000, seed =>
            {
                var (estimator, gaps) = (ArEstimator.Gumbel(), new SeededRandom(seed, 1));
                foreach (
                    var (place, value) in new Simulator(SimulationKind.GumbelAr, seed) { Alpha = alpha }
                        .Values(5000)
                        .Index()
                )
                {
                    if (gaps.Uniform() >= missing)
                    {
                        estimator.Add(new PlacedValue(place, Clock.None, 2 * value));
                    }
                }

                return estimator.Current;
            });
            (Estimate[] Runs, double Truth)[] parameters =
            [
                ([.. fits.Select(fit => fit.Location ?? default)], 0),
                ([.. fits.Select(fit => fit.Scale ?? default)], 2),
                ([.. fits.Select(fit => fit.Alpha ?? default)], alpha),
            ];
            string Each(Func<Estimate[], double, string> figure) =>
                string.Join(", ", parameters.Select(parameter => figure(parameter.Runs, parameter.Truth)));
            Row(
                $"{alpha}",
                $"{100 * missing}%",
                Each((runs, _) => $"{runs.Average(run => run.Value):F3}"),
                Each(
                    (runs, truth) =>
                        $"{runs.Average(run => Precise.Square(run.Value - truth)) / runs.Average(run => run.StandardError * run.StandardError):F2}"
                ),
                Each((runs, truth) => runs.Percent(run => run.Covers(truth)))
            );
        }
    }
}
