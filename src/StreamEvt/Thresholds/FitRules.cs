using StreamEvt.Diagnostics;
using StreamEvt.Estimators;
using StreamEvt.Windows;

namespace StreamEvt.Thresholds;

/// <summary>The rules that fit a generalized Pareto law above each candidate threshold.</summary>
internal static class FitRules
{
    private const int Quantiles = 500;

    public static double GoodnessOfFit(TailSample sample)
    {
        foreach (var k in Candidates(sample, 16).Reverse())
        {
            var fit = Gpd.Fit(sample, sample.Descending[k]);
            if (TailTests.Smooth(sample, fit)?.PValue >= 0.05)
            {
                return fit.K;
            }
        }

        return double.NaN;
    }

    public static double Caers(TailSample sample, Resampling resampling)
    {
        var fits = Fits(sample).FindAll(fit => fit.Threshold > 0);
        return Best(fits, resampling, (fit, random) =>
        {
            var (law, hill) = (fit.Law.GetValueOrDefault(), 0.0);
            for (var i = 0; i < fit.K; i++)
            {
                hill +=
                    Precise.Log1p(law.InverseSurvival(random.Uniform()) / fit.Threshold.GetValueOrDefault()) / fit.K;
            }

            return Precise.Square(hill - law.Shape);
        });
    }

    public static double Eqd(TailSample sample, Resampling resampling) =>
        Best(Fits(sample), resampling, (fit, random) =>
        {
            var excesses = Array.ConvertAll(
                Resampling.Top(sample.Descending.AsSpan(0, fit.K), fit.K, fit.K, fit.K, random),
                value => value - fit.Threshold.GetValueOrDefault()
            );
            Array.Reverse(excesses);

            // A resample whose likelihood has no maximum is judged against the sample's own fit.
            var law = new GpdLikelihood(excesses, []).Maximise(fit.Law) ?? fit.Law.GetValueOrDefault();
            return Enumerable
                .Range(1, Quantiles)
                .Select(j => j / (Quantiles + 1.0))
                .Average(share => Math.Abs(law.InverseSurvival(1 - share) - Order.Quantile(excesses, share)));
        });

    /// <summary>Up to half of the sample, and in a huge one no more than 100 times the root of its size.</summary>
    private static int[] Candidates(TailSample sample, int count)
    {
        var most = Math.Min(Math.Min(sample.Count / 2, 100 * Math.Sqrt(sample.Count)), sample.Descending.Length - 1);
        return ThresholdRule.Grid(Math.Min(most, Math.Max(25, Math.Sqrt(sample.Count))), most, count);
    }

    private static List<TailFit> Fits(TailSample sample) =>
        [
            .. Candidates(sample, 12)
                .Select(k => Gpd.Fit(sample, sample.Descending[k]))
                .Where(fit => fit.Law is not null),
        ];

    private static double Best(List<TailFit> fits, Resampling resampling, Func<TailFit, SeededRandom, double> error)
    {
        var errors = resampling.Sum(fits.Count, 0, (random, sums) =>
        {
            for (var i = 0; i < fits.Count; i++)
            {
                sums[i] += error(fits[i], random);
            }
        });
        return Resampling.Least(errors) is >= 0 and var best ? fits[best].K : double.NaN;
    }
}
