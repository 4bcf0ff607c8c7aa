namespace StreamEvt.Estimators;

/// <summary>
/// The threshold by sequential tests (Grama and Spokoiny 2008): lower it until the values above it are better told
/// by two Pareto laws than by one, and then take the upper of the two.
/// </summary>
internal static class SequentialThreshold
{
    private const double StartingShare = 0.1;
    private const double LeastSplit = 0.25;
    private const double MostSplit = 0.95;
    private const double LeastWeight = 10;

    /// <summary>Picks among candidate thresholds, given from the highest down.</summary>
    /// <param name="weights">The weight of the values above each candidate.</param>
    /// <param name="logExcesses">Their weighted sum of log(value / candidate).</param>
    /// <param name="total">The weight of the whole sample.</param>
    /// <param name="critical">The critical value.</param>
    /// <returns>The candidate, which is the last if no test rejects, and the largest statistic met.</returns>
    public static (int Candidate, double Statistic) Choose(
        ReadOnlySpan<double> weights,
        ReadOnlySpan<double> logExcesses,
        double total,
        double critical
    )
    {
        Span<double> logIndex = stackalloc double[weights.Length];
        for (var j = 0; j < weights.Length; j++)
        {
            logIndex[j] = weights[j] >= LeastWeight ? Math.Log(logExcesses[j] / weights[j]) : double.NaN;
        }

        var last = LastCandidate(weights, total);

        // Where most values are zero, as with rainfall, a tenth of the sample would lie below most candidates.
        var isMostlyZero = weights[last] < 2 * StartingShare * total;
        var start = StartingShare * (isMostlyZero ? weights[last] : total);

        // Candidate m is tested against each split of its values, at the candidates from first to before end.
        var first = 0;
        var largest = 0.0;
        for (var m = 0; m <= last; m++)
        {
            if (weights[m] < start)
            {
                continue;
            }

            while (first < m && weights[first] < Math.Max(LeastWeight, LeastSplit * weights[m]))
            {
                first++;
            }

            var index = logExcesses[m] / weights[m];
            var end = first;
            for (; end < m && weights[end] <= MostSplit * weights[m]; end++)
            {
                // The linear terms of the two divergences cancel, which leaves a log-likelihood ratio.
                var band = weights[m] - weights[end];
                var bandIndex = (logExcesses[m] - logExcesses[end]) / band;

                // Since log x ≤ x − 1, most splits are seen to fall short without a logarithm.
                var bound = weights[end] * (logIndex[m] - logIndex[end]) + band * (index / bandIndex - 1);
                if (bound < largest)
                {
                    continue;
                }

                var statistic = weights[m] * logIndex[m] - weights[end] * logIndex[end] - band * Math.Log(bandIndex);
                if (statistic > largest)
                {
                    largest = statistic;
                }
            }

            if (largest <= critical)
            {
                continue;
            }

            return (first + MostDivergent(weights[first..end], logIndex[first..end], logIndex[m]), largest);
        }

        return (last, largest);
    }

    /// <summary>
    /// The Kullback-Leibler divergence between two Pareto laws, from the logarithm of the ratio of their indices.
    /// </summary>
    public static double Divergence(double logRatio) => Math.Exp(logRatio) - 1 - logRatio;

    /// <summary>The split whose upper part differs most from the law that was rejected.</summary>
    private static int MostDivergent(
        ReadOnlySpan<double> weights,
        ReadOnlySpan<double> logIndex,
        double rejectedLogIndex
    )
    {
        var best = 0;
        var bestGain = double.NegativeInfinity;
        for (var j = 0; j < weights.Length; j++)
        {
            var gain = weights[j] * Divergence(logIndex[j] - rejectedLogIndex);
            if (gain > bestGain)
            {
                best = j;
                bestGain = gain;
            }
        }

        return best;
    }

    /// <summary>
    /// The walk ends above a tie: no Pareto law puts a third of its weight on one step, and the tests cannot split it.
    /// </summary>
    private static int LastCandidate(ReadOnlySpan<double> weights, double total)
    {
        for (var m = 1; m < weights.Length; m++)
        {
            var isTested = weights[m] >= StartingShare * total && weights[m - 1] >= LeastWeight;
            var isTie = weights[m] > 1.5 * weights[m - 1] + 2 * LeastWeight;
            if (isTested && isTie)
            {
                return m - 1;
            }
        }

        return weights.Length - 1;
    }
}
