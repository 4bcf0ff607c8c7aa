using System.Text.Json;
using StreamEvt.Analysis;
using StreamEvt.Estimators;
using StreamEvt.Windows;

namespace StreamEvt.Cli;

/// <summary>The generalized extreme value law of a series' maxima.</summary>
internal sealed class MaximaResult : LevelsResult
{
    public static readonly string[] Methods = ["gev-ml", "gev-pwm", "gumbel-ml", "gumbel-pwm"];

    private readonly GevFit fit;

    public MaximaResult(PreparedSeries series, IReadOnlyList<Risk> risks, double[] values, string method)
        : base(series, risks, values)
    {
        Sample = series.ToSample();
        var gumbel = method.StartsWith("gumbel", StringComparison.Ordinal);
        fit = method.EndsWith("ml", StringComparison.Ordinal)
            ? Gev.Likelihood(Sample, gumbel)
            : Gev.WeightedMoments(Sample, gumbel);
    }

    public override string? Failure => fit.Law is null ? $"{Names.Of(fit.Status)}: {fit.Message}" : null;

    public override IEnumerable<Plot> Plots => DiagnosticPlots.Of(Sample, fit);

    public override IEnumerable<string> Warnings =>
        new[]
        {
            fit.Message,
            Sample.Count < 25 ? $"There are only {Sample.Count} maxima, so the intervals are rough." : null,
        }.OfType<string>();

    protected override string Method => fit.Method;

    protected override TailSample Sample { get; }

    protected override Estimate? Shape => fit.Shape;

    protected override Estimate? Endpoint => fit.Endpoint;

    protected override (Estimate? Level, Estimate? Profile, double? Shortfall) LevelAt(double risk) =>
        (fit.Level(risk), fit.ProfileLevel(risk), null);

    protected override Estimate? Probability(double value) => fit.Probability(value);

    protected override void WriteFields(Utf8JsonWriter json)
    {
        json.Name("status", fit.Status);
        json.WriteString("message", fit.Message);
        json.WriteNull("k");
        json.WriteNull("threshold");
        json.Number("loglik", fit.LogLikelihood);
        json.Object("parameters", () =>
        {
            json.Estimate("location", Signed(fit.Location));
            json.Estimate("scale", fit.Scale);
            json.Estimate("shape", fit.Shape);
        });
        json.Numbers("tests", []);
        WriteLevels(json);
    }

    protected override void WriteBody(TextWriter output)
    {
        SampleSummary.WriteText(output, SampleSummary.Of(Sample, Series.Sign));
        if (Shape is not null)
        {
            output.WriteLine($"\nDomain of attraction: {SampleSummary.DomainInWords(TailAnalysis.Domain(Shape))}.");
        }

        output.WriteLine(
            $"\nFit by {Method}{(fit.LogLikelihood is null ? "" : $", log-likelihood {Show.Fixed(fit.LogLikelihood)}")}:"
        );
        WriteParameters(
            output,
            ("location", Signed(fit.Location)),
            ("scale", fit.Scale),
            ("shape", fit.Shape),
            ("endpoint", Signed(Endpoint))
        );
        WriteLevels(output);
    }
}
