using System.Buffers;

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
    /// <paramref name="leftOut"/>.
    /// </summary>
    public static LocalFit Fit(
        ReadOnlySpan<TimedLog> all,
        double at,
        double bandwidth,
        Kernel kernel,
        Range leftOut = default,
        double critical = Kernels.ThresholdCriticalValue
    )
    {
        var first = TimedLog.Find(all, at - bandwidth);
        var points = all[first..TimedLog.Find(all, Math.BitIncrement(at + bandwidth))];
        var rented = ArrayPool<double>.Shared.Rent(points.Length);
        var weights = rented.AsSpan(0, points.Length);
        var inverse = 1 / bandwidth;
        for (var i = 0; i < points.Length; i++)
        {
            weights[i] = kernel.Weight((points[i].At - at) * inverse);
        }

        var leftOutFrom = Math.Clamp(leftOut.Start.Value - first, 0, points.Length);
        var leftOutTo = Math.Clamp(leftOut.End.Value - first, 0, points.Length);
        weights[leftOutFrom..leftOutTo].Clear();

        var fit = default(LocalFit);
        if (ChooseThreshold(points, weights, critical, ref fit) is { } logThreshold)
        {
            FitAbove(points, weights, at, inverse, logThreshold, ref fit);
        }

        ArrayPool<double>.Shared.Return(rented);
        return fit;
    }

    private static double? ChooseThreshold(
        ReadOnlySpan<TimedLog> points,
        ReadOnlySpan<double> weights,
        double critical,
        ref LocalFit fit
    )
    {
        var (positives, meanLog, lowestLog) = SummarisePositives(points);
        var hardlyAnyPositive = positives < LeastExcesses && points.Length >= 10 * LeastExcesses;
        fit.Status = hardlyAnyPositive ? TailStatus.NotPositive : TailStatus.TooFewExcesses;

        var upper = ScoredValues.Of(points, meanLog);
        var hasSpread = upper.LogExcesses > 1e-12 * upper.Above;
        if (upper.Above < LeastExcesses / 2 || !hasSpread)
        {
            return null;
        }

        // Logarithms of a Pareto tail are exponential, so six mean excesses reach its top quarter of a percent.
        var high = upper.Reference + 6 * upper.LogExcesses / upper.Above;
        var low = Math.Max(lowestLog, upper.Reference - 2 * upper.LogExcesses / upper.Above);
        var grid = new CandidateGrid(high, low);

        Span<double> above = stackalloc double[Candidates];
        Span<double> logExcesses = stackalloc double[Candidates];
        var (total, squares) = Bin(points, weights, grid, above, logExcesses);
        if (!(squares > 0))
        {
            return null;
        }

        // In this unit the weights sum to their squares, which the critical value takes for granted.
        var unit = total / squares;
        Accumulate(above, logExcesses, unit, grid.Step);
        fit.EmpiricalLog = EmpiricalLog(above, BandwidthChoice.ValidationRisk * total * total / squares, grid);

        var (chosen, statistic) = SequentialThreshold.Choose(above, logExcesses, unit * total, critical);
        fit.ThresholdStatistic = statistic;
        return grid.LogAt(chosen);
    }

    private static (int Count, double MeanLog, double LowestLog) SummarisePositives(ReadOnlySpan<TimedLog> points)
    {
        var count = 0;
        var sum = 0.0;
        var lowest = double.PositiveInfinity;
        foreach (var point in points)
        {
            if (point.Value > 0)
            {
                count++;
                sum += point.Log;
                lowest = double.MinNative(lowest, point.Log);
            }
        }

        return (count, sum / count, lowest);
    }

    /// <summary>
    /// Books each point at the highest candidate below it, and returns the sums of all weights and of their squares.
    /// </summary>
    private static (double Total, double Squares) Bin(
        ReadOnlySpan<TimedLog> points,
        ReadOnlySpan<double> weights,
        CandidateGrid grid,
        Span<double> above,
        Span<double> logExcesses
    )
    {
        var total = 0.0;
        var squares = 0.0;
        var inverseStep = 1 / grid.Step;
        for (var i = 0; i < points.Length; i++)
        {
            var weight = weights[i];
            var log = points[i].Log;
            total += weight;
            squares += weight * weight;
            if (log > grid.Low)
            {
                var candidate = Math.Min((int)double.MaxNative((grid.High - log) * inverseStep + 1, 0), Candidates - 1);
                above[candidate] += weight;
                logExcesses[candidate] += weight * (log - grid.LogAt(candidate));
            }
        }

        return (total, squares);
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

    private static void FitAbove(
        ReadOnlySpan<TimedLog> points,
        ReadOnlySpan<double> weights,
        double at,
        double inverseBandwidth,
        double logThreshold,
        ref LocalFit fit
    )
    {
        var rate = default(WeightedLine);
        var index = default(WeightedLine);
        var squares = 0.0;
        var exactWeight = 0.0;
        var count = 0;
        Span<double> counts = stackalloc double[IndexChange.Stretches + 1];
        Span<double> sums = stackalloc double[IndexChange.Stretches + 1];
        for (var i = 0; i < points.Length; i++)
        {
            var weight = weights[i];
            var distance = (points[i].At - at) * inverseBandwidth;
            var excess = points[i].Log - logThreshold;
            rate.Add(weight, distance, excess > 0 ? 1 : 0);
            if (!(excess > 0 && weight > 0))
            {
                continue;
            }

            index.Add(weight, distance, excess);
            squares += weight * excess * excess;
            exactWeight += points[i].Censored ? 0 : weight;
            count++;

            var stretch = IndexChange.StretchAt(distance);
            counts[stretch]++;
            sums[stretch] += excess;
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

        var bandwidthsSpanned = Math.Max((points[^1].At - points[0].At) * inverseBandwidth, 1e-9);
        fit.Constant = Line(rate.Mean, index.Mean);
        fit.Linear = Line(rate.AtZero, index.AtZero);
        fit.Excesses = count;
        fit.Readings = (points.Length - 1) / bandwidthsSpanned;
        (fit.Change, fit.CalmShare) = IndexChange.Find(counts, sums);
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
