using System.Reactive.Linq;

namespace StreamEvt.Reactive;

/// <summary>Ways into a stream of readings, and ways to split one by key.</summary>
public static class ReadingOperators
{
    /// <summary>Makes readings of bare values, with the default key and no times.</summary>
    public static IObservable<Reading> ToReadings(this IObservable<double> source) =>
        source.Select(value => new Reading(value));

    /// <summary>Makes readings of any items.</summary>
    public static IObservable<Reading> ToReadings<T>(
        this IObservable<T> source,
        Func<T, double> value,
        Func<T, DateTimeOffset>? time = null,
        Func<T, string>? key = null
    )
    {
        ArgumentNullException.ThrowIfNull(value);
        return source.Select(item => new Reading(
            key?.Invoke(item) ?? Reading.DefaultKey,
            time?.Invoke(item),
            value(item)
        ));
    }

    /// <summary>
    /// Makes readings of any items, with covariates in the order of <see cref="MonitorOptions.Covariates"/>. A missing
    /// one is NaN.
    /// </summary>
    public static IObservable<Reading> ToReadings<T>(
        this IObservable<T> source,
        Func<T, double> value,
        Func<T, IReadOnlyList<double>> covariates,
        Func<T, DateTimeOffset>? time = null,
        Func<T, string>? key = null
    )
    {
        ArgumentNullException.ThrowIfNull(value);
        ArgumentNullException.ThrowIfNull(covariates);
        return source.Select(item => new Reading(value(item))
        {
            Key = key?.Invoke(item) ?? Reading.DefaultKey,
            Time = time?.Invoke(item),
            Covariates = covariates(item),
        });
    }

    /// <summary>
    /// Applies an operator to each key's readings apart. Without this, windows and estimators take all readings as one
    /// series.
    /// </summary>
    public static IObservable<Keyed<T>> PerKey<T>(
        this IObservable<Reading> source,
        Func<IObservable<Reading>, IObservable<T>> query
    )
    {
        ArgumentNullException.ThrowIfNull(query);
        return source
            .GroupBy(reading => reading.Key)
            .SelectMany(series => query(series).Select(result => new Keyed<T>(series.Key, result)));
    }
}
