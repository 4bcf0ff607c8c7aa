using StreamEvt.Estimators;
using StreamEvt.Thresholds;
using StreamEvt.Windows;

namespace StreamEvt.Analysis;

/// <summary>Where the tail starts when the analyst does not say.</summary>
internal static class DefaultThreshold
{
    private const int ValuesPerCensored = 4;

    /// <summary>The rules take a saturated sensor's limit for true values, and can leave little else to fit.</summary>
    public static ThresholdChoice Choose(TailSample sample, TailOptions options)
    {
        var choice = ByRules(sample, options);
        var saturated = sample.Censored?.TakeWhile(isCensored => isCensored).Count() ?? 0;
        var least = Math.Min(ValuesPerCensored * saturated, (sample.Descending.Length + saturated) / 2);
        return saturated > 1 && !(choice.K >= least)
            ? new(
                "censored",
                TailStatus.Ok,
                least,
                "the largest values are censored, so k is raised until most are not"
            )
            : choice;
    }

    /// <summary>
    /// The usual rule is for heavy tails. Where it fails, or the tail is not heavy, the test of fit decides.
    /// </summary>
    private static ThresholdChoice ByRules(TailSample sample, TailOptions options)
    {
        var usual = ThresholdRule.MBootstrap.Choose(sample, options.Resampling);
        var suitsEstimator = options.Estimator is LogEstimator or { NeedsHeavyTail: true };
        if (usual.K is { } k && (suitsEstimator || IsClearlyHeavy(sample, k)))
        {
            return usual;
        }

        var tested = ThresholdRule.GoodnessOfFit.Choose(sample);
        if (tested.K is not null)
        {
            return tested with { Reason = $"{tested.Reason}, and the default rule needs a clearly heavy tail" };
        }

        var lastResort = (int)Math.Min(2 * Math.Sqrt(sample.Count), sample.Count / 2);
        return lastResort < Gpd.LeastExcesses
            ? tested
            : new("root-n", TailStatus.Ok, lastResort, "no rule found a threshold, so k is about twice the root of n");
    }

    private static bool IsClearlyHeavy(TailSample sample, int k) =>
        k >= TailAnalysis.LeastComfortableK
        && LawAnalysis.DomainOf(TailEstimator.Moment.Fit(sample, k).Shape) == TailDomain.Frechet;
}
