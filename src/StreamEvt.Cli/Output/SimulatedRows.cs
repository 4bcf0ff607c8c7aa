using System.Globalization;
using StreamEvt.Simulation;

namespace StreamEvt.Cli;

/// <summary>Writes simulated readings as CSV or as JSON Lines.</summary>
/// <param name="output">Where they go.</param>
/// <param name="asJson">Whether each is a JSON object.</param>
/// <param name="column">The name of the values, and the key of a lone series.</param>
internal sealed class SimulatedRows(TextWriter output, bool asJson, string column)
{
    private const string WindSpeed = "wind_speed";
    private const string WindDirection = "wind_from_deg";

    public void WriteHeader(bool hasKeys, bool hasWind)
    {
        if (!asJson)
        {
            var key = hasKeys ? ",key" : "";
            var wind = hasWind ? $",{WindSpeed},{WindDirection}" : "";
            output.WriteLine($"time{key},{column}{wind}");
        }
    }

    public void Write(string time, string? key, double value, SiteMinute? site = null)
    {
        var number = value.ToString(CultureInfo.InvariantCulture);
        var speed = CsvCell.Of(site?.WindSpeed);
        var direction = CsvCell.Of(site?.WindDirection);
        if (asJson)
        {
            var wind = site is null ? "" : $",\"{WindSpeed}\":{speed},\"{WindDirection}\":{direction}";
            output.WriteLine($$"""{"key":"{{key ?? column}}","time":"{{time}}","value":{{number}}{{wind}}}""");
        }
        else
        {
            var wind = site is null ? "" : $",{speed},{direction}";
            output.WriteLine(key is null ? $"{time},{number}{wind}" : $"{time},{key},{number}{wind}");
        }
    }
}
