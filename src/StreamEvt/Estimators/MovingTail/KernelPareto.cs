using System.Buffers;

namespace StreamEvt.Estimators;

/// <summary>
/// The kernel-weighted Pareto fit of Durrieu, Grama, Pham and Tricot (2014) at one time. Candidate thresholds lie on
/// an even grid of logarithms and not at every order statistic, so a fit needs a few passes and no sort.
/// </summary>
internal static class KernelPareto
{
    private const int Candidates = 160;
    private const int LeastExcesses = 10;
    private const int Stretches = 16;

    /// <summary>Fits the points, in time order, within a bandwidth of <paramref name="at"/>, less those in <paramref name="leftOut"/>.</summary>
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

        weights[
            Math.Clamp(leftOut.Start.Value - first, 0, points.Length)..Math.Clamp(
                leftOut.End.Value - first,
                0,
                points.Length
            )
        ]
            .Clear();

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
        var (positive, sum, lowest) = (0, 0.0, double.PositiveInfinity);
        foreach (var point in points)
        {
            if (point.Value > 0)
            {
                (positive, sum, lowest) = (positive + 1, sum + point.Log, double.MinNative(lowest, point.Log));
            }
        }

        fit.Status =
            positive < LeastExcesses && points.Length >= 10 * LeastExcesses
                ? TailStatus.NotPositive
                : TailStatus.TooFewExcesses;
        var upper = ScoredValues.Of(points, sum / positive);
        if (upper.Above < LeastExcesses / 2 || !(upper.LogExcesses > 1e-12 * upper.Above))
        {
            return null;
        }

        // Logarithms of a Pareto tail are exponential, so six mean excesses reach its top quarter of a percent.
        var (high, low) = (
            upper.Reference + 6 * upper.LogExcesses / upper.Above,
            Math.Max(lowest, upper.Reference - 2 * upper.LogExcesses / upper.Above)
        );
        var step = (high - low) / (Candidates - 1);
        Span<double> above = stackalloc double[Candidates],
            logExcesses = stackalloc double[Candidates];
        var (total, squares, inverseStep) = (0.0, 0.0, 1 / step);
        for (var i = 0; i < points.Length; i++)
        {
            (total, squares) = (total + weights[i], squares + weights[i] * weights[i]);
            if (!(points[i].Log > low))
            {
                continue;
            }

            var candidate = Math.Min(
                (int)double.MaxNative((high - points[i].Log) * inverseStep + 1, 0),
                Candidates - 1
            );
            above[candidate] += weights[i];
            logExcesses[candidate] += weights[i] * (points[i].Log - (high - candidate * step));
        }

        if (!(squares > 0))
        {
            return null;
        }

        var (unit, wanted) = (total / squares, BandwidthChoice.ValidationRisk * total * total / squares);
        fit.EmpiricalLog = high;
        for (var j = 0; j < Candidates; j++)
        {
            var (before, excessesBefore) = j == 0 ? (0, 0) : (above[j - 1], logExcesses[j - 1]);
            (above[j], logExcesses[j]) = (
                before + unit * above[j],
                excessesBefore + before * step + unit * logExcesses[j]
            );
            if (j > 0 && before < wanted && above[j] >= wanted)
            {
                fit.EmpiricalLog = high - step * (j - (above[j] - wanted) / (above[j] - before));
            }
        }

        (var chosen, fit.ThresholdStatistic) = SequentialThreshold.Choose(above, logExcesses, unit * total, critical);
        return high - chosen * step;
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
        var (rate, index) = (default(WeightedLine), default(WeightedLine));
        var (squares, exact, count) = (0.0, 0.0, 0);
        Span<double> counts = stackalloc double[Stretches + 1],
            sums = stackalloc double[Stretches + 1];
        for (var i = 0; i < points.Length; i++)
        {
            var (weight, distance, excess) = (
                weights[i],
                (points[i].At - at) * inverseBandwidth,
                points[i].Log - logThreshold
            );
            rate.Add(weight, distance, excess > 0 ? 1 : 0);
            if (!(excess > 0 && weight > 0))
            {
                continue;
            }

            index.Add(weight, distance, excess);
            (squares, exact, count) = (
                squares + weight * excess * excess,
                exact + (points[i].Censored ? 0 : weight),
                count + 1
            );
            var stretch = 1 + Math.Clamp((int)((distance + 1) * (Stretches / 2)), 0, Stretches - 1);
            counts[stretch]++;
            sums[stretch] += excess;
        }

        if (count < LeastExcesses)
        {
            return;
        }

        var uncensored = exact / index.Weight;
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

        (fit.Constant, fit.Linear) = (Line(rate.Mean, index.Mean), Line(rate.AtZero, index.AtZero));
        (fit.Excesses, fit.Readings) = (
            count,
            (points.Length - 1) / Math.Max((points[^1].At - points[0].At) * inverseBandwidth, 1e-9)
        );
        (fit.Change, fit.CalmShare) = FindChange(counts, sums);

        // The moment estimator holds for any shape. Where it is negative, and well below Hill's, the tail is no Pareto tail.
        var hill = index.Mean.Value;
        var gap = 1 - 0.5 / (1 - hill * hill * index.Weight / squares);
        fit.Status = hill + gap < 0 && gap < -3 * Math.Sqrt(index.Mean.Variance) ? TailStatus.LightTail : TailStatus.Ok;
    }

    /// <summary>Section 3.2 of the paper: does some stretch of time have another index than the rest, and which inner part differs most from the whole?</summary>
    private static (double Statistic, double CalmShare) FindChange(Span<double> counts, Span<double> sums)
    {
        for (var i = 1; i <= Stretches; i++)
        {
            (counts[i], sums[i]) = (counts[i] + counts[i - 1], sums[i] + sums[i - 1]);
        }

        var (total, whole) = (counts[Stretches], sums[Stretches] / counts[Stretches]);
        var (statistic, bestGain, calm) = (0.0, -1.0, 0.5);
        for (var from = 0; from < Stretches; from++)
        {
            for (var to = from + 1; to <= Stretches; to++)
            {
                var (count, sum) = (counts[to] - counts[from], sums[to] - sums[from]);
                if (count < LeastExcesses || total - count < LeastExcesses)
                {
                    continue;
                }

                var inside = Math.Log(sum / count / whole);
                statistic = Math.Max(
                    statistic,
                    -count * inside - (total - count) * Math.Log((sums[Stretches] - sum) / (total - count) / whole)
                );
                if (
                    from + to == Stretches
                    && count * SequentialThreshold.Divergence(inside) is var gain
                    && gain > bestGain
                )
                {
                    (bestGain, calm) = (gain, (double)(to - from) / Stretches);
                }
            }
        }

        return (statistic, calm);
    }
}
