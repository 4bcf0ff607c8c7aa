using System.Globalization;
using System.Text.Json;
using StreamEvt.Cli.Reports;

namespace StreamEvt.Cli;

/// <summary>The points of a plot as JSON.</summary>
internal static class PlotJson
{
    private const int AllDigits = 17;

    /// <summary>Ordinates are cut to so many significant digits, to keep a page small.</summary>
    public static void WriteFields(Utf8JsonWriter json, Chart chart, int digits = AllDigits)
    {
        json.WriteString("x_label", chart.XLabel);
        json.WriteString("y_label", chart.YLabel);
        json.Number("mark", chart.Mark);
        json.Objects("curves", chart.Curves, curve =>
        {
            json.WriteString("name", curve.Name);
            json.Name("style", curve.Style);
            json.Numbers("x", curve.X);
            WriteOrdinates(json, "y", curve.Y, digits);
            WriteOrdinates(json, "lower", curve.Lower, digits);
            WriteOrdinates(json, "upper", curve.Upper, digits);
            if (curve.Labels is not null)
            {
                json.Strings("labels", curve.Labels);
            }
        });
    }

    private static void WriteOrdinates(Utf8JsonWriter json, string name, IEnumerable<double>? values, int digits)
    {
        var invariant = CultureInfo.InvariantCulture;
        if (values is not null)
        {
            json.Numbers(
                name,
                values.Select(value => double.Parse(value.ToString($"G{digits}", invariant), invariant))
            );
        }
    }
}
