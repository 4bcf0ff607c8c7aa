using System.Runtime.CompilerServices;

namespace StreamEvt.Estimators;

/// <summary>
/// The kernel-weighted Pareto fit of Durrieu, Grama, Pham and Tricot (2014) at one time. Candidate thresholds lie on
/// an even grid of logarithms and not at every order statistic, so a fit needs a few passes and no sort.
/// </summary>
internal static class KernelPareto
{
    public const int LeastExcesses = 10;
    private const int Candidates = 160;

    /// <summary>
    /// Fits the points, in time order, within a bandwidth of <paramref name="at"/>, less those in
    /// <paramref name="leftOut"/>. The test for a change of index is dear, and only one bandwidth rule reads it.
    /// </summary>
    public static LocalFit Fit(
        ReadOnlySpan<TimedLog> all,
        double at,
        double bandwidth,
        Kernel kernel,
        Range leftOut = default,
        double critical = Kernels.ThresholdCriticalValue,
        bool testsChange = true
    )
    {
        var first = TimedLog.Find(all, at - bandwidth);
        var points = all[first..TimedLog.Find(all, Math.BitIncrement(at + bandwidth))];
        var leftOutFrom = Math.Clamp(leftOut.Start.Value - first, 0, points.Length);
        var leftOutTo = Math.Clamp(leftOut.End.Value - first, 0, points.Length);
        using var sample = new WeightedLogs(points, at, bandwidth, kernel, leftOutFrom..leftOutTo);

        var hardlyAnyPositive = sample.Logs.Length < LeastExcesses && points.Length >= 10 * LeastExcesses;
        var fit = new LocalFit { Status = hardlyAnyPositive ? TailStatus.NotPositive : TailStatus.TooFewExcesses };
        if (ChooseThreshold(sample, critical, ref fit) is { } logThreshold)
        {
            FitAbove(points, sample, bandwidth, logThreshold, testsChange, ref fit);
        }

        return fit;
    }

    private static double? ChooseThreshold(in WeightedLogs sample, double critical, ref LocalFit fit)
    {
        var (meanLog, lowestLog) = sample.SummariseLogs();
        var aboveMean = Scan.CountAbove(sample.Logs, meanLog);
        var meanExcess = sample.SumAbove(meanLog) / aboveMean;
        var total = sample.Whole.Weight;
        var squares = sample.Whole.SquaredWeight;
        var hasSpread = meanExcess > 1e-12;
        if (aboveMean < LeastExcesses / 2 || !hasSpread || !(squares > 0))
        {
            return null;
        }

        // Logarithms of a Pareto tail are exponential, so six mean excesses reach its top quarter of a percent.
        var grid = new CandidateGrid(meanLog + 6 * meanExcess, Math.Max(lowestLog, meanLog - 2 * meanExcess));

        Span<double> above = stackalloc double[Candidates];
        Span<double> logExcesses = stackalloc double[Candidates];
        Bin(sample.Logs, sample.Weights, grid, above, logExcesses);

        // In this unit the weights sum to their squares, which the critical value takes for granted.
        var unit = total / squares;
        Accumulate(above, logExcesses, unit, grid.Step);
        fit.EmpiricalLog = EmpiricalLog(above, BandwidthChoice.ValidationRisk * total * total / squares, grid);

        var (chosen, statistic) = SequentialThreshold.Choose(above, logExcesses, unit * total, critical);
        fit.ThresholdStatistic = statistic;
        return grid.LogAt(chosen);
    }

    /// <summary>Books each value at the highest candidate below it. One below them all is booked with no weight.</summary>
    [MethodImpl(HotPath.Options | MethodImplOptions.NoInlining)]
    private static void Bin(
        ReadOnlySpan<double> logs,
        ReadOnlySpan<double> weights,
        CandidateGrid grid,
        Span<double> above,
        Span<double> logExcesses
    )
    {
        var inverseStep = 1 / grid.Step;
        for (var i = 0; i < logs.Length; i++)
        {
            var log = logs[i];
            var weight = weights[i] * (log > grid.Low ? 1 : 0);
            var place = double.MinNative(double.MaxNative((grid.High - log) * inverseStep + 1, 0), Candidates - 1);
            var candidate = double.ConvertToIntegerNative<int>(place);
            above[candidate] += weight;
            logExcesses[candidate] += weight * (log - grid.LogAt(candidate));
        }
    }

    /// <summary>Turns the bins into sums over everything above each candidate.</summary>
    private static void Accumulate(Span<double> above, Span<double> logExcesses, double unit, double step)
    {
        var aboveBefore = 0.0;
        var excessesBefore = 0.0;
        for (var j = 0; j < Candidates; j++)
        {
            above[j] = aboveBefore + unit * above[j];
            logExcesses[j] = excessesBefore + aboveBefore * step + unit * logExcesses[j];
            aboveBefore = above[j];
            excessesBefore = logExcesses[j];
        }
    }

    /// <summary>The logarithm that has the wanted weight above it, interpolated between candidates.</summary>
    private static double EmpiricalLog(ReadOnlySpan<double> above, double wanted, CandidateGrid grid)
    {
        var log = grid.High;
        for (var j = 1; j < Candidates; j++)
        {
            if (above[j - 1] < wanted && above[j] >= wanted)
            {
                log = grid.LogAt(j - (above[j] - wanted) / (above[j] - above[j - 1]));
            }
        }

        return log;
    }

    [MethodImpl(HotPath.Options)]
    private static void FitAbove(
        ReadOnlySpan<TimedLog> points,
        in WeightedLogs sample,
        double bandwidth,
        double logThreshold,
        bool testsChange,
        ref LocalFit fit
    )
    {
        var index = default(WeightedLine);
        var squares = 0.0;
        var exactWeight = 0.0;
        var count = 0;
        Span<double> counts = stackalloc double[IndexChange.Stretches + 1];
        Span<double> sums = stackalloc double[IndexChange.Stretches + 1];
        var logs = sample.Logs;
        for (var i = 0; i < logs.Length; i++)
        {
            var excess = logs[i] - logThreshold;
            if (!(excess > 0 && sample.Weights[i] > 0))
            {
                continue;
            }

            var weight = sample.Weights[i];
            var distance = sample.Distances[i];
            index.Add(weight, distance, excess);
            squares += weight * excess * excess;
            exactWeight += points[sample.Places[i]].Censored ? 0 : weight;
            count++;

            if (testsChange)
            {
                var stretch = IndexChange.StretchAt(distance);
                counts[stretch]++;
                sums[stretch] += excess;
            }
        }

        if (count < LeastExcesses)
        {
            return;
        }

        var uncensored = exactWeight / index.Weight;
        if (uncensored * count < LeastExcesses)
        {
            fit.Status = TailStatus.Saturated;
            return;
        }

        ParetoLine Line((double Value, double Variance) chance, (double Value, double Variance) mean) =>
            new()
            {
                LogThreshold = logThreshold,
                LogRate = Math.Log(Math.Min(1, chance.Value)),
                Index = mean.Value / uncensored,
                IndexVariance = mean.Variance / uncensored,
                RateVariance = chance.Variance * Math.Max(0, 1 - chance.Value) / chance.Value,
            };

        var bandwidthsSpanned = Math.Max((points[^1].At - points[0].At) * (1 / bandwidth), 1e-9);
        var rate = sample.Whole.ShareOf(index);
        fit.Constant = Line(rate.Mean, index.Mean);
        fit.Linear = Line(rate.AtZero, index.AtZero);
        fit.Excesses = count;
        fit.Readings = (points.Length - 1) / bandwidthsSpanned;
        (fit.Change, fit.CalmShare) = testsChange ? IndexChange.Find(counts, sums) : default;
        fit.Status = IsLightTail(index, squares) ? TailStatus.LightTail : TailStatus.Ok;
    }

    /// <summary>
    /// The moment estimator holds for any shape. Where it is negative, and well below Hill's, the tail is no Pareto
    /// tail.
    /// </summary>
    private static bool IsLightTail(in WeightedLine index, double squares)
    {
        var hill = index.Mean.Value;
        var gap = 1 - 0.5 / (1 - hill * hill * index.Weight / squares);
        return hill + gap < 0 && gap < -3 * Math.Sqrt(index.Mean.Variance);
    }

    /// <summary>The logarithms of the candidate thresholds, evenly spaced from the highest down.</summary>
    private readonly record struct CandidateGrid(double High, double Low)
    {
        public double Step { get; } = (High - Low) / (Candidates - 1);

        public double LogAt(double candidate) => High - candidate * Step;
    }
}
