using System.Text.Json;
using StreamEvt.Analysis;
using StreamEvt.Estimators;

namespace StreamEvt.Cli;

/// <summary>The adaptive Pareto curve of a series.</summary>
internal sealed class MovingTailResult(PreparedSeries series, IReadOnlyList<Risk> risks, AdaptiveParetoOptions options, int grid) : FitResult(series, risks)
{
    public IReadOnlyList<LocalTail> Curve { get; } = AdaptivePareto.Fit(series.Readings, options, grid);

    public override string? Failure => Curve.Any(tail => tail.Shape is not null) ? null
        : Status == TailStatus.NotPositive ? "not-positive: the model needs positive values."
        : $"{Names.Of(Status)}: no bandwidth holds enough distinct values above a threshold.";

    protected override string Method => "adaptive-pareto";

    private TailStatus Status => Curve.Count == 0 ? TailStatus.TooFewExcesses : Curve.CountBy(tail => tail.Status).MaxBy(count => count.Value).Key;

    protected override void WriteFields(Utf8JsonWriter json)
    {
        json.Name("status", Status);
        json.Name("variant", options.Variant);
        json.Name("kernel", options.Kernel);
        json.Objects("curve", Curve, tail =>
        {
            json.WriteNumber("index", tail.Index);
            json.Time("time", tail.Time);
            json.Name("status", tail.Status);
            json.Number("bandwidth", tail.Bandwidth);
            json.Number("threshold", Series.Sign * tail.Threshold);
            json.WriteNumber("excesses", tail.Excesses);
            json.Object("parameters", () => json.Estimate("shape", tail.Shape));
            json.Objects("levels", Risks, risk => WriteLevel(json, Series.Tail, risk, Signed(tail.Level(risk))));
        });
    }

    protected override void WriteBody(TextWriter output)
    {
        output.WriteLine($"adaptive-pareto, {options.Settings}\n");
        var table = new Table(["<at", "bandwidth", "threshold", "excesses", "shape", "95% interval", .. Risks.Select(risk => $"level {Show.Number(risk, 3)}"), "<status"]);
        foreach (var tail in Curve)
        {
            table.Add([
                Show.When(tail.Time, tail.Index), Show.Fixed(tail.Bandwidth, 0), Show.Number(Series.Sign * tail.Threshold, 4), Show.Count(tail.Excesses),
                Show.Fixed(tail.Shape?.Value, 3), Show.Interval(tail.Shape?.Lower, tail.Shape?.Upper, 3),
                .. Risks.Select(risk => Show.Number(Signed(tail.Level(risk))?.Value, 5)), Names.Of(tail.Status)]);
        }

        table.WriteTo(output);
        if (Status == TailStatus.LightTail) output.WriteLine("\nThe tail is light, so a Pareto law overstates the rare levels. Try --method gpd-ml, or --preset sensor.");
    }
}
