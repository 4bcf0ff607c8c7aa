using static StreamEvt.Studies.Study;

namespace StreamEvt.Studies;

/// <summary>The adaptive Pareto estimator: its critical values, and its error on the paper's model (7).</summary>
internal static class MovingTailStudy
{
    private const int Length = 50_000;

    // The estimator's constants were chosen on the first seeds, so its error is measured on others.
    private const int FreshSeedsAfter = 1000;
    private const int SeedsOfDefault = 160;
    private const int SeedsOfOthers = 20;

    public static void CriticalValues()
    {
        Heading("kernel", "threshold test", "change test");
        foreach (var kernel in Enum.GetValues<Kernel>())
        {
            var fits = Repeat(20_000, seed => FitExactPareto(kernel, seed));
            string Point(Func<LocalFit, double> statistic) =>
                $"{Order.Quantile([.. fits.Select(statistic).Order()], 0.99):F1}";
            Row(Names.Of(kernel), Point(fit => fit.ThresholdStatistic), Point(fit => fit.Change));
        }
    }

    public static void Errors()
    {
        Heading("variant", "bandwidth", "samples", "two-sided", "stream");
        foreach (var variant in Enum.GetValues<ParetoVariant>())
        {
            var options = new AdaptiveParetoOptions { Variant = variant };
            foreach (var rule in Enum.GetValues<BandwidthRule>())
            {
                Report(options with { Rule = rule }, $"`{Names.Of(rule)}`");
            }

            Report(options with { Bandwidth = Extent.Of(3800) }, "3800 (h = 0.076)");
        }
    }

    private static LocalFit FitExactPareto(Kernel kernel, int seed)
    {
        TimedLog[] points =
        [
            .. Draw(SimulationKind.Pareto, 2001, seed).Select((value, i) => new TimedLog(i, value, false)),
        ];
        return KernelPareto.Fit(points, at: 1000, bandwidth: 1000, kernel, critical: double.PositiveInfinity);
    }

    private static void Report(AdaptiveParetoOptions options, string bandwidth)
    {
        var seeds = options == new AdaptiveParetoOptions() ? SeedsOfDefault : SeedsOfOthers;
        var errors = Repeat(seeds, seed => ErrorsOfRun(options, FreshSeedsAfter + seed));
        Row(
            $"`{Names.Of(options.Variant)}`",
            bandwidth,
            $"{seeds}",
            MeanWithError([.. errors.Select(error => error.Sample)]),
            MeanWithError([.. errors.Select(error => error.Stream)])
        );
    }

    private static string MeanWithError(double[] errors)
    {
        var mean = errors.Average();
        var variance = errors.Sum(error => Precise.Square(error - mean)) / (errors.Length - 1);
        return $"{mean:F4} ± {Math.Sqrt(variance / errors.Length):F4}";
    }

    private static (double Sample, double Stream) ErrorsOfRun(AdaptiveParetoOptions options, int seed)
    {
        Reading[] readings = [.. Draw(SimulationKind.MovingPareto, Length, seed).Select(value => new Reading(value))];
        var tracker = new AdaptiveParetoTracker(options);
        var streamed = readings
            .Where(reading => tracker.Add(reading))
            .Select(_ => tracker.Current)
            .Where(tail => tail.Index >= Length / 10);
        return (AdaptivePareto.Fit(readings, options).Average(SquaredLogError), streamed.Average(SquaredLogError));
    }

    private static double SquaredLogError(LocalTail tail)
    {
        var level = tail.Level(0.01)?.Value ?? double.NaN;
        var truth = MovingPareto.Level((double)tail.Index / Length, 0.01);
        return Precise.Square(Math.Log(level / truth));
    }
}
