namespace StreamEvt;

/// <summary>
/// Makes observed instruments from their Prometheus names. <c>readings_total</c> is the counter <c>streamevt.readings</c>,
/// which OpenTelemetry's exporter and the tool both show as <c>streamevt_readings_total</c>.
/// </summary>
internal static class Instruments
{
    public const string OfCounters = "_total";

    public static void Observe(this Meter meter, string name, string help, Func<double> read) =>
        meter.Observe(name, help, () => Measure(read()));

    public static void Observe(this Meter meter, string name, string help, Func<IEnumerable<Measurement<double>>> read)
    {
        if (name.EndsWith(OfCounters, StringComparison.Ordinal))
        {
            meter.CreateObservableCounter($"streamevt.{name[..^OfCounters.Length]}", read, description: help);
        }
        else
        {
            meter.CreateObservableGauge($"streamevt.{name}", read, description: help);
        }
    }

    /// <summary>One measurement, or none of what is unknown.</summary>
    public static Measurement<double>[] Measure(double? value, params (string Name, string Value)[] labels) =>
        value is { } known
            ? [new(known, labels.Select(label => KeyValuePair.Create(label.Name, (object?)label.Value)))]
            : [];
}
