using System.Text.Json;
using StreamEvt.Analysis;
using StreamEvt.Cli.Reports;
using StreamEvt.Windows;

namespace StreamEvt.Cli;

/// <summary>A fit that gives one law for the whole sample, with its levels and the chances of given values.</summary>
internal abstract class LevelsResult(PreparedSeries series, IReadOnlyList<Risk> risks, double[] values)
    : FitResult(series, risks)
{
    public abstract IEnumerable<Plot> Plots { get; }

    public abstract IEnumerable<string> Warnings { get; }

    protected override string Finding
    {
        get
        {
            var levels = Risks
                .Select(risk => (Risk: risk, Level: Signed(LevelAt(risk).Profile ?? LevelAt(risk).Level)))
                .Select(one =>
                    $"{Show.Number(one.Level?.Value, 4)} ({Show.Interval(one.Level?.Lower, one.Level?.Upper, 4)}) once in {OnceIn(one.Risk)}"
                );
            var kind = TailAnalysis.Domain(Shape) switch
            {
                "frechet" => "heavy",
                "weibull" => "bounded",
                _ => "close to exponential",
            };
            var shape = Shape is { } known
                ? $", with a shape of {Show.Fixed(known.Value)} (95% interval {Show.Interval(known.Lower, known.Upper, 2)})"
                : "";
            return $"The {Names.Of(Series.Tail)} tail is {kind}{shape}. Expect to pass {string.Join(", and ", levels)}.{(Warnings.Any() ? " Mind the warnings at the end." : "")}";
        }
    }

    /// <summary>The plots are of the prepared values, which for the lower tail are negated.</summary>
    protected override IEnumerable<Chart> Charts =>
        Plots
            .OrderBy(plot => plot.Name != "return_level")
            .Select(plot => new Chart(
                plot with
                {
                    Title =
                        $"{plot.Title}{(Series.Tail == Tail.Lower ? ", of the negated values" : "")}{(plot.Mark is null ? "" : " (dashed: the chosen threshold)")}",
                }
            ));

    protected abstract TailSample Sample { get; }

    protected abstract Estimate? Shape { get; }

    protected abstract Estimate? Endpoint { get; }

    protected abstract (Estimate? Level, Estimate? Profile, double? Shortfall) LevelAt(double risk);

    protected abstract Estimate? Probability(double value);

    protected void WriteLevels(Utf8JsonWriter json)
    {
        json.Objects("levels", Risks, risk =>
        {
            var (level, profile, shortfall) = LevelAt(risk);
            WriteLevel(json, Series.Tail, risk, Signed(level));
            json.Number("profile_lower", Signed(profile)?.Lower);
            json.Number("profile_upper", Signed(profile)?.Upper);
            json.Number("expected_shortfall", Series.Sign * shortfall);
            if (Level.IsFar(risk, Sample.Count))
            {
                json.WriteBoolean("extrapolated", true);
            }
        });
        json.Objects("probabilities", values, value =>
        {
            json.Number("value", value);
            json.Estimate("probability", Probability(Series.Sign * value));
        });
        json.Estimate("endpoint", Signed(Endpoint));
        json.WriteString("domain", TailAnalysis.Domain(Shape));
        SampleSummary.WriteJson(json, SampleSummary.Of(Sample, Series.Sign), Warnings, Plots);
    }

    protected void WriteLevels(TextWriter output)
    {
        var table = new Table(
            "risk",
            "once in",
            "level",
            "95% interval",
            "profile interval",
            "expected shortfall",
            "<"
        );
        foreach (var risk in Risks)
        {
            var (level, profile, shortfall) = LevelAt(risk);
            var remark =
                level?.Lower is null ? "below the threshold: the sample's own quantile"
                : Level.IsFar(risk, Sample.Count) ? "far extrapolation"
                : "";
            table.Add(
                Show.Number(risk, 3),
                OnceIn(risk),
                Show.Number(Signed(level)?.Value, 5),
                Show.Interval(Signed(level)?.Lower, Signed(level)?.Upper, 4),
                Show.Interval(Signed(profile)?.Lower, Signed(profile)?.Upper, 4),
                Show.Number(Series.Sign * shortfall, 5),
                remark
            );
        }

        output.WriteLine();
        table.WriteTo(output);
        foreach (var (value, chance) in values.Select(value => (value, Probability(Series.Sign * value))))
        {
            output.WriteLine(
                $"  The chance of passing {Show.Number(value)} is {Show.Number(chance?.Value, 3)} ({Show.Interval(chance?.Lower, chance?.Upper, 2)})."
            );
        }

        foreach (var (i, warning) in Warnings.Index())
        {
            output.WriteLine($"{(i == 0 ? "\n" : "")}Warning: {warning}");
        }
    }
}
