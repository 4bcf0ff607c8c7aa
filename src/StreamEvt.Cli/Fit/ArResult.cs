using System.Text.Json;
using StreamEvt.Analysis;
using StreamEvt.Estimators;

namespace StreamEvt.Cli;

/// <summary>An autoregressive fit of a series' maxima, and its forecast of the next one.</summary>
internal sealed class ArResult : FitResult
{
    public ArResult(PreparedSeries series, IReadOnlyList<Risk> risks, Model model)
        : base(series, risks)
    {
        Method = Names.Of(model);
        Fit = ArEstimator.FitAll(series.Readings.Select((maximum, i) => new PlacedValue(series.Places[i], maximum.Ticks, maximum.Value)), model == Model.GevAr);
    }

    public ArFit Fit { get; }

    public override string? Failure => Fit.Scale is not null ? null
        : Fit.Status == TailStatus.WarmingUp ? $"a fit needs at least {ArEstimation.LeastMaxima} maxima, and there are {Fit.Count}."
        : $"{Names.Of(Fit.Status)}: the maxima are all equal, or their moments fit no law of this family.";

    protected override string Method { get; }

    protected override void WriteFields(Utf8JsonWriter json)
    {
        json.Name("status", Fit.Status);
        foreach (var name in new[] { "k", "threshold", "loglik" }) json.WriteNull(name);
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
        WriteParameters(output, ("location", Signed(Fit.Location)), ("scale", Fit.Scale), ("shape", Fit.Shape), ("alpha", Fit.Alpha), ("chi", new(0)), ("chi-bar", Fit.ChiBar));
        var table = new Table("risk", "level of the next block", "95% interval");
        foreach (var risk in Risks)
        {
            var level = Signed(Fit.Level(risk));
            table.Add(Show.Number(risk, 3), Show.Number(level?.Value), Show.Interval(level?.Lower, level?.Upper));
        }

        output.WriteLine();
        table.WriteTo(output);
        if (Fit.Status == TailStatus.AlphaOutOfRange) output.WriteLine("\nalpha-out-of-range: the model needs alpha between 0 and 1, and the forecast uses the nearest valid one.");
    }
}
