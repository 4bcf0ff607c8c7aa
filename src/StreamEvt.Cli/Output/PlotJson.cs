using System.Globalization;
using System.Text.Json;
using StreamEvt.Analysis;

namespace StreamEvt.Cli;

/// <summary>The points of a plot as JSON.</summary>
internal static class PlotJson
{
    /// <summary>Ordinates are cut to so many significant digits, to keep a page small.</summary>
    public static void WriteFields(Utf8JsonWriter json, Plot plot, int digits = 17)
    {
        IEnumerable<double> Cut(double[] values) =>
            values.Select(value =>
                double.Parse(value.ToString($"G{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
            );
        json.WriteString("x_label", plot.XLabel);
        json.WriteString("y_label", plot.YLabel);
        json.Number("mark", plot.Mark);
        json.Objects("curves", plot.Curves, curve =>
        {
            json.WriteString("name", curve.Name);
            json.WriteString("style", Names.Of(curve.Style));
            json.Numbers("x", curve.X);
            json.Numbers("y", Cut(curve.Y));
            if (curve.Lower is not null)
            {
                json.Numbers("lower", Cut(curve.Lower));
            }

            if (curve.Upper is not null)
            {
                json.Numbers("upper", Cut(curve.Upper));
            }
        });
    }
}
