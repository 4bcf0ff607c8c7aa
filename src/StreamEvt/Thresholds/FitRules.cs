using StreamEvt.Diagnostics;
using StreamEvt.Estimators;
using StreamEvt.Windows;

namespace StreamEvt.Thresholds;

/// <summary>The rules that fit a generalized Pareto law above each candidate threshold.</summary>
internal static class FitRules
{
    private const int TestedCandidates = 16;
    private const int ResampledCandidates = 12;
    private const int Quantiles = 500;
    private const double TestLevel = 0.05;

    public static double? GoodnessOfFit(TailSample sample) =>
        Candidates(sample, TestedCandidates)
            .Reverse()
            .Select(k => Gpd.Fit(sample, sample.Descending[k]))
            .FirstOrDefault(fit => TailTests.Smooth(sample, fit)?.PValue >= TestLevel)
            ?.K;

    public static double? Caers(TailSample sample, Resampling resampling) =>
        Best(Fits(sample).FindAll(fit => fit.Threshold > 0), resampling, HillError);

    public static double? Eqd(TailSample sample, Resampling resampling) =>
        Best(Fits(sample), resampling, (fit, random) => QuantileDiscrepancy(sample, fit, random));

    /// <summary>The squared error of Hill's estimate on one draw from the fitted tail.</summary>
    private static double HillError(TailFit fit, SeededRandom random)
    {
        var law = fit.Law.GetValueOrDefault();
        var threshold = fit.Threshold.GetValueOrDefault();
        var hill = 0.0;
        for (var i = 0; i < fit.K; i++)
        {
            hill += Precise.Log1p(law.InverseSurvival(random.Uniform()) / threshold) / fit.K;
        }

        return Precise.Square(hill - law.Shape);
    }

    /// <summary>
    /// The mean distance between the fitted and the sample quantiles of one resample of the excesses.
    /// </summary>
    private static double QuantileDiscrepancy(TailSample sample, TailFit fit, SeededRandom random)
    {
        var resample = Resampling.Top(sample.Descending.AsSpan(0, fit.K), fit.K, fit.K, fit.K, random);
        var excesses = Array.ConvertAll(resample, value => value - fit.Threshold.GetValueOrDefault());
        Array.Reverse(excesses);

        // A resample whose likelihood has no maximum is judged against the sample's own fit.
        var law = new GpdLikelihood(excesses, []).Maximise(fit.Law) ?? fit.Law.GetValueOrDefault();
        return Enumerable
            .Range(1, Quantiles)
            .Select(j => j / (Quantiles + 1.0))
            .Average(share => Math.Abs(law.InverseSurvival(1 - share) - Order.Quantile(excesses, share)));
    }

    /// <summary>Up to half of the sample, and in a huge one no more than 100 times the root of its size.</summary>
    private static int[] Candidates(TailSample sample, int count)
    {
        var root = Math.Sqrt(sample.Count);
        var most = Math.Min(Math.Min(sample.Count / 2, 100 * root), sample.Descending.Length - 1);
        var least = Math.Min(most, Math.Max(25, root));
        return RankGrid.Between(least, most, count);
    }

    private static List<TailFit> Fits(TailSample sample) =>
        [
            .. Candidates(sample, ResampledCandidates)
                .Select(k => Gpd.Fit(sample, sample.Descending[k]))
                .Where(fit => fit.Law is not null),
        ];

    private static double? Best(List<TailFit> fits, Resampling resampling, Func<TailFit, SeededRandom, double> error)
    {
        var errors = resampling.Sum(fits.Count, stage: 0, (random, sums) =>
        {
            for (var i = 0; i < fits.Count; i++)
            {
                sums[i] += error(fits[i], random);
            }
        });
        return RankGrid.IndexOfLeast(errors) is { } best ? fits[best].K : null;
    }
}
