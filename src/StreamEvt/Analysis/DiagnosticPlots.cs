using StreamEvt.Estimators;
using StreamEvt.Thresholds;
using StreamEvt.Windows;

namespace StreamEvt.Analysis;

/// <summary>What a curve stands for, which decides how it is drawn.</summary>
internal enum CurveStyle
{
    Points,
    Line,
    Band,
    Trace,
    Count,
    Level,
    RareLevel,
    Peaks,
}

/// <summary>A named run of points, with a band around it where <c>Lower</c> and <c>Upper</c> are given.</summary>
internal sealed record Curve(
    string Name,
    double[] X,
    double[] Y,
    double[]? Lower = null,
    double[]? Upper = null,
    CurveStyle Style = CurveStyle.Points
);

/// <summary>A diagnostic plot. <c>Mark</c> is the abscissa of the chosen k or threshold.</summary>
internal sealed record Plot(
    string Name,
    string Title,
    string XLabel,
    string YLabel,
    Curve[] Curves,
    double? Mark = null,
    bool LogX = false,
    bool Diagonal = false
);

/// <summary>The points of the diagnostic plots (Bateka 2010, sections 2.1 and 3.1), thinned in even ratios of rank so that every one of the largest values shows.</summary>
internal static class DiagnosticPlots
{
    private const int Points = 300;

    /// <summary>The plots that need no fit, and those of the fit if there is one.</summary>
    public static IEnumerable<Plot> Of(TailSample sample, TailFit fit)
    {
        var (values, sums, n, k) = (sample.Descending, sample.Sums, sample.Count, fit.K > 0 ? fit.K : (double?)null);
        var ranks = ThresholdRule.Grid(1, Math.Min(sums.Logs.Length - 2, Math.Max(n / 2, 2 * fit.K)), Points);
        double[] Each(Func<int, double> y) => Array.ConvertAll(ranks, rank => y(rank));
        if (ranks.Length > 5)
        {
            var (ks, depths) = (Each(rank => rank), Each(rank => Math.Log((n + 1.0) / rank)));
            var steady = Array.FindAll(ranks, rank => rank >= Math.Min(10, ranks[^1] / 2));
            Curve Path(TailEstimator estimator) =>
                new(
                    estimator.Name,
                    [.. steady.Select(rank => (double)rank)],
                    [.. steady.Select(rank => estimator.Fit(sample, rank).Law?.Shape ?? double.NaN)],
                    Style: CurveStyle.Line
                );
            var hill = Path(TailEstimator.Hill);
            double[] Band(int sign) =>
                [.. hill.Y.Select((shape, i) => shape * (1 + sign * Estimate.Z95 / Math.Sqrt(steady[i])))];
            yield return new(
                "index",
                "Tail index against k",
                "k, the number of largest values",
                "tail index",
                [hill with { Lower = Band(-1), Upper = Band(1) }, Path(TailEstimator.Moment), Path(TailEstimator.Uh)],
                k,
                LogX: true
            );
            yield return new(
                "sum",
                "Sum plot",
                "k",
                "k × Hill's estimate",
                [new("sample", ks, Each(rank => rank * sums.Hill(rank)), Style: CurveStyle.Line)],
                k
            );
            yield return new(
                "pareto_quantile",
                "Pareto quantile plot",
                "log((n + 1) / rank)",
                "log value",
                [new("sample", depths, Each(rank => Math.Log(values[rank - 1])))],
                Log((n + 1.0) / k)
            );
            yield return new(
                "generalized_quantile",
                "Generalized quantile plot",
                "log((n + 1) / rank)",
                "log UH score",
                [new("sample", depths, Each(sums.LogScore))],
                Log((n + 1.0) / k)
            );
        }

        yield return MeanExcess(values, fit);
        if (fit is not { Law: { } law, Threshold: { } threshold })
        {
            yield break;
        }

        foreach (
            var plot in Agreement(
                values,
                fit.K,
                fit.Rate,
                chance => threshold + law.InverseSurvival(chance),
                value => law.Survival(value - threshold),
                fit.Level
            )
        )
        {
            yield return plot;
        }
    }

    public static IEnumerable<Plot> Of(TailSample maxima, GevFit fit) =>
        fit.Law is { } law
            ? Agreement(maxima.Descending, maxima.Descending.Length, 1, law.InverseSurvival, law.Survival, fit.Level)
            : [];

    private static double? Log(double? value) => value is { } known ? Math.Log(known) : null;

    private static Plot MeanExcess(double[] values, TailFit fit)
    {
        var (ranks, sum, summed) = (
            ThresholdRule.Grid(Math.Min(3, values.Length - 1), values.Length - 1, Points),
            0.0,
            0
        );
        var means = Array.ConvertAll(ranks, rank =>
        {
            for (; summed < rank; summed++)
            {
                sum += values[summed];
            }

            return sum / rank - values[rank];
        });
        return new(
            "mean_excess",
            "Mean excess plot",
            "threshold",
            "mean excess",
            [new("sample", Array.ConvertAll(ranks, rank => values[rank]), means)],
            fit.Threshold
        );
    }

    private static IEnumerable<Plot> Agreement(
        double[] values,
        int k,
        double rate,
        Func<double, double> quantile,
        Func<double, double> survival,
        Func<double, Estimate?> level
    )
    {
        int[] ranks =
        [
            .. ThresholdRule
                .Grid(1, k, Points / 2)
                .Union(Enumerable.Range(0, Points / 2).Select(i => 1 + (int)((k - 1L) * i / (Points / 2 - 1))))
                .Order(),
        ];
        var (chances, observed) = (
            Array.ConvertAll(ranks, rank => rank / (k + 1.0)),
            Array.ConvertAll(ranks, rank => values[rank - 1])
        );
        yield return new(
            "pp",
            "Probability plot",
            "sample probability",
            "fitted probability",
            [
                new(
                    "sample",
                    Array.ConvertAll(chances, chance => 1 - chance),
                    Array.ConvertAll(observed, value => 1 - survival(value))
                ),
            ],
            Diagonal: true
        );
        yield return new(
            "qq",
            "Quantile plot",
            "fitted quantile",
            "sample quantile",
            [new("sample", Array.ConvertAll(chances, chance => quantile(chance)), observed)],
            Diagonal: true
        );

        double[] periods = [.. Enumerable.Range(0, 60).Select(i => 1.2 / rate * Math.Pow(10.0 * k, i / 59.0))];
        var levels = Array.ConvertAll(periods, period => level(1 / period));
        double[] Each(Func<Estimate?, double?> part) =>
            Array.ConvertAll(levels, estimate => part(estimate) ?? double.NaN);
        yield return new(
            "return_level",
            "Return levels, with their 95% interval",
            "return period, in values",
            "level",
            LogX: true,
            Curves:
            [
                new(
                    "fit",
                    periods,
                    Each(estimate => estimate?.Value),
                    Each(estimate => estimate?.Lower),
                    Each(estimate => estimate?.Upper),
                    Style: CurveStyle.Line
                ),
                new("sample", Array.ConvertAll(chances, chance => 1 / (rate * chance)), observed),
            ]
        );
    }
}
