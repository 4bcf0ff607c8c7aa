using System.Text.Json;
using StreamEvt.Analysis;
using StreamEvt.Cli.Reports;

namespace StreamEvt.Cli;

/// <summary>Words and draws the analysis of one series. It holds the parts that every method writes alike.</summary>
internal abstract class FitResult(SeriesAnalysis analysis, IReadOnlyList<Risk> risks)
{
    private const int StretchesDrawn = 2500;
    private const int MostNamedBlocks = 6;

    // The labels of the axes that are in the values' own unit.
    private static readonly string[] AxesOfValues =
    [
        "value",
        "level",
        "threshold",
        "mean excess",
        "scale − shape × threshold",
        "fitted quantile",
        "sample quantile",
        "earlier block",
        "later block",
    ];

    public string Key => Series.Key;

    /// <summary>The unit of the values, for the text and the charts.</summary>
    public ValueUnit Unit { get; set; }

    /// <summary>Why there is no result, or null.</summary>
    public string? Failure => analysis.Failure is { } cause ? WordFailure(analysis.Status, cause) : null;

    /// <summary>The result in a sentence or two.</summary>
    public string Answer => Failure ?? Finding;

    protected PreparedSeries Series => analysis.Series;

    protected IReadOnlyList<Risk> Asked => risks;

    /// <summary>The risks that were asked for, as chances per value.</summary>
    protected IEnumerable<double> Risks => risks.Select(analysis.Chance).OfType<double>();

    protected IEnumerable<(double Risk, RiskLabel Label)> NamedRisks =>
        Risks.Select(chance => (chance, new RiskLabel(risks.First(risk => analysis.Chance(risk) == chance), chance)));

    protected abstract string Finding { get; }

    protected abstract IEnumerable<Chart> Charts { get; }

    private bool IsTimed => Series.Interval is not null;

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteString("method", analysis.Method);
        json.WriteString("key", Series.Key);
        json.Name("tail", Series.Tail);
        json.WriteNumber("n", Series.Readings.Count);
        json.WriteNumber("missing", Series.Missing);
        json.WriteNumber("rejected", Series.Rejected);
        json.Strings("short_blocks", Series.ShortBlocks.Select(start => CsvCell.Of(start)));
        WriteFields(json);
    }

    public void WriteText(TextWriter output)
    {
        WriteHead(output);
        WriteRest(output);
    }

    public Section ToSection(bool answers)
    {
        using var page = new SectionWriter(new(Series.Key));
        if (answers)
        {
            page.WriteLine(Answer);
        }

        WriteHead(page);
        foreach (var chart in Charts)
        {
            page.Section.Add(chart with { XLabel = WithUnit(chart.XLabel), YLabel = WithUnit(chart.YLabel) });
        }

        WriteRest(page);
        return page.Section;
    }

    /// <summary>A date, with its time unless that is midnight.</summary>
    public static string Day(DateTimeOffset time) =>
        Show.When(time, 0).Replace(" 00:00:00", "", StringComparison.Ordinal);

    public static string Interval(Estimate? estimate, int digits = 6) =>
        Show.Interval(estimate?.Lower, estimate?.Upper, digits);

    protected static string AsClause(string sentence) => char.ToLowerInvariant(sentence[0]) + sentence[1..];

    protected static void WriteParameters(TextWriter output, params (string Name, Estimate? Estimate)[] parameters)
    {
        var table = new Table("<parameter", "estimate", "se", "95% interval");
        foreach (var (name, estimate) in parameters)
        {
            if (estimate is { } known)
            {
                table.Add(name, Show.Number(known.Value, 5), Show.Number(known.StandardError, 3), Interval(known, 4));
            }
        }

        output.WriteLine();
        table.WriteTo(output);
    }

    protected void WriteLevel(Utf8JsonWriter json, double risk, Estimate? level)
    {
        json.Name("tail", Series.Tail);
        json.Number("risk", risk);
        json.Number("level", level?.Value);
        json.Number("se", level?.StandardError);
        json.Number("lower", level?.Lower);
        json.Number("upper", level?.Upper);
    }

    /// <summary>Such as "12.3 (1 in 100) and 45.6 (1 in 1,000)".</summary>
    protected string LevelsInWords(Func<double, Estimate?> level) =>
        string.Join(
            " and ",
            NamedRisks.Select(named => $"{Unit.Amount(level(named.Risk)?.Value, 4)} ({named.Label.Rarity})")
        );

    protected Chart Along(string title, string label, params Curve[] curves) =>
        Chart.Along(IsTimed, title, label, curves);

    /// <summary>The abscissa of a reading, numbered from 0, on a chart along the series.</summary>
    protected double At(int reading) =>
        IsTimed ? Series.Readings[reading].Time?.ToUnixTimeMilliseconds() ?? 0 : reading + 1;

    /// <summary>The series, thinned to the highest and lowest of each stretch.</summary>
    protected Curve Values()
    {
        var count = Series.Readings.Count;
        double Value(int reading) => Series.Readings[reading].Value;
        IEnumerable<int> Extremes(int[] stretch) =>
            new[] { stretch.MinBy(Value), stretch.MaxBy(Value) }.Distinct().Order();
        var kept = Enumerable.Range(0, count).Chunk(1 + count / StretchesDrawn).SelectMany(Extremes).ToList();
        return new("values", CurveStyle.Trace, kept.ConvertAll(At), kept.ConvertAll(Value));
    }

    protected virtual string WordFailure(TailStatus status, string cause) => $"{Names.Of(status)}: {cause}";

    protected abstract void WriteFields(Utf8JsonWriter json);

    /// <summary>What comes before the charts of a page.</summary>
    protected virtual void WriteLead(TextWriter output) { }

    protected abstract void WriteBody(TextWriter output);

    private string WithUnit(string axis) =>
        AxesOfValues.Contains(axis) || axis == Series.Description ? Unit.Label(axis) : axis;

    private void WriteHead(TextWriter output)
    {
        var values = $"{Show.Count(Series.Readings.Count)} {Series.Description}";
        var lost =
            Series.Missing + Series.Rejected > 0
                ? $" ({Show.Count(Series.Missing)} missing, {Show.Count(Series.Rejected)} rejected)"
                : "";
        output.WriteLine($"{Show.Text(Series.Key)}: {values}{lost}, {Names.Of(Series.Tail)} tail");
        if (Series.ShortBlocks.Count > 0)
        {
            output.WriteLine(ShortBlocksInWords());
        }

        if (Failure is null)
        {
            WriteLead(output);
        }
    }

    private void WriteRest(TextWriter output)
    {
        if (Failure is null)
        {
            WriteBody(output);
        }
        else
        {
            output.WriteLine($"{analysis.Method}: {Failure}");
        }

        output.WriteLine();
    }

    private string ShortBlocksInWords()
    {
        var starts = Series.ShortBlocks;
        var named = string.Join(", ", starts.Take(MostNamedBlocks).Select(Day));
        var others = starts.Count > MostNamedBlocks ? $" and {Show.Count(starts.Count - MostNamedBlocks)} more" : "";
        return $"Left out for too little data: {Show.Count(starts.Count, "block")}, starting {named}{others}.";
    }
}
