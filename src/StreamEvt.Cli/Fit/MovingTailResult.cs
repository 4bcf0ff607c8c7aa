using System.Text.Json;
using StreamEvt.Analysis;
using StreamEvt.Cli.Reports;
using StreamEvt.Estimators;

namespace StreamEvt.Cli;

/// <summary>The adaptive Pareto curve of a series.</summary>
internal sealed class MovingTailResult(
    PreparedSeries series,
    IReadOnlyList<Risk> risks,
    AdaptiveParetoOptions options,
    int grid
) : FitResult(series, risks)
{
    public IReadOnlyList<LocalTail> Curve { get; } = AdaptivePareto.Fit(series.Readings, options, grid);

    public override string? Failure =>
        Curve.Any(tail => tail.Shape is not null) ? null
        : Status == TailStatus.NotPositive ? "not-positive: the model needs positive values."
        : $"{Names.Of(Status)}: no bandwidth holds enough distinct values above a threshold.";

    protected override string Finding =>
        $"The tail index moves between {Show.Fixed(Curve.Min(tail => tail.Shape?.Value))} and {Show.Fixed(Curve.Max(tail => tail.Shape?.Value))}, and ends at {Show.Fixed(Curve[^1].Shape?.Value)}. "
        + $"The levels at the end are {string.Join(" and ", Risks.Select(risk => $"{Show.Number(Signed(Curve[^1].Level(risk))?.Value, 4)} ({Show.OneIn(risk)})"))}.";

    protected override IEnumerable<Chart> Charts
    {
        get
        {
            double[] times = [.. Curve.Select(tail => At((int)tail.Index - 1))];
            double[] Each(Func<LocalTail, double?> figure) => [.. Curve.Select(tail => figure(tail) ?? double.NaN)];
            Curve Banded(string name, Func<LocalTail, Estimate?> of) =>
                new(
                    name,
                    times,
                    Each(tail => of(tail)?.Value),
                    Each(tail => of(tail)?.Lower),
                    Each(tail => of(tail)?.Upper),
                    CurveStyle.Line
                );
            yield return Along(
                "Values and moving levels, with their 95% intervals",
                Series.Description,
                true,
                [
                    Values(),
                    .. Risks.Select(risk => Banded($"{Show.OneIn(risk)} level", tail => Signed(tail.Level(risk)))),
                ]
            );
            yield return Along(
                "Tail index, with its 95% interval",
                "shape",
                false,
                Banded("shape", tail => tail.Shape)
            );
            yield return Along(
                "Bandwidth",
                "readings",
                false,
                new Curve("bandwidth", times, Each(tail => tail.Bandwidth), Style: CurveStyle.Line)
            );
        }
    }

    protected override string Method => "adaptive-pareto";

    private TailStatus Status =>
        Curve.Count == 0
            ? TailStatus.TooFewExcesses
            : Curve.CountBy(tail => tail.Status).MaxBy(count => count.Value).Key;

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
        var table = new Table([
            "<at",
            "bandwidth",
            "threshold",
            "excesses",
            "shape",
            "95% interval",
            .. Risks.Select(risk => $"level {Show.Number(risk, 3)}"),
            "<status",
        ]);
        foreach (var tail in Curve)
        {
            table.Add([
                Show.When(tail.Time, tail.Index),
                Show.Fixed(tail.Bandwidth, 0),
                Show.Number(Series.Sign * tail.Threshold, 4),
                Show.Count(tail.Excesses),
                Show.Fixed(tail.Shape?.Value, 3),
                Show.Interval(tail.Shape?.Lower, tail.Shape?.Upper, 3),
                .. Risks.Select(risk => Show.Number(Signed(tail.Level(risk))?.Value, 5)),
                Names.Of(tail.Status),
            ]);
        }

        table.WriteTo(output);
        if (Status == TailStatus.LightTail)
        {
            output.WriteLine(
                "\nThe tail is light, so a Pareto law overstates the rare levels. Try --method gpd-ml, or --preset sensor."
            );
        }
    }
}
