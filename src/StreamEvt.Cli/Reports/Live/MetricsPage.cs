using Prometheus;

namespace StreamEvt.Cli.Reports;

/// <summary>A run's meter as Prometheus text, collected afresh at each scrape.</summary>
internal sealed class MetricsPage : IDisposable
{
    private readonly Meter meter = new(MonitorRunner.MeterName);
    private readonly Lock scraping = new();

    public MetricsPage(MonitorRunner runner) => runner.AddMetrics(meter);

    public Task WriteAsync(Stream output, CancellationToken cancellation)
    {
        var registry = Metrics.NewCustomRegistry();
        var factory = Metrics.WithCustomRegistry(registry);
        using var listener = new MeterListener { InstrumentPublished = Listen };
        listener.SetMeasurementEventCallback<double>(
            (instrument, value, tags, _) => Set(factory, instrument, value, tags.ToArray())
        );
        listener.Start();
        lock (scraping)
        {
            listener.RecordObservableInstruments();
        }

        return registry.CollectAndExportAsTextAsync(output, cancellation);
    }

    public void Dispose() => meter.Dispose();

    private static void Set(
        MetricFactory factory,
        Instrument instrument,
        double value,
        KeyValuePair<string, object?>[] tags
    )
    {
        var name = instrument.Name.Replace('.', '_');
        var help = instrument.Description ?? "";
        var names = Array.ConvertAll(tags, tag => tag.Key);
        var values = Array.ConvertAll(tags, tag => $"{tag.Value}");
        if (instrument is ObservableCounter<double>)
        {
            factory.CreateCounter(name + Instruments.OfCounters, help, names).WithLabels(values).IncTo(value);
        }
        else
        {
            factory.CreateGauge(name, help, names).WithLabels(values).Set(value);
        }
    }

    private void Listen(Instrument instrument, MeterListener listener)
    {
        if (instrument.Meter == meter)
        {
            listener.EnableMeasurementEvents(instrument);
        }
    }
}
