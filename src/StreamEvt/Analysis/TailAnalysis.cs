using StreamEvt.Diagnostics;
using StreamEvt.Estimators;
using StreamEvt.Thresholds;
using StreamEvt.Windows;

namespace StreamEvt.Analysis;

/// <summary>What an analyst asks of a sample. Whatever is null is chosen from the data.</summary>
internal sealed record TailQuestion(
    TailEstimator? Estimator = null,
    int? K = null,
    double? Threshold = null,
    ThresholdRule? Rule = null,
    int? Decluster = null
)
{
    public Resampling Resampling { get; init; } = new();
}

/// <summary>The first page of a tail analysis: a threshold, the fit above it, the other estimators beside it, and what speaks against it.</summary>
internal sealed class TailAnalysis
{
    public const int UsualRun = 5;
    private const int LeastComfortableK = 30;

    public TailAnalysis(PreparedSeries series, TailQuestion question)
    {
        Sample = Whole = series.ToSample();
        var estimator = question.Estimator ?? TailEstimator.GpdLikelihood;
        Choice = question.K is null && question.Threshold is null ? Choose(question) : null;
        var k = question.K ?? Choice?.K;
        Threshold = question.Threshold ?? (k >= 0 && k < Whole.Descending.Length ? Whole.Descending[k.Value] : null);

        if (Threshold is { } threshold)
        {
            Clusters = new(threshold, question.Decluster ?? UsualRun);
            var peaks = series.Readings.Select(reading => Clusters.Add(reading)).OfType<Cluster>().ToList();
            if (Clusters.Flush() is { } last)
            {
                peaks.Add(last);
            }

            // The threshold itself closes the sample of peaks, for the estimators that take ratios to it.
            if (question.Decluster is not null)
            {
                Sample = new([.. peaks.Select(peak => peak.Peak).OrderDescending(), threshold, threshold], Whole.Count);
            }
        }

        TailFit Apply(TailEstimator method, bool asked) =>
            Threshold is { } over && (question.Threshold is not null || question.Decluster is not null)
                ? method.FitAbove(Sample, over)
            : Choice is not null ? method.Fit(Sample, Choice)
            : method.Fit(Sample, asked ? k.GetValueOrDefault() : method.LargestK(k.GetValueOrDefault() + 1, Sample));
        Fit = Apply(estimator, asked: true);
        var others = TailEstimator.All.Where(other =>
            other != TailEstimator.GpdAdaptedLikelihood || Sample.Censored is not null
        );
        Comparison = question.Estimator is null
            ? [.. others.Select(other => other == estimator ? Fit : Apply(other, asked: false))]
            : [];

        // Without a maximum of the likelihood, the first page falls back on moments.
        if (
            Fit.Status == TailStatus.NoMaximum
            && Comparison.FirstOrDefault(other =>
                other.Method == TailEstimator.GpdWeightedMoments.Name && other.Law is not null
            )
                is { } moments
        )
        {
            Warnings.Add($"{Fit.Message} The levels are from {moments.Method}.");
            Fit = moments;
        }

        if (Threshold is not { } start)
        {
            return;
        }

        ShapeTest = TailTests.Shape(Sample, start);
        SmoothTest = TailTests.Smooth(Sample, Fit.Likelihood is null ? Gpd.Fit(Sample, start) : Fit);
        Warn(question);
    }

    /// <summary>All the values.</summary>
    public TailSample Whole { get; }

    /// <summary>The values that are fitted: all of them, or the peaks of their clusters.</summary>
    public TailSample Sample { get; }

    /// <summary>Null where k or the threshold was given.</summary>
    public ThresholdChoice? Choice { get; }

    public double? Threshold { get; }

    public TailFit Fit { get; }

    /// <summary>Every estimator at the same threshold; empty where one was asked for.</summary>
    public IReadOnlyList<TailFit> Comparison { get; }

    public Declusterer? Clusters { get; }

    public TestResult? ShapeTest { get; }

    public TestResult? SmoothTest { get; }

    public List<string> Warnings { get; } = [];

    /// <summary>The domain of attraction that a shape's interval points to; null without one.</summary>
    public static string? Domain(Estimate? shape) =>
        shape?.Lower is null ? null
        : shape.Value.Lower > 0 ? "frechet"
        : shape.Value.Upper < 0 ? "weibull"
        : "gumbel";

    /// <summary>The default rule is made for heavy tails. Where it fails, or the tail is not heavy, the test of fit decides.</summary>
    private ThresholdChoice Choose(TailQuestion question)
    {
        if (question.Rule is { } rule)
        {
            return rule.Choose(Whole, question.Resampling);
        }

        var usual = ThresholdRule.MBootstrap.Choose(Whole, question.Resampling);
        if (
            usual.K is { } k
            && (
                question.Estimator is LogEstimator
                || (k >= LeastComfortableK && Domain(TailEstimator.Moment.Fit(Whole, k).Shape) == "frechet")
            )
        )
        {
            return usual;
        }

        var tested = ThresholdRule.GoodnessOfFit.Choose(Whole);
        if (tested.K is not null)
        {
            return tested with { Reason = $"{tested.Reason}, and the default rule needs a clearly heavy tail" };
        }

        var root = (int)Math.Min(2 * Math.Sqrt(Whole.Count), Whole.Count / 2);
        return root < Gpd.LeastExcesses
            ? tested
            : new("root-n", TailStatus.Ok, root, "no rule found a threshold, so k is about twice the root of n");
    }

    private void Warn(TailQuestion question)
    {
        if (Fit.Law is null)
        {
            return;
        }

        if (Fit.Message is { } caution)
        {
            Warnings.Add($"{Fit.Method}: {caution}");
        }

        if (Fit.K < LeastComfortableK)
        {
            Warnings.Add($"Only {Fit.K} values lie beyond the threshold, so the intervals are rough.");
        }

        if (SmoothTest?.PValue < 0.05)
        {
            Warnings.Add(
                "The smooth test rejects a generalized Pareto law at this threshold. Try a higher one, or --k-rule goodness-of-fit."
            );
        }

        if (Fit.Shape?.Value >= 1)
        {
            Warnings.Add("With a shape of 1 or more the tail has no mean, and so no expected shortfall.");
        }

        if (
            question.Estimator is LogEstimator { IsPareto: true }
            && TailEstimator.Moment.Fit(Sample, Fit.K).Shape?.Upper < Fit.Shape?.Lower
        )
        {
            Warnings.Add(
                $"{Fit.Method} needs a heavy tail, and the moment estimator finds a lighter one. Try --method gpd-ml."
            );
        }

        if (question.Decluster is null && Clusters?.IntervalsIndex < 0.7 && Fit.K >= LeastComfortableK)
        {
            Warnings.Add(
                $"Extremes come in clusters, or the series drifts, so the intervals and p-values are too sure. Try --decluster {UsualRun}, or --preset sensor for a drift."
            );
        }

        if (Sample.Descending.Take(Fit.K).Distinct().Take(100).Count() < Math.Min(100, Fit.K / 4))
        {
            Warnings.Add(
                "Many of the largest values are tied, which no continuous law fits. If the sensor saturates, give --saturation."
            );
        }
    }
}
