using System.Text.Json;
using StreamEvt.Analysis;

namespace StreamEvt.Cli;

/// <summary>What a fit found of trends, seasons and covariates, as sentences, a table and JSON.</summary>
internal static class TermWords
{
    /// <summary>When the levels hold; null if that is not known, or makes no difference.</summary>
    public static string? When(LawAnalysis analysis) =>
        analysis.AsOf is { } date
            ? $"{(analysis.Series.Block is null or { Count: 1 } ? "on" : "in the block from")} {FitResult.Day(date)}"
        : Trends(analysis).Any(test => test.IsUsed) || analysis.Baseline is not null ? "at the end of the series"
        : null;

    public static void WriteFindings(TextWriter output, LawAnalysis analysis)
    {
        var used = Trends(analysis).Where(test => test.IsUsed).Select(TrendInWords).ToList();
        if (used.Count > 0)
        {
            output.WriteLine($"Trend: allowed for. Over the record, {string.Join("; ", used)}.");
        }
        else if (analysis is EventAnalysis { AllowsForUnsureTrend: true })
        {
            output.WriteLine(
                "Trend: none found in the extremes, so the levels are steady ones. The intervals leave room for a weak one."
            );
        }
        else if (Trends(analysis).Any())
        {
            output.WriteLine("Trend: none found, so the series is taken to be steady.");
        }

        var others = analysis.Terms.Where(test => test is { Kind: not TermKind.Trend, IsUsed: true }).ToList();
        if (others.Count > 0)
        {
            var names = string.Join(", ", others.Select(test => Show.Text(test.Name)).Distinct());
            output.WriteLine($"Also allowed for: {names}. The levels are for the mix of these that the record shows.");
        }

        if (analysis.Dispersion > 1)
        {
            var factor = Show.Fixed(Math.Sqrt(analysis.Dispersion), 1);
            output.WriteLine(
                $"Dependence: stretches of the record differ by more than chance, so errors are raised up to {factor} times."
            );
        }
    }

    public static void WriteTests(TextWriter output, LawAnalysis analysis)
    {
        if (analysis.Terms.Count == 0)
        {
            return;
        }

        var table = new Table("<term", "<in the", "effect", "slope", "se", "ratio", "df", "dispersion", "p", "<used")
        {
            Keys = 2,
        };
        foreach (var test in analysis.Terms)
        {
            table.Add(
                test.Name,
                Names.Of(test.Part),
                IsLogarithmic(test) ? $"× {Show.Number(Math.Exp(test.Change), 3)}" : Show.Number(test.Change, 3),
                Show.Number(test.Slope?.Value, 3),
                Show.Number(test.Slope?.StandardError, 2),
                Show.Fixed(test.Statistic / test.Dispersion),
                Show.Count(test.Freedom),
                test.Part == ModelPart.Centre ? "-" : Show.Fixed(test.Dispersion, 1),
                Show.PValue(test.PValue),
                test.IsUsed ? "yes" : "no"
            );
        }

        output.WriteLine("\nLikelihood-ratio tests:\n");
        table.WriteTo(output);
    }

    public static void WriteFields(Utf8JsonWriter json, LawAnalysis analysis)
    {
        json.Time("date", analysis.AsOf);
        json.Number("baseline", analysis.Baseline);
        json.WriteBoolean("trend", Trends(analysis).Any(test => test.IsUsed));
        json.Number("dispersion", analysis.Dispersion);
        json.Objects("terms", analysis.Terms, test =>
        {
            json.WriteString("name", test.Name);
            json.Name("kind", test.Kind);
            json.Name("part", test.Part);
            json.WriteBoolean("used", test.IsUsed);
            json.Number("statistic", test.Statistic);
            json.WriteNumber("df", test.Freedom);
            json.Number("dispersion", test.Dispersion);
            json.Number("p_value", test.PValue);
            json.Estimate("slope", test.Slope);
            json.Number("change", test.Change);
        });
    }

    public static string PValue(double? value) =>
        Show.PValue(value) is var shown && shown is ['<', .. var bound] ? $"p < {bound}" : $"p = {shown}";

    private static IEnumerable<TermTest> Trends(LawAnalysis analysis) =>
        analysis.Terms.Where(test => test.Kind == TermKind.Trend);

    private static bool IsLogarithmic(TermTest test) => test.Part is ModelPart.Rate or ModelPart.Scale;

    private static string TrendInWords(TermTest test)
    {
        var factor = Show.Number(Math.Exp(test.Change), 2);
        var shift = $"{(test.Change < 0 ? "fell" : "rose")} by {Show.Number(Math.Abs(test.Change), 3)}";
        var curve = test.Freedom > 1 ? " along a curve" : "";
        var change = test.Part switch
        {
            ModelPart.Centre => $"the values {shift}{curve}",
            ModelPart.Rate => $"the threshold came to be passed {factor} times as often",
            ModelPart.Scale => $"the excesses came to be {factor} times as large",
            _ => $"the location {shift}{curve}",
        };
        return $"{change} ({PValue(test.PValue)})";
    }
}
