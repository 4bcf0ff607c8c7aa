using System.Text.Json;
using StreamEvt.Analysis;
using StreamEvt.Cli.Reports;
using StreamEvt.Estimators;

namespace StreamEvt.Cli;

/// <summary>An autoregressive fit of a series' maxima, and its forecast of the next one.</summary>
internal sealed class ArResult(ArAnalysis analysis, IReadOnlyList<Risk> risks) : FitResult(analysis, risks)
{
    protected override string Finding =>
        $"The dependence between neighbouring maxima is α = {Show.Fixed(Fit.Alpha?.Value)} "
        + $"(95% interval {Interval(Fit.Alpha, 2)}). "
        + $"The levels of the next block are {LevelsInWords(risk => analysis.Level(risk))}.";

    protected override IEnumerable<Chart> Charts =>
        [Along("The maxima", "value", Values()) with { IsWide = true }, .. analysis.Plots.Select(Chart.Of), Forecast()];

    private ArFit Fit => analysis.Fit;

    /// <summary>A whole sample does not warm up, so that status goes unnamed.</summary>
    protected override string WordFailure(TailStatus status, string cause) =>
        status == TailStatus.WarmingUp ? AsClause(cause) : base.WordFailure(status, AsClause(cause));

    protected override void WriteFields(Utf8JsonWriter json)
    {
        json.Name("status", analysis.Status);
        json.WriteNull("k");
        json.WriteNull("threshold");
        json.WriteNull("loglik");
        json.WriteNumber("pairs", Fit.Pairs);
        json.Object("parameters", () =>
        {
            json.Estimate("location", analysis.Location);
            json.Estimate("scale", Fit.Scale);
            json.Estimate("shape", Fit.Shape);
            json.Estimate("alpha", Fit.Alpha);
        });
        json.Number("chi", Fit.Chi);
        json.Number("chi_bar", Fit.ChiBar?.Value);
        json.Objects("levels", Risks, risk => WriteLevel(json, risk, analysis.Level(risk)));
        json.Numbers("tests", []);
    }

    protected override void WriteBody(TextWriter output)
    {
        output.WriteLine($"{analysis.Method}, from {Show.Count(Fit.Pairs, "pair")} of true neighbours");
        WriteParameters(
            output,
            ("location", analysis.Location),
            ("scale", Fit.Scale),
            ("shape", Fit.Shape),
            ("alpha", Fit.Alpha),
            ("chi", new(0)),
            ("chi-bar", Fit.ChiBar)
        );
        var table = new Table(
            NamedRisks.FirstOrDefault().Label.Heading,
            Unit.Label("level of the next block"),
            "95% interval"
        );
        foreach (var (risk, label) in NamedRisks)
        {
            var level = analysis.Level(risk);
            table.Add(label.Cell, Show.Number(level?.Value), Interval(level));
        }

        output.WriteLine("\nA forecast from the last block. These are not the levels of the long run:\n");
        table.WriteTo(output);
        if (analysis.Status == TailStatus.AlphaOutOfRange)
        {
            output.WriteLine(
                "\nalpha-out-of-range: the model needs alpha between 0 and 1, "
                    + "and the forecast uses the nearest valid one."
            );
        }
    }

    private Chart Forecast()
    {
        var steps = Enumerable.Range(1, Curve.StepsAhead).ToList();
        var fan = Curve.Fan([.. steps], risk => steps.Select(step => analysis.Level(risk, step)?.Value));
        return new("Forecast of the next ten blocks", "blocks ahead", "value", fan);
    }
}
