using System.Text.Json;
using StreamEvt.Analysis;
using StreamEvt.Diagnostics;
using StreamEvt.Estimators;

namespace StreamEvt.Cli;

/// <summary>The tail of a series above a threshold: the analyst's first page, or one method's part of it.</summary>
internal sealed class TailResult(
    TailAnalysis analysis,
    IReadOnlyList<Risk> risks,
    double[] askedValues,
    bool isDeclustered
) : LevelsResult(analysis, risks, askedValues)
{
    private const double TestLevel = 0.05;

    private IEnumerable<(string Name, string Hypothesis, TestResult Result)> Tests
    {
        get
        {
            if (analysis.ShapeTest is { } shape)
            {
                yield return ("shape", "the shape is 0", shape);
            }

            if (analysis.SmoothTest is { } smooth)
            {
                yield return ("smooth", "the excesses are generalized Pareto", smooth);
            }
        }
    }

    protected override string Advice(WarningKind kind) =>
        kind switch
        {
            WarningKind.PoorFit => " Try a higher one, or --k-rule goodness-of-fit.",
            WarningKind.LightTail => " Try --method gpd-ml.",
            WarningKind.Clustered => $" Try --decluster {analysis.ExtremalIndex.Run}, or --preset sensor for a drift.",
            WarningKind.Ties => " If the sensor saturates, give --saturation.",
            _ => "",
        };

    protected override void WriteFields(Utf8JsonWriter json)
    {
        WriteFitFields(json, analysis.Fit);
        json.WriteString("k_rule", analysis.Choice?.Rule);
        json.WriteString("k_reason", analysis.Choice?.Reason);
        json.Objects("tests", Tests, test =>
        {
            json.WriteString("name", test.Name);
            json.Number("statistic", test.Result.Statistic);
            json.Number("p_value", test.Result.PValue);
        });
        json.Object("extremal_index", () =>
        {
            json.Number("intervals", analysis.ExtremalIndex.ByIntervals);
            json.Number("runs", analysis.ExtremalIndex.ByRuns);
            json.WriteNumber("run", analysis.ExtremalIndex.Run);
        });
        json.Objects("estimators", analysis.Comparison, fit =>
        {
            json.WriteString("method", fit.Method);
            WriteFitFields(json, fit);
        });
        WriteClosingFields(json);
    }

    protected override void WriteBody(TextWriter output)
    {
        WriteSummary(output);
        WriteThreshold(output);
        if (analysis.Comparison.Count > 0)
        {
            WriteComparison(output);
        }

        WriteDomain(output);
        WriteTests(output);
        WriteFit(output, analysis.Fit.LogLikelihood, ("shape", analysis.Shape), ("scale", analysis.Scale));
    }

    private void WriteFitFields(Utf8JsonWriter json, TailFit fit)
    {
        json.Name("status", fit.Status);
        json.WriteString("message", fit.Message);
        json.WriteNumber("k", fit.K);
        json.Number("threshold", Series.Tail == Tail.Lower ? -fit.Threshold : fit.Threshold);
        json.Number("loglik", fit.LogLikelihood);
        json.Object("parameters", () =>
        {
            json.Estimate("shape", fit.Shape);
            json.Estimate("scale", fit.Scale);
        });
    }

    private void WriteThreshold(TextWriter output)
    {
        var fitted = $"{Show.Count(analysis.Fit.K)} {(isDeclustered ? "cluster peaks" : "values")}";
        output.WriteLine($"\nThreshold {Show.Number(analysis.Threshold)}, with k = {fitted} beyond it.");
        if (analysis.Choice is { } choice)
        {
            output.WriteLine($"Chosen by {choice.Rule}: {choice.Reason}.");
        }
    }

    private void WriteComparison(TextWriter output)
    {
        var table = new Table("<estimator", "shape", "se", "95% interval", "<");
        foreach (var fit in analysis.Comparison)
        {
            var needsHeavyTail = TailEstimator.All.Any(known => known.Name == fit.Method && known.NeedsHeavyTail);
            var isOutOfPlace = needsHeavyTail && analysis.Domain != TailDomain.Frechet;
            table.Add(
                fit.Method,
                Show.Fixed(fit.Shape?.Value, 3),
                Show.Fixed(fit.Shape?.StandardError, 3),
                Interval(fit.Shape, 3),
                fit.Message ?? (isOutOfPlace ? "It holds only for heavy tails." : "")
            );
        }

        output.WriteLine();
        table.WriteTo(output);
    }

    private void WriteTests(TextWriter output)
    {
        foreach (var (name, hypothesis, result) in Tests)
        {
            var shown = Show.PValue(result.PValue);
            var p = shown is ['<', .. var bound] ? $"p < {bound}" : $"p = {shown}";
            var verdict = result.PValue < TestLevel ? "rejected" : "not rejected";
            output.WriteLine($"The {name} test that {hypothesis}: {p}, {verdict}.");
        }

        var index = analysis.ExtremalIndex;
        output.WriteLine(
            $"Extremal index: {Show.Fixed(index.ByIntervals)} by intervals, "
                + $"{Show.Fixed(index.ByRuns)} by runs of {index.Run}; 1 means no clustering."
        );
    }
}
