using System.Text.Json;
using StreamEvt.Analysis;

namespace StreamEvt.Cli;

/// <summary>The generalized extreme value law of a series' maxima.</summary>
internal sealed class MaximaResult(
    MaximaAnalysis analysis,
    IReadOnlyList<Risk> risks,
    double[] askedValues,
    FitAdvice advice
) : LevelsResult(analysis, risks, askedValues, advice)
{
    /// <summary>The remedies for a tail's warnings do not apply to maxima.</summary>
    protected override string AdviceOn(WarningKind kind) => "";

    protected override void WriteFields(Utf8JsonWriter json)
    {
        json.Name("status", analysis.Status);
        json.WriteString("message", analysis.Fit.Message);
        json.WriteNull("k");
        json.WriteNull("threshold");
        json.Number("loglik", analysis.LogLikelihood);
        json.Object("parameters", () =>
        {
            json.Estimate("location", analysis.Location);
            json.Estimate("scale", analysis.Scale);
            json.Estimate("shape", analysis.Shape);
        });
        json.Numbers("tests", []);
        WriteClosingFields(json);
    }

    protected override void WriteLead(TextWriter output)
    {
        WriteAnswer(output, "A risk is the chance that one block passes the level.", shortfall: null);
        output.WriteLine();
        TermWords.WriteFindings(output, analysis);
        WriteWarnings(output);
    }

    protected override void WriteBody(TextWriter output)
    {
        WriteFit(
            output,
            analysis.LogLikelihood,
            ("location", analysis.Location),
            ("scale", analysis.Scale),
            ("shape", analysis.Shape)
        );
        TermWords.WriteTests(output, analysis);
        if (analysis.Shape is not null)
        {
            WriteDomain(output);
        }

        WriteSummary(output);
    }
}
