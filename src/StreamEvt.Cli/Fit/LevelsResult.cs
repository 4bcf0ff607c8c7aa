using System.Text.Json;
using StreamEvt.Analysis;
using StreamEvt.Cli.Reports;

namespace StreamEvt.Cli;

/// <summary>What the fits of a tail and of maxima both write: a summary, levels, chances, warnings and plots.</summary>
internal abstract class LevelsResult(
    LawAnalysis analysis,
    IReadOnlyList<Risk> risks,
    double[] askedValues,
    FitAdvice advice
) : FitResult(analysis, risks)
{
    private const double DaysPerYear = 365.25;

    protected override string Finding
    {
        get
        {
            var kind = analysis.Domain switch
            {
                TailDomain.Frechet => "heavy",
                TailDomain.Weibull => "bounded as far as this fit shows",
                _ => "close to exponential",
            };
            var shape = analysis.Shape is { } known
                ? $", with a shape of {Show.Fixed(known.Value)} (95% interval {Interval(known, 2)})"
                : "";
            var levels = string.Join(", and ", Levels.Select(InWords));
            var caution = Warnings.Any() ? " Mind the warnings below." : "";
            var when = TermWords.When(analysis) is { } stated ? $"As things stand {stated}, expect" : "Expect";
            return $"{when} to pass {levels}. The {Names.Of(Series.Tail)} tail is {kind}{shape}.{caution}";
        }
    }

    /// <summary>The return levels come first.</summary>
    protected override IEnumerable<Chart> Charts =>
        analysis.Plots.OrderBy(plot => plot.Name != "return_level").Select(Draw);

    protected FitAdvice Advice => advice;

    protected IReadOnlyList<ReturnLevel> Levels => field ??= [.. Risks.Select(analysis.Level)];

    private IEnumerable<string> Warnings =>
        advice
            .Doubts(analysis, Asked)
            .Concat(analysis.Warnings.Select(warning => warning.Message + AdviceOn(warning.Kind)));

    private (string Name, double? Value)[] Summary =>
        analysis.Summary is { } summary
            ?
            [
                ("min", summary.Quantile(0)),
                ("q1", summary.Quantile(0.25)),
                ("median", summary.Quantile(0.5)),
                ("mean", summary.Mean),
                ("q3", summary.Quantile(0.75)),
                ("q99", summary.Quantile(0.99)),
                ("max", summary.Quantile(1)),
                ("sd", summary.StandardDeviation),
            ]
            : [];

    /// <summary>The flags that answer a warning, as a further sentence.</summary>
    protected virtual string AdviceOn(WarningKind kind) => advice.For(kind);

    protected void WriteClosingFields(Utf8JsonWriter json)
    {
        json.Objects("levels", Levels, level =>
        {
            WriteLevel(json, level.Risk, level.Estimate);
            json.Number("return_period_years", analysis.ReturnPeriod(level.Risk)?.TotalDays / DaysPerYear);
            json.Number("profile_lower", level.Profile?.Lower);
            json.Number("profile_upper", level.Profile?.Upper);
            json.Number("expected_shortfall", level.ExpectedShortfall);
            if (level.IsExtrapolated)
            {
                json.WriteBoolean("extrapolated", true);
            }
        });
        json.Objects("probabilities", askedValues, value =>
        {
            json.Number("value", value);
            json.Estimate("probability", analysis.Probability(value));
        });
        TermWords.WriteFields(json, analysis);
        json.Estimate("endpoint", analysis.Endpoint);
        json.WriteString("domain", analysis.Domain is { } domain ? Names.Of(domain) : null);
        json.Object("summary", () => Array.ForEach(Summary, figure => json.Number(figure.Name, figure.Value)));
        json.Strings("warnings", Warnings);
        json.Object("plots", () =>
        {
            foreach (var plot in analysis.Plots)
            {
                json.Object(plot.Name, () => PlotJson.WriteFields(json, Chart.Of(plot)));
            }
        });
    }

    protected void WriteSummary(TextWriter output)
    {
        var table = new Table([.. Summary.Select(figure => figure.Name)]);
        table.Add([.. Summary.Select(figure => Show.Number(figure.Value, 5))]);
        output.WriteLine();
        table.WriteTo(output);
    }

    protected void WriteDomain(TextWriter output)
    {
        var domain = analysis.Domain switch
        {
            TailDomain.Frechet => "Fréchet: a heavy tail, which falls as a power",
            TailDomain.Weibull => "Weibull: over this threshold the tail looks bounded",
            TailDomain.Gumbel => "Gumbel: the shape cannot be told from 0, as for an exponential tail",
            _ => "not known",
        };
        output.WriteLine($"\nDomain of attraction: {domain}.");
    }

    protected void WriteFit(TextWriter output, double? logLikelihood, params (string, Estimate?)[] parameters)
    {
        var likelihood = logLikelihood is null ? "" : $", log-likelihood {Show.Fixed(logLikelihood)}";
        output.WriteLine($"\nFit by {analysis.Method}{likelihood}:");
        WriteParameters(output, [.. parameters, ("endpoint", analysis.Endpoint)]);
    }

    /// <summary>The levels as an answer: what they mean, and each with its best interval.</summary>
    protected void WriteAnswer(TextWriter output, string meaning, string? shortfall)
    {
        var when = TermWords.When(analysis) is { } stated ? $" as things stand {stated}" : "";
        output.WriteLine($"\nLevels{when}. {meaning}\n");
        var table = new Table("once in", "risk", Unit.Label("level"), "95% interval", shortfall ?? "", "<");
        foreach (var level in Levels)
        {
            var best = level.Profile ?? level.Estimate;
            table.Add(
                OnceIn(level.Risk),
                Show.Number(level.Risk, 3),
                Show.Number(best?.Value, Digits(best)),
                Interval(best, Digits(best)),
                shortfall is null ? "" : Show.Number(level.ExpectedShortfall, Digits(best)),
                Remark(level)
            );
        }

        table.WriteTo(output);
        WriteChances(output);
        if (analysis.Baseline is { } baseline)
        {
            output.WriteLine($"\nEach level is a rise added to the baseline of that time, {Unit.Amount(baseline, 5)}.");
        }
    }

    protected void WriteChances(TextWriter output)
    {
        foreach (var value in askedValues)
        {
            var chance = analysis.Probability(value);
            var inWords = $"{Show.Number(chance?.Value, 3)} ({Interval(chance, 2)})";
            var hasPeriod = analysis.AsOf is not null && chance?.Value > 0;
            var period = hasPeriod ? $", or once in {OnceIn(chance.GetValueOrDefault().Value)}" : "";
            output.WriteLine($"  The chance of passing {Unit.Amount(value)} is {inWords}{period}.");
        }
    }

    protected void WriteWarnings(TextWriter output)
    {
        foreach (var (i, warning) in Warnings.Index())
        {
            output.WriteLine($"{(i == 0 ? "\n" : "")}Warning: {warning}");
        }
    }

    /// <summary>Four digits, and more where those would not tell the ends of the interval apart.</summary>
    protected static int Digits(Estimate? level)
    {
        var widths = Math.Abs(level?.Value ?? 0) / (level?.Upper - level?.Lower);
        return widths is > 100 and < 1e9 ? 3 + (int)Math.Log10(widths.Value) : 4;
    }

    /// <summary>What a reader should know of a level.</summary>
    private string Remark(ReturnLevel level) =>
        level switch
        {
            { Estimate: null } => "separate events never come so often",
            { Estimate.Lower: null } when !IsBelowThreshold(level) => "the fit gives no interval",
            { Estimate.Lower: null } => "below the threshold: the sample's own quantile",
            { IsExtrapolated: true } => "far extrapolation",
            _ => "",
        };

    private bool IsBelowThreshold(ReturnLevel level) =>
        analysis is not MaximaAnalysis && level.ExpectedShortfall is null;

    protected void WriteLevels(TextWriter output)
    {
        var table = new Table(
            "risk",
            "once in",
            Unit.Label("level"),
            "95% interval",
            "profile interval",
            "expected shortfall",
            "<"
        );
        foreach (var level in Levels)
        {
            table.Add(
                Show.Number(level.Risk, 3),
                OnceIn(level.Risk),
                Show.Number(level.Estimate?.Value, 5),
                Interval(level.Estimate, 4),
                Interval(level.Profile, 4),
                Show.Number(level.ExpectedShortfall, 5),
                Remark(level)
            );
        }

        output.WriteLine();
        table.WriteTo(output);
    }

    /// <summary>A period that was asked for keeps its name, but for whole years.</summary>
    private string InWords(TimeSpan period)
    {
        bool IsNear(TimeSpan? other) => Math.Abs(other / period - 1 ?? 1) < 1e-6;
        return Asked.Select(risk => risk.Period).FirstOrDefault(asked => IsNear(asked?.Duration))?.ToString() switch
        {
            "1y" => "1 year",
            [.. var years, 'y'] => $"{years} years",
            { } name => name,
            null => IsNear(TimeSpan.FromDays(DaysPerYear)) ? "1 year" : Show.Duration(period),
        };
    }

    private string InWords(ReturnLevel level)
    {
        var best = level.Profile ?? level.Estimate;
        return $"{Unit.Amount(best?.Value, Digits(best))} ({Interval(best, Digits(best))}) once in {OnceIn(level.Risk)}";
    }

    protected string OnceIn(double risk) =>
        analysis.ReturnPeriod(risk) is { } period ? InWords(period) : $"{Show.Number(1 / risk, 3)} values";

    private Chart Draw(DiagnosticPlot plot)
    {
        var negated = Series.Tail == Tail.Lower ? ", of the negated values" : "";
        var legend = plot.Mark is null ? "" : " (dashed: the chosen threshold)";
        return Chart.Of(plot) with { Title = plot.Title + negated + legend };
    }
}
