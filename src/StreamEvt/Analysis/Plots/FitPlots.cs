using StreamEvt.Distributions;
using StreamEvt.Estimators;
using StreamEvt.Thresholds;
using StreamEvt.Windows;

namespace StreamEvt.Analysis;

/// <summary>The plots that set a fitted law beside the k values that it was fitted to.</summary>
internal sealed class FitPlots
{
    private const int PointsOfEachSpacing = 150;
    private const int Periods = 60;

    private readonly int k;
    private readonly double[] observed;

    // The share of the k values that lies above each observed one.
    private readonly double[] chances;

    private FitPlots(TailSample sample, int k)
    {
        this.k = k;

        // Even ratios of rank show the largest values, and even steps the rest.
        var steps = Enumerable
            .Range(0, PointsOfEachSpacing)
            .Select(i => 1 + (int)((k - 1L) * i / (PointsOfEachSpacing - 1)));
        int[] ranks = [.. RankGrid.Between(1, k, PointsOfEachSpacing).Union(steps).Order()];
        observed = Array.ConvertAll(ranks, rank => sample.Descending[rank - 1]);
        chances = Array.ConvertAll(ranks, rank => rank / (k + 1.0));
    }

    public static DiagnosticPlot[] Of(TailSample sample, TailFit fit, LevelAxes axes)
    {
        if (fit is not { Law: { } law, Threshold: { } threshold })
        {
            return [];
        }

        var plots = new FitPlots(sample, fit.K);
        return
        [
            plots.Probabilities(value => law.Survival(value - threshold)),
            plots.Quantiles(chance => threshold + law.InverseSurvival(chance)),
            plots.ReturnLevels(fit.Level, fit.Rate, axes),
        ];
    }

    public static DiagnosticPlot[] Of(TailSample maxima, GeneralizedExtremeValue law)
    {
        var plots = new FitPlots(maxima, maxima.Descending.Length);
        return [plots.Probabilities(law.Survival), plots.Quantiles(law.InverseSurvival)];
    }

    /// <summary>The fitted levels beside the k largest of a sample, which come at the given rate per value.</summary>
    public static DiagnosticPlot ReturnLevels(
        TailSample sample,
        int k,
        Func<double, Estimate?> level,
        double rate,
        LevelAxes axes
    ) => new FitPlots(sample, k).ReturnLevels(level, rate, axes);

    private DiagnosticPlot Probabilities(Func<double, double> survival)
    {
        var seen = Array.ConvertAll(chances, chance => 1 - chance);
        var fitted = Array.ConvertAll(observed, value => 1 - survival(value));
        var points = new PlotCurve("sample", seen, fitted);
        return new("pp", "Probability plot", "sample probability", "fitted probability", points) { HasDiagonal = true };
    }

    private DiagnosticPlot Quantiles(Func<double, double> inverseSurvival)
    {
        var points = new PlotCurve("sample", [.. chances.Select(inverseSurvival)], observed);
        return new("qq", "Quantile plot", "fitted quantile", "sample quantile", points) { HasDiagonal = true };
    }

    /// <summary>The periods run from just beyond the threshold's to about ten times the sample's length.</summary>
    private DiagnosticPlot ReturnLevels(Func<double, Estimate?> level, double rate, LevelAxes axes)
    {
        double[] periods =
        [
            .. Enumerable.Range(0, Periods).Select(i => 1.2 / rate * Math.Pow(10.0 * k, i / (Periods - 1.0))),
        ];
        var levels = Array.ConvertAll(periods, period => level(1 / period)?.Affine(axes.Baseline, 1));
        var fitted = PlotCurve.Banded("fit", Array.ConvertAll(periods, axes.Period), levels);
        var seenPeriods = Array.ConvertAll(chances, chance => axes.Period(1 / (rate * chance)));
        var seen = new PlotCurve("sample", seenPeriods, Array.ConvertAll(observed, value => value + axes.Baseline));
        return new("return_level", "Return levels, with their 95% interval", axes.Label, "level", fitted, seen)
        {
            IsLogX = true,
        };
    }
}
