using System.Text.Json;
using StreamEvt.Analysis;
using StreamEvt.Diagnostics;
using StreamEvt.Estimators;

namespace StreamEvt.Cli;

/// <summary>The threshold, the estimators and the tests of a steady tail, as text and JSON.</summary>
internal sealed class TailWords(TailAnalysis analysis)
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

    /// <summary>The main fit may have a likelihood and parameters other than those of the steady tail.</summary>
    public void WriteFields(Utf8JsonWriter json, LawAnalysis main, double? logLikelihood)
    {
        WriteFitFields(json, analysis.Fit, logLikelihood, main.Shape, main.Scale);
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
            WriteFitFields(json, fit, fit.LogLikelihood, fit.Shape, fit.Scale);
        });
    }

    public void WriteThreshold(TextWriter output)
    {
        var fitted = $"{Show.Count(analysis.Fit.K)} {(analysis.Run is null ? "values" : "cluster peaks")}";
        output.WriteLine($"\nThreshold {Show.Number(analysis.Threshold)}, with k = {fitted} beyond it.");
        if (analysis.Choice is { } choice)
        {
            output.WriteLine($"Chosen by {choice.Rule}: {choice.Reason}.");
        }
    }

    /// <summary>The estimators side by side: all of them, or only those that apply.</summary>
    public void WriteComparison(TextWriter output, bool showsAll)
    {
        if (analysis.Comparison.Count == 0)
        {
            return;
        }

        var shown = analysis.Comparison.Where(fit => showsAll || Applies(fit)).ToList();
        var table = new Table("<estimator", "shape", "se", "95% interval", "<");
        foreach (var fit in shown)
        {
            table.Add(
                fit.Method,
                Show.Fixed(fit.Shape?.Value, 3),
                Show.Fixed(fit.Shape?.StandardError, 3),
                FitResult.Interval(fit.Shape, 3),
                fit.Message ?? (IsOutOfPlace(fit) ? "It holds only for heavy tails." : "")
            );
        }

        output.WriteLine();
        table.WriteTo(output);
        if (analysis.Comparison.Except(shown).Select(fit => fit.Method).ToList() is [_, ..] others)
        {
            var footnote = $"These do not apply here: {string.Join(", ", others)}.";
            Screen.Wrap(footnote, Screen.Width - 2).ForEach(line => output.WriteLine($"  {line}"));
        }
    }

    public void WriteTests(TextWriter output)
    {
        foreach (var (name, hypothesis, result) in Tests)
        {
            var verdict = result.PValue < TestLevel ? "rejected" : "not rejected";
            output.WriteLine($"The {name} test that {hypothesis}: {TermWords.PValue(result.PValue)}, {verdict}.");
        }

        var index = analysis.ExtremalIndex;
        output.WriteLine(
            $"Extremal index: {Show.Fixed(index.ByIntervals)} by intervals, "
                + $"{Show.Fixed(index.ByRuns)} by runs of {index.Run}; 1 means no clustering."
        );
    }

    private bool Applies(TailFit fit) =>
        fit == analysis.Fit || (fit is { Law: not null, Message: null } && !IsOutOfPlace(fit));

    private bool IsOutOfPlace(TailFit fit) =>
        analysis.Domain != TailDomain.Frechet
        && TailEstimator.All.Any(known => known.Name == fit.Method && known.NeedsHeavyTail);

    private void WriteFitFields(
        Utf8JsonWriter json,
        TailFit fit,
        double? logLikelihood,
        Estimate? shape,
        Estimate? scale
    )
    {
        json.Name("status", fit.Status);
        json.WriteString("message", fit.Message);
        json.WriteNumber("k", fit.K);
        json.Number("threshold", analysis.Series.Tail == Tail.Lower ? -fit.Threshold : fit.Threshold);
        json.Number("loglik", logLikelihood);
        json.Object("parameters", () =>
        {
            json.Estimate("shape", shape);
            json.Estimate("scale", scale);
        });
    }
}
