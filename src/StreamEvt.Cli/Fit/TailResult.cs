using System.Text.Json;
using StreamEvt.Analysis;
using StreamEvt.Diagnostics;
using StreamEvt.Numerics;
using StreamEvt.Windows;

namespace StreamEvt.Cli;

/// <summary>The tail of a series above a threshold: the analyst's first page, or one method's part of it.</summary>
internal sealed class TailResult(
    PreparedSeries series,
    IReadOnlyList<Risk> risks,
    double[] values,
    TailQuestion question
) : LevelsResult(series, risks, values)
{
    private readonly TailAnalysis analysis = new(
        series,
        question with
        {
            Threshold = series.Sign * question.Threshold,
        }
    );

    public override string? Failure =>
        analysis.Fit.Law is null ? $"{Names.Of(analysis.Fit.Status)}: {analysis.Fit.Message}" : null;

    public override IEnumerable<Plot> Plots =>
        Sample.Descending.Length < 5 ? [] : DiagnosticPlots.Of(analysis.Sample, analysis.Fit);

    public override IEnumerable<string> Warnings => analysis.Warnings;

    protected override string Method => analysis.Fit.Method;

    protected override TailSample Sample => analysis.Whole;

    protected override Estimate? Shape => analysis.Fit.Shape;

    protected override Estimate? Endpoint => analysis.Fit.Endpoint;

    private IEnumerable<(string Name, string Hypothesis, TestResult Result)> Tests =>
        new[]
        {
            ("shape", "the shape is 0", analysis.ShapeTest),
            ("smooth", "the excesses are generalized Pareto", analysis.SmoothTest),
        }
            .Where(test => test.Item3 is not null)
            .Select(test => (test.Item1, test.Item2, test.Item3.GetValueOrDefault()));

    protected override (Estimate? Level, Estimate? Profile, double? Shortfall) LevelAt(double risk) =>
        Failure is null && risk >= analysis.Fit.Rate
            ? (new Estimate(Order.Quantile(Sample.Descending, risk)), null, null)
            : (analysis.Fit.Level(risk), analysis.Fit.ProfileLevel(risk), analysis.Fit.ExpectedShortfall(risk));

    protected override Estimate? Probability(double value) =>
        analysis.Fit.Probability(value)
        ?? (
            (double)Sample.CountAbove(value) / Sample.Count is var share
                ? Estimate.Normal(share, share * (1 - share) / Sample.Count)
                : null
        );

    protected override void WriteFields(Utf8JsonWriter json)
    {
        void WriteFit(Estimators.TailFit fit)
        {
            json.Name("status", fit.Status);
            json.WriteString("message", fit.Message);
            json.WriteNumber("k", fit.K);
            json.Number("threshold", Series.Sign * fit.Threshold);
            json.Number("loglik", fit.LogLikelihood);
            json.Object("parameters", () =>
            {
                json.Estimate("shape", fit.Shape);
                json.Estimate("scale", fit.Scale);
            });
        }

        WriteFit(analysis.Fit);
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
            json.Number("intervals", analysis.Clusters?.IntervalsIndex);
            json.Number("runs", analysis.Clusters?.RunsIndex);
            json.WriteNumber("run", question.Decluster ?? TailAnalysis.UsualRun);
        });
        json.Objects("estimators", analysis.Comparison, fit =>
        {
            json.WriteString("method", fit.Method);
            WriteFit(fit);
        });
        WriteLevels(json);
    }

    protected override void WriteBody(TextWriter output)
    {
        var fit = analysis.Fit;
        SampleSummary.WriteText(output, SampleSummary.Of(Sample, Series.Sign));
        output.WriteLine(
            $"\nThreshold {Show.Number(Series.Sign * fit.Threshold)}, with k = {Show.Count(fit.K)} {(question.Decluster is null ? "values" : "cluster peaks")} beyond it."
        );
        if (analysis.Choice is { } choice)
        {
            output.WriteLine($"Chosen by {choice.Rule}: {choice.Reason}.");
        }

        if (analysis.Comparison.Count > 0)
        {
            var table = new Table("<estimator", "shape", "se", "95% interval", "<");
            foreach (var other in analysis.Comparison)
            {
                table.Add(
                    other.Method,
                    Show.Fixed(other.Shape?.Value, 3),
                    Show.Fixed(other.Shape?.StandardError, 3),
                    Show.Interval(other.Shape?.Lower, other.Shape?.Upper, 3),
                    Remark(other) ?? ""
                );
            }

            output.WriteLine();
            table.WriteTo(output);
        }

        output.WriteLine($"\nDomain of attraction: {SampleSummary.DomainInWords(TailAnalysis.Domain(Shape))}.");
        foreach (var (name, hypothesis, result) in Tests)
        {
            output.WriteLine(
                $"The {name} test that {hypothesis}: p = {Show.PValue(result.PValue)}, {(result.PValue < 0.05 ? "rejected" : "not rejected")}.".Replace(
                    "= <",
                    "< ",
                    StringComparison.Ordinal
                )
            );
        }

        output.WriteLine(
            $"Extremal index: {Show.Fixed(analysis.Clusters?.IntervalsIndex)} by intervals, {Show.Fixed(analysis.Clusters?.RunsIndex)} by runs of {question.Decluster ?? TailAnalysis.UsualRun}; 1 means no clustering."
        );
        output.WriteLine(
            $"\nFit by {Method}{(fit.LogLikelihood is null ? "" : $", log-likelihood {Show.Fixed(fit.LogLikelihood)}")}:"
        );
        WriteParameters(output, ("shape", fit.Shape), ("scale", fit.Scale), ("endpoint", Signed(Endpoint)));
        WriteLevels(output);
    }

    private string? Remark(Estimators.TailFit other) =>
        other.Message
        ?? (
            other.Method is "hill" or "hill-reduced-bias" or "kernel" && TailAnalysis.Domain(Shape) != "frechet"
                ? "It holds only for heavy tails."
                : null
        );
}
