using System.Text.Json;
using StreamEvt.Analysis;
using StreamEvt.Cli.Reports;
using StreamEvt.Estimators;

namespace StreamEvt.Cli;

/// <summary>The adaptive Pareto curve of a series.</summary>
internal sealed class MovingTailResult(
    MovingTailAnalysis analysis,
    IReadOnlyList<Risk> risks,
    AdaptiveParetoOptions options,
    FitAdvice advice
) : FitResult(analysis, risks)
{
    protected override string Finding
    {
        get
        {
            var shapes = Points.Select(point => point.Shape?.Value).ToList();
            return $"The tail index moves between {Show.Fixed(shapes.Min())} and {Show.Fixed(shapes.Max())}, "
                + $"and ends at {Show.Fixed(shapes[^1])}. The levels at the end are {LevelsInWords(Points[^1].Level)}.";
        }
    }

    protected override IEnumerable<Chart> Charts
    {
        get
        {
            double[] times = [.. Points.Select(point => At((int)point.Index - 1))];
            Curve Level(double risk, RiskLabel label) =>
                Curve.Banded($"{label.Name} level", times, [.. Points.Select(point => point.Level(risk))]);
            Curve[] levels = [Values(), .. NamedRisks.Select(named => Level(named.Risk, named.Label))];
            var shape = Curve.Banded("shape", times, [.. Points.Select(point => point.Shape)]);
            var bandwidth = Curve.Line("bandwidth", times, Points.Select(point => point.Bandwidth));
            return
            [
                Along("Values and moving levels, with their 95% intervals", Series.Description, levels) with
                {
                    IsWide = true,
                },
                Along("Tail index, with its 95% interval", "shape", shape),
                Along("Bandwidth", "readings", bandwidth),
            ];
        }
    }

    private IReadOnlyList<MovingTailPoint> Points => analysis.Points;

    protected override string WordFailure(TailStatus status, string cause) => base.WordFailure(status, AsClause(cause));

    protected override void WriteFields(Utf8JsonWriter json)
    {
        json.Name("status", analysis.Status);
        json.Name("variant", options.Variant);
        json.Name("kernel", options.Kernel);
        json.Objects("curve", Points, point =>
        {
            json.WriteNumber("index", point.Index);
            json.Time("time", point.Time);
            json.Name("status", point.Status);
            json.Number("bandwidth", point.Bandwidth);
            json.Number("threshold", point.Threshold);
            json.WriteNumber("excesses", point.Excesses);
            json.Object("parameters", () => json.Estimate("shape", point.Shape));
            json.Objects("levels", Risks, risk => WriteLevel(json, risk, point.Level(risk)));
        });
    }

    protected override void WriteBody(TextWriter output)
    {
        var bandwidth = options.Bandwidth?.ToString() ?? Names.Of(options.Rule);
        var settings = $"variant={Names.Of(options.Variant)} kernel={Names.Of(options.Kernel)} bandwidth={bandwidth}";
        output.WriteLine($"{analysis.Method}, {settings}\n");

        var levels = NamedRisks.Select(named => Unit.Label($"level {named.Label.Cell}"));
        var table = new Table([
            "<at",
            "bandwidth",
            "threshold",
            "excesses",
            "shape",
            "95% interval",
            .. levels,
            "<status",
        ]);
        foreach (var point in Points)
        {
            table.Add([
                Show.When(point.Time, point.Index),
                Show.Fixed(point.Bandwidth, 0),
                Show.Number(point.Threshold, 4),
                Show.Count(point.Excesses),
                Show.Fixed(point.Shape?.Value, 3),
                Interval(point.Shape, 3),
                .. Risks.Select(risk => Show.Number(point.Level(risk)?.Value, 5)),
                Names.Of(point.Status),
            ]);
        }

        table.WriteTo(output);
        if (analysis.Status == TailStatus.LightTail)
        {
            output.WriteLine(
                "\nThe tail is light, so a Pareto law overstates the rare levels."
                    + advice.For(WarningKind.LightTail)
                    + advice.ForDrift()
            );
        }
    }
}
