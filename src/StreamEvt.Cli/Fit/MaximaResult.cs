using System.Text.Json;
using StreamEvt.Analysis;

namespace StreamEvt.Cli;

/// <summary>The generalized extreme value law of a series' maxima.</summary>
internal sealed class MaximaResult(MaximaAnalysis analysis, IReadOnlyList<Risk> risks, double[] askedValues)
    : LevelsResult(analysis, risks, askedValues)
{
    protected override void WriteFields(Utf8JsonWriter json)
    {
        json.Name("status", analysis.Status);
        json.WriteString("message", analysis.Fit.Message);
        json.WriteNull("k");
        json.WriteNull("threshold");
        json.Number("loglik", analysis.Fit.LogLikelihood);
        json.Object("parameters", () =>
        {
            json.Estimate("location", analysis.Location);
            json.Estimate("scale", analysis.Scale);
            json.Estimate("shape", analysis.Shape);
        });
        json.Numbers("tests", []);
        WriteClosingFields(json);
    }

    protected override void WriteBody(TextWriter output)
    {
        WriteSummary(output);
        if (analysis.Shape is not null)
        {
            WriteDomain(output);
        }

        WriteFit(
            output,
            analysis.Fit.LogLikelihood,
            ("location", analysis.Location),
            ("scale", analysis.Scale),
            ("shape", analysis.Shape)
        );
    }
}
