using System.Text.Json;
using StreamEvt.Analysis;
using StreamEvt.Numerics;
using StreamEvt.Windows;

namespace StreamEvt.Cli;

/// <summary>The parts that the fits of a tail and of maxima both write: summary statistics, warnings and plots.</summary>
internal static class SampleSummary
{
    public static (string Name, double Value)[] Of(TailSample sample, double sign)
    {
        var values = sample.Descending;
        if (values.Length == 0)
        {
            return [];
        }

        var (mean, squares) = (values.Average(), 0.0);
        foreach (var value in values)
        {
            squares += (value - mean) * (value - mean);
        }

        double At(double share) => sign * Order.Quantile(values, sign > 0 ? 1 - share : share);
        return
        [
            ("min", At(0)),
            ("q1", At(0.25)),
            ("median", At(0.5)),
            ("mean", sign * mean),
            ("q3", At(0.75)),
            ("q99", At(0.99)),
            ("max", At(1)),
            ("sd", Math.Sqrt(squares / (values.Length - 1))),
        ];
    }

    public static void WriteText(TextWriter output, (string Name, double Value)[] summary)
    {
        var table = new Table([.. summary.Select(figure => figure.Name)]);
        table.Add([.. summary.Select(figure => Show.Number(figure.Value, 5))]);
        output.WriteLine();
        table.WriteTo(output);
    }

    public static void WriteJson(
        Utf8JsonWriter json,
        (string Name, double Value)[] summary,
        IEnumerable<string> warnings,
        IEnumerable<Plot> plots
    )
    {
        json.Object("summary", () => Array.ForEach(summary, figure => json.Number(figure.Name, figure.Value)));
        json.Strings("warnings", warnings);
        json.Object("plots", () =>
            plots.ToList().ForEach(plot => json.Object(plot.Name, () => PlotJson.WriteFields(json, plot)))
        );
    }

    public static string DomainInWords(string? domain) =>
        domain switch
        {
            "frechet" => "Fréchet: a heavy tail, which falls as a power",
            "weibull" => "Weibull: a bounded tail",
            "gumbel" => "Gumbel: the shape cannot be told from 0, as for an exponential tail",
            _ => "not known",
        };
}
