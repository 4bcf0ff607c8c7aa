using System.Text.Json;
using StreamEvt.Analysis;

namespace StreamEvt.Cli;

/// <summary>The tail of a steady series, by one estimator or beyond a given threshold.</summary>
internal sealed class TailResult(
    TailAnalysis analysis,
    IReadOnlyList<Risk> risks,
    double[] askedValues,
    bool countsEvents,
    FitAdvice advice
) : LevelsResult(analysis, risks, askedValues, advice)
{
    private readonly TailWords words = new(analysis);

    protected override string AdviceOn(WarningKind kind) =>
        kind == WarningKind.Clustered ? Advice.ForClusters(analysis.ExtremalIndex.Run) : base.AdviceOn(kind);

    protected override void WriteFields(Utf8JsonWriter json)
    {
        words.WriteFields(json, analysis, analysis.Fit.LogLikelihood);
        WriteClosingFields(json);
    }

    protected override void WriteBody(TextWriter output)
    {
        if (countsEvents)
        {
            WriteAnswer(output, EventResult.MeaningOfEvents, EventResult.MeanPeak);
            output.WriteLine(
                $"\n{analysis.Method} takes the series to be steady. The default method allows for a trend."
            );
        }

        WriteSummary(output);
        words.WriteThreshold(output);
        words.WriteComparison(output, showsAll: true);
        WriteDomain(output);
        words.WriteTests(output);
        WriteFit(output, analysis.Fit.LogLikelihood, ("shape", analysis.Shape), ("scale", analysis.Scale));
        if (!countsEvents)
        {
            WriteLevels(output);
            WriteChances(output);
        }

        WriteWarnings(output);
    }
}
