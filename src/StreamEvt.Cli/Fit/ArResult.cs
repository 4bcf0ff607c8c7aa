using System.Text.Json;
using StreamEvt.Analysis;
using StreamEvt.Cli.Reports;
using StreamEvt.Estimators;

namespace StreamEvt.Cli;

/// <summary>An autoregressive fit of a series' maxima, and its forecast of the next one.</summary>
internal sealed class ArResult : FitResult
{
    public ArResult(PreparedSeries series, IReadOnlyList<Risk> risks, Model model)
        : base(series, risks)
    {
        Method = Names.Of(model);
        Fit = ArEstimator.FitAll(
            series.Readings.Select((maximum, i) => new PlacedValue(series.Places[i], maximum.Ticks, maximum.Value)),
            model == Model.GevAr
        );
    }

    public ArFit Fit { get; }

    public override string? Failure =>
        Fit.Scale is not null ? null
        : Fit.Status == TailStatus.WarmingUp
            ? $"a fit needs at least {ArEstimation.LeastMaxima} maxima, and there are {Fit.Count}."
        : $"{Names.Of(Fit.Status)}: the maxima are all equal, or their moments fit no law of this family.";

    protected override string Finding =>
        $"The dependence between neighbouring maxima is α = {Show.Fixed(Fit.Alpha?.Value)} (95% interval {Show.Interval(Fit.Alpha?.Lower, Fit.Alpha?.Upper, 2)}). "
        + $"The levels of the next block are {string.Join(" and ", Risks.Select(risk => $"{Show.Number(Signed(Fit.Level(risk))?.Value, 4)} ({Show.OneIn(risk)})"))}.";

    protected override IEnumerable<Chart> Charts
    {
        get
        {
            yield return Along("The maxima", "value", true, Values());
            var pairs = Enumerable
                .Range(0, Math.Max(0, Series.Places.Count - 1))
                .Where(i => Series.Places[i + 1] == Series.Places[i] + 1)
                .TakeLast(5000)
                .ToList();
            double[] Side(int step) => [.. pairs.Select(i => Series.Sign * Series.Readings[i + step].Value)];
            yield return new(
                new(
                    "",
                    "Each block against the one before",
                    "earlier block",
                    "later block",
                    [new("pairs", Side(0), Side(1))]
                )
            );
            double[] steps = [.. Enumerable.Range(1, 10).Select(step => (double)step)];
            double[] Level(double risk) =>
                [.. steps.Select(step => Signed(Fit.Level(risk, (long)step))?.Value ?? double.NaN)];
            yield return new(
                new(
                    "",
                    "Forecast of the next ten blocks",
                    "blocks ahead",
                    "value",
                    [
                        new("98% of forecasts", steps, [], Level(0.99), Level(0.01), CurveStyle.Band),
                        new("50%", steps, [], Level(0.75), Level(0.25), CurveStyle.Band),
                        new("median", steps, Level(0.5), Style: CurveStyle.Line),
                    ]
                )
            );
        }
    }

    protected override string Method { get; }

    protected override void WriteFields(Utf8JsonWriter json)
    {
        json.Name("status", Fit.Status);
        foreach (var name in new[] { "k", "threshold", "loglik" })
        {
            json.WriteNull(name);
        }

        json.WriteNumber("pairs", Fit.Pairs);
        json.Object("parameters", () =>
        {
            json.Estimate("location", Signed(Fit.Location));
            json.Estimate("scale", Fit.Scale);
            json.Estimate("shape", Fit.Shape);
            json.Estimate("alpha", Fit.Alpha);
        });
        json.Number("chi", Fit.Chi);
        json.Number("chi_bar", Fit.ChiBar?.Value);
        json.Objects("levels", Risks, risk => WriteLevel(json, Series.Tail, risk, Signed(Fit.Level(risk))));
        json.Numbers("tests", []);
    }

    protected override void WriteBody(TextWriter output)
    {
        output.WriteLine($"{Method}, from {Show.Count(Fit.Pairs, "pair")} of true neighbours");
        WriteParameters(
            output,
            ("location", Signed(Fit.Location)),
            ("scale", Fit.Scale),
            ("shape", Fit.Shape),
            ("alpha", Fit.Alpha),
            ("chi", new(0)),
            ("chi-bar", Fit.ChiBar)
        );
        var table = new Table("risk", "level of the next block", "95% interval");
        foreach (var risk in Risks)
        {
            var level = Signed(Fit.Level(risk));
            table.Add(Show.Number(risk, 3), Show.Number(level?.Value), Show.Interval(level?.Lower, level?.Upper));
        }

        output.WriteLine();
        table.WriteTo(output);
        if (Fit.Status == TailStatus.AlphaOutOfRange)
        {
            output.WriteLine(
                "\nalpha-out-of-range: the model needs alpha between 0 and 1, and the forecast uses the nearest valid one."
            );
        }
    }
}
