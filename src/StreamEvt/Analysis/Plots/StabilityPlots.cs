namespace StreamEvt.Analysis;

/// <summary>The parameters against the threshold. Both stay level where the law holds (Coles 2001, section 4.3.4).</summary>
internal static class StabilityPlots
{
    public static DiagnosticPlot[] Of(IReadOnlyList<ThresholdTrial> trials, double sign)
    {
        if (trials.Count < 2)
        {
            return [];
        }

        double[] thresholds = [.. trials.Select(trial => sign * trial.Threshold)];
        DiagnosticPlot Plot(string name, string title, string label, Func<ThresholdTrial, Estimate?> estimate) =>
            new(name, title, "threshold", label, PlotCurve.Banded("fit", thresholds, [.. trials.Select(estimate)]))
            {
                Mark = sign * trials.First(trial => trial.IsChosen).Threshold,
            };

        return
        [
            Plot("shape_stability", "Shape against threshold", "shape", trial => trial.Shape),
            Plot("scale_stability", "Modified scale against threshold", "scale − shape × threshold", trial =>
                trial.Law.ModifiedScale
            ),
        ];
    }
}
