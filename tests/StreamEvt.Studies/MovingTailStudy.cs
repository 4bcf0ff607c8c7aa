using static StreamEvt.Studies.Study;

namespace StreamEvt.Studies;

/// <summary>The adaptive Pareto estimator: its critical values, and its error on the paper's model (7).</summary>
internal static class MovingTailStudy
{
    private const int Length = 50_000;

    public static void CriticalValues()
    {
        Heading("kernel", "threshold test", "change test");
        foreach (var kernel in Enum.GetValues<Kernel>())
        {
            var fits = Repeat(20_000, seed =>
                KernelPareto.Fit(
                    [.. Draw(SimulationKind.Pareto, 2001, seed).Select((value, i) => new TimedLog(i, value, false))],
                    1000,
                    1000,
                    kernel,
                    critical: double.PositiveInfinity
                )
            );
            string Point(Func<LocalFit, double> statistic) =>
                $"{Order.Quantile([.. fits.Select(statistic).Order()], 0.99):F1}";
            Row(Names.Of(kernel), Point(fit => fit.ThresholdStatistic), Point(fit => fit.Change));
        }
    }

    public static void Errors()
    {
        Heading("variant", "bandwidth", "two-sided", "stream");
        foreach (var variant in Enum.GetValues<ParetoVariant>())
        {
            var options = new AdaptiveParetoOptions { Variant = variant };
            foreach (
                var choice in Enum.GetValues<BandwidthRule>()
                    .Select(rule => options with { Rule = rule })
                    .Append(options with { Bandwidth = Extent.Of(3800) })
            )
            {
                var errors = Repeat(20, seed =>
                {
                    Reading[] readings =
                    [
                        .. Draw(SimulationKind.MovingPareto, Length, seed).Select(value => new Reading(value)),
                    ];
                    var tracker = new AdaptiveParetoTracker(choice);
                    var streamed = readings
                        .Where(reading => tracker.Add(reading))
                        .Select(_ => tracker.Current)
                        .Where(tail => tail.Index >= Length / 10);
                    return (Sample: Error(AdaptivePareto.Fit(readings, choice)), Stream: Error(streamed));
                });
                Row(
                    $"`{Names.Of(variant)}`",
                    choice.Bandwidth is null ? $"`{Names.Of(choice.Rule)}`" : "3800 (h = 0.076)",
                    $"{errors.Average(error => error.Sample):F4}",
                    $"{errors.Average(error => error.Stream):F4}"
                );
            }
        }
    }

    private static double Error(IEnumerable<LocalTail> curve) =>
        curve.Average(tail =>
            Precise.Square(
                Math.Log(
                    (tail.Level(0.01)?.Value ?? double.NaN) / MovingPareto.Level((double)tail.Index / Length, 0.01)
                )
            )
        );
}
