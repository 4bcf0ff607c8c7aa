using System.Globalization;
using System.Text.Json;
using StreamEvt.Cli.Reports;

namespace StreamEvt.Cli;

/// <summary>The points of a plot as JSON.</summary>
internal static class PlotJson
{
    private const int AllDigits = 17;
    private const int LongestNumber = 32;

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
        if (values is null)
        {
            return;
        }

        var format = $"G{digits}";
        Span<byte> text = stackalloc byte[LongestNumber];
        json.WriteStartArray(name);
        foreach (var value in values)
        {
            value.TryFormat(text, out var length, digits == AllDigits ? "R" : format, CultureInfo.InvariantCulture);
            json.WriteRawValue(double.IsFinite(value) ? text[..length] : "null"u8, skipInputValidation: true);
        }

        json.WriteEndArray();
    }
}
