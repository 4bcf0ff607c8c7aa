using System.Text.Json;

namespace StreamEvt.Json;

/// <summary>Writes a reading as the message that <see cref="ReadingJson"/> reads.</summary>
internal static class ReadingMessage
{
    private static readonly string[] OwnFields = ["key", "time", "value", "censored"];

    public static void Write(Utf8JsonWriter json, Reading reading, IReadOnlyList<Covariate> covariates)
    {
        json.WriteStartObject();
        json.WriteString("key", reading.Key);
        json.Time("time", reading.Time);
        json.Number("value", reading.Value);
        if (reading.IsCensored)
        {
            json.WriteBoolean("censored", true);
        }

        for (var i = 0; i < covariates.Count; i++)
        {
            var name = covariates[i].Name;
            if (OwnFields.Contains(name, StringComparer.OrdinalIgnoreCase))
            {
                throw new ArgumentException($"A covariate cannot be sent as '{name}', which is a reading's own field.");
            }

            json.Number(name, i < reading.Covariates?.Count ? reading.Covariates[i] : null);
        }

        json.WriteEndObject();
    }
}
