using System.Text.Json;
using StreamEvt.Analysis;
using StreamEvt.Cli.Reports;

namespace StreamEvt.Cli;

/// <summary>What <c>fit</c> found for one series, and the parts that every method writes alike.</summary>
internal abstract class FitResult(PreparedSeries series, IReadOnlyList<Risk> risks)
{
    public PreparedSeries Series => series;

    /// <summary>Why there is no result, or null.</summary>
    public abstract string? Failure { get; }

    /// <summary>The result in a sentence or two.</summary>
    public string Answer => Failure ?? Finding;

    protected abstract string Finding { get; }

    protected abstract IEnumerable<Chart> Charts { get; }

    protected abstract string Method { get; }

    protected IEnumerable<double> Risks =>
        risks.Select(risk => risk.PerReading(series.Interval)).Where(double.IsFinite);

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteString("method", Method);
        json.WriteString("key", series.Key);
        json.Name("tail", series.Tail);
        json.WriteNumber("n", series.Readings.Count);
        json.WriteNumber("missing", series.Missing);
        json.WriteNumber("rejected", series.Rejected);
        WriteFields(json);
    }

    public void WriteText(TextWriter output)
    {
        var lost =
            series.Missing + series.Rejected > 0
                ? $" ({Show.Count(series.Missing)} missing, {Show.Count(series.Rejected)} rejected)"
                : "";
        output.WriteLine(
            $"{Show.Text(series.Key)}: {Show.Count(series.Readings.Count)} {series.Description}{lost}, {Names.Of(series.Tail)} tail"
        );
        if (Failure is null)
        {
            WriteBody(output);
        }
        else
        {
            output.WriteLine($"{Method}: {Failure}");
        }

        output.WriteLine();
    }

    public Section ToSection(bool answers)
    {
        using var page = new SectionWriter(new(series.Key));
        if (answers)
        {
            page.WriteLine(Answer);
        }

        foreach (var chart in Charts)
        {
            page.Section.Add(chart);
        }

        WriteText(page);
        return page.Section;
    }

    protected static void WriteParameters(TextWriter output, params (string Name, Estimate? Estimate)[] parameters)
    {
        var table = new Table("<parameter", "estimate", "se", "95% interval");
        foreach (var (name, estimate) in parameters)
        {
            if (estimate is { } known)
            {
                table.Add(
                    name,
                    Show.Number(known.Value, 5),
                    Show.Number(known.StandardError, 3),
                    Show.Interval(known.Lower, known.Upper, 4)
                );
            }
        }

        output.WriteLine();
        table.WriteTo(output);
    }

    protected static void WriteLevel(Utf8JsonWriter json, Tail tail, double risk, Estimate? level)
    {
        json.Name("tail", tail);
        json.Number("risk", risk);
        json.Number("level", level?.Value);
        json.Number("se", level?.StandardError);
        json.Number("lower", level?.Lower);
        json.Number("upper", level?.Upper);
    }

    /// <summary>A prepared value in the user's terms.</summary>
    protected Estimate? Signed(Estimate? estimate) => estimate?.Affine(0, series.Sign);

    /// <summary>A chart along the series, from values at its readings.</summary>
    protected Chart Along(string title, string label, bool wide, params Curve[] curves) =>
        new(
            new("", title, double.IsNaN(series.Interval) ? "reading" : "time (UTC)", label, curves),
            wide,
            IsTimed: !double.IsNaN(series.Interval)
        );

    /// <summary>The abscissa of a reading, numbered from 0, on such a chart.</summary>
    protected double At(int reading) =>
        double.IsNaN(series.Interval) ? reading + 1 : series.Readings[reading].Time?.ToUnixTimeMilliseconds() ?? 0;

    /// <summary>The series, thinned to the highest and lowest of each stretch.</summary>
    protected Curve Values()
    {
        int[] kept =
        [
            .. Enumerable
                .Range(0, series.Readings.Count)
                .Chunk(1 + series.Readings.Count / 2500)
                .SelectMany(stretch =>
                    new[] { stretch.MinBy(i => series.Readings[i].Value), stretch.MaxBy(i => series.Readings[i].Value) }
                        .Distinct()
                        .Order()
                ),
        ];
        return new(
            "values",
            [.. kept.Select(At)],
            [.. kept.Select(i => series.Sign * series.Readings[i].Value)],
            Style: CurveStyle.Trace
        );
    }

    protected string OnceIn(double risk) =>
        Clock.ToDuration(series.Interval / risk) is { } period
            ? Show.Duration(period)
            : $"{Show.Number(1 / risk, 3)} values";

    protected abstract void WriteFields(Utf8JsonWriter json);

    protected abstract void WriteBody(TextWriter output);
}
