using System.Reactive.Linq;

namespace StreamEvt.Reactive;

/// <summary>The monitor as an operator. Each subscription has its own monitors, one a key.</summary>
public static class MonitorOperators
{
    /// <summary>
    /// The records that the options ask for. When the stream ends, open episodes close and the summaries follow.
    /// </summary>
    public static IObservable<MonitorRecord> MonitorExtremes(this IObservable<Reading> source, MonitorOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        ArgumentNullException.ThrowIfNull(source);
        return new Monitored(source, options);
    }

    /// <inheritdoc cref="MonitorExtremes(IObservable{Reading}, MonitorOptions)"/>
    public static IObservable<MonitorRecord> MonitorExtremes(this IObservable<double> source, MonitorOptions options) =>
        source.ToReadings().MonitorExtremes(options);

    /// <summary>
    /// As above, with the monitors that <paramref name="start"/> makes for each subscription: with options by key, or
    /// restored.
    /// </summary>
    public static IObservable<MonitorRecord> MonitorExtremes(this IObservable<Reading> source, Func<MonitorSet> start)
    {
        ArgumentNullException.ThrowIfNull(source);
        ArgumentNullException.ThrowIfNull(start);
        return Observable.Create<MonitorRecord>(observer => source.SubscribeSafe(new MonitorSink(observer, start())));
    }

    /// <summary>The alerts among the records. Straight after a monitor with options, it asks for them itself.</summary>
    public static IObservable<Alert> Alerts(this IObservable<MonitorRecord> source) =>
        source.Asking(Emit.Alerts).OfType<Alert>();

    /// <summary>The estimates among the records. Straight after a monitor with options, it asks for them itself; otherwise the options must have <see cref="Emit.Estimates"/>.</summary>
    public static IObservable<EstimateRecord> Estimates(this IObservable<MonitorRecord> source) =>
        source.Asking(Emit.Estimates).OfType<EstimateRecord>();

    private static IObservable<MonitorRecord> Asking(this IObservable<MonitorRecord> source, Emit kind) =>
        source is Monitored monitored ? monitored.With(kind) : source;

    /// <summary>A monitored stream whose options are known, so that the next operator can ask for its kind of record.</summary>
    private sealed class Monitored(IObservable<Reading> readings, MonitorOptions options) : IObservable<MonitorRecord>
    {
        public Monitored With(Emit kind) => new(readings, options with { Emit = options.Emit | kind });

        public IDisposable Subscribe(IObserver<MonitorRecord> observer) =>
            readings.MonitorExtremes(() => new MonitorSet(options)).Subscribe(observer);
    }

    private sealed class MonitorSink(IObserver<MonitorRecord> observer, MonitorSet monitors)
        : Sink<MonitorRecord>(observer)
    {
        protected override void Step(in Reading reading) => monitors.Observe(reading, Emit);

        protected override void End() => monitors.Complete(Emit);
    }
}
