using StreamEvt.Estimators;

namespace StreamEvt.Analysis;

/// <summary>The checks that a fitted tail is put to.</summary>
internal static class TailWarnings
{
    private const double TestLevel = 0.05;
    private const double LeastIndependentIndex = 0.7;
    private const int EnoughDistinct = 100;

    public static IEnumerable<AnalysisWarning> Of(TailAnalysis analysis, TailOptions options)
    {
        var fit = analysis.Fit;
        if (fit.Law is null)
        {
            yield break;
        }

        if (fit.Message is { } caution)
        {
            yield return new(WarningKind.Caution, $"{fit.Method}: {caution}");
        }

        var hasFewValues = fit.K < TailAnalysis.LeastComfortableK;
        if (hasFewValues)
        {
            yield return new(
                WarningKind.FewValues,
                $"Only {fit.K} values lie beyond the threshold, so the intervals are rough."
            );
        }

        if (analysis.SmoothTest?.PValue < TestLevel)
        {
            yield return new(
                WarningKind.PoorFit,
                "The smooth test rejects a generalized Pareto law at this threshold."
            );
        }

        if (fit.Shape?.Value >= 1)
        {
            yield return new(
                WarningKind.NoMean,
                "With a shape of 1 or more the tail has no mean, and so no expected shortfall."
            );
        }

        if (options.Estimator is { NeedsHeavyTail: true } && IsLighterByMoments(analysis))
        {
            yield return new(
                WarningKind.LightTail,
                $"{fit.Method} needs a heavy tail, and the moment estimator finds a lighter one."
            );
        }

        var isClustered = analysis.ExtremalIndex.ByIntervals < LeastIndependentIndex;
        if (isClustered && analysis.Run is null && !hasFewValues)
        {
            yield return new(
                WarningKind.Clustered,
                "Extremes come in clusters, or the series drifts, so the intervals and p-values are too sure."
            );
        }

        if (HasManyTies(analysis.Fitted.Descending, fit.K))
        {
            yield return new(WarningKind.Ties, "Many of the largest values are tied, which no continuous law fits.");
        }
    }

    private static bool IsLighterByMoments(TailAnalysis analysis) =>
        TailEstimator.Moment.Fit(analysis.Fitted, analysis.Fit.K).Shape?.Upper < analysis.Fit.Shape?.Lower;

    private static bool HasManyTies(double[] descending, int k) =>
        descending.Take(k).Distinct().Take(EnoughDistinct).Count() < Math.Min(EnoughDistinct, k / 4);
}
