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
        return source.MonitorExtremes(() => new MonitorSet(options));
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

    /// <summary>The alerts among the records.</summary>
    public static IObservable<Alert> Alerts(this IObservable<MonitorRecord> source) => source.OfType<Alert>();

    /// <summary>The estimates among the records. The options must ask for <see cref="Emit.Estimates"/>.</summary>
    public static IObservable<EstimateRecord> Estimates(this IObservable<MonitorRecord> source) =>
        source.OfType<EstimateRecord>();

    private sealed class MonitorSink(IObserver<MonitorRecord> observer, MonitorSet monitors)
        : Sink<MonitorRecord>(observer)
    {
        protected override void Step(in Reading reading) => monitors.Observe(reading, Emit);

        protected override void End() => monitors.Complete(Emit);
    }
}
