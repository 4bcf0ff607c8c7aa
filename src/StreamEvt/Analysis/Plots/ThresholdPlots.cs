using StreamEvt.Estimators;
using StreamEvt.Thresholds;
using StreamEvt.Windows;

namespace StreamEvt.Analysis;

/// <summary>
/// The plots that show where a tail starts (Bateka 2010, sections 2.1 and 3.1). They are thinned in even ratios of
/// rank, so that every one of the largest values shows.
/// </summary>
internal static class ThresholdPlots
{
    private const int Points = 300;
    private const int LeastPoints = 6;
    private const int FirstSteadyK = 10;
    private const string DepthLabel = "log((n + 1) / rank)";

    public static IEnumerable<DiagnosticPlot> Of(TailSample sample, TailFit fit) =>
        OfLogs(sample, fit).Append(MeanExcess(sample.Descending, fit.Threshold));

    /// <summary>The plots that take logarithms; none if too few values are positive.</summary>
    private static IEnumerable<DiagnosticPlot> OfLogs(TailSample sample, TailFit fit)
    {
        var sums = sample.Sums;
        var deepest = Math.Min(sums.Logs.Length - 2, Math.Max(sample.Count / 2, 2 * fit.K));
        var ranks = RankGrid.Between(1, deepest, Points);
        if (ranks.Length < LeastPoints)
        {
            yield break;
        }

        double[] Each(Func<int, double> figure) => Array.ConvertAll(ranks, rank => figure(rank));
        double Depth(int rank) => Math.Log((sample.Count + 1.0) / rank);
        double? chosenK = fit.K > 0 ? fit.K : null;
        double? chosenDepth = fit.K > 0 ? Depth(fit.K) : null;

        var paths = IndexPaths(sample, Array.FindAll(ranks, rank => rank >= Math.Min(FirstSteadyK, ranks[^1] / 2)));
        yield return new("index", "Tail index against k", "k, the number of largest values", "tail index", paths)
        {
            Mark = chosenK,
            IsLogX = true,
        };

        var total = new PlotCurve("sample", Each(rank => rank), Each(rank => rank * sums.Hill(rank))) { IsLine = true };
        yield return new("sum", "Sum plot", "k", "k × Hill's estimate", total) { Mark = chosenK };

        var logs = new PlotCurve("sample", Each(Depth), Each(rank => Math.Log(sample.Descending[rank - 1])));
        yield return new("pareto_quantile", "Pareto quantile plot", DepthLabel, "log value", logs)
        {
            Mark = chosenDepth,
        };

        var scores = new PlotCurve("sample", Each(Depth), Each(sums.LogScore));
        yield return new("generalized_quantile", "Generalized quantile plot", DepthLabel, "log UH score", scores)
        {
            Mark = chosenDepth,
        };
    }

    private static PlotCurve[] IndexPaths(TailSample sample, int[] ranks)
    {
        var ks = Array.ConvertAll(ranks, rank => (double)rank);
        double[] Shapes(TailEstimator estimator) =>
            Array.ConvertAll(ranks, k => estimator.Fit(sample, k).Law?.Shape ?? double.NaN);
        var hill = Shapes(TailEstimator.Hill);
        double[] Edge(int sign) => [.. hill.Zip(ks, (shape, k) => shape * (1 + sign * Estimate.Z95 / Math.Sqrt(k)))];
        return
        [
            new(TailEstimator.Hill.Name, ks, hill)
            {
                Lower = Edge(-1),
                Upper = Edge(1),
                IsLine = true,
            },
            new(TailEstimator.Moment.Name, ks, Shapes(TailEstimator.Moment)) { IsLine = true },
            new(TailEstimator.Uh.Name, ks, Shapes(TailEstimator.Uh)) { IsLine = true },
        ];
    }

    private static DiagnosticPlot MeanExcess(double[] descending, double? chosen)
    {
        var ranks = RankGrid.Between(Math.Min(3, descending.Length - 1), descending.Length - 1, Points);
        var means = new List<double>();
        var sum = 0.0;
        var summed = 0;
        foreach (var rank in ranks)
        {
            for (; summed < rank; summed++)
            {
                sum += descending[summed];
            }

            means.Add(sum / rank - descending[rank]);
        }

        var curve = new PlotCurve("sample", Array.ConvertAll(ranks, rank => descending[rank]), [.. means]);
        return new("mean_excess", "Mean excess plot", "threshold", "mean excess", curve) { Mark = chosen };
    }
}
