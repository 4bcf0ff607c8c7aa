using StreamEvt.Estimators;
using StreamEvt.Thresholds;
using StreamEvt.Windows;

namespace StreamEvt.Analysis;

/// <summary>Where the tail starts when the analyst does not say.</summary>
internal static class DefaultThreshold
{
    /// <summary>
    /// The usual rule is for heavy tails. Where it fails, or the tail is not heavy, the test of fit decides.
    /// </summary>
    public static ThresholdChoice Choose(TailSample sample, TailOptions options)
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
