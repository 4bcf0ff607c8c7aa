using StreamEvt.Windows;

namespace StreamEvt.Reactive;

/// <summary>Windows over one series. Each subscription has its own state.</summary>
public static class WindowOperators
{
    /// <summary>
    /// The <paramref name="k"/> largest values, over all time or a sliding window, each time they change.
    /// </summary>
    public static IObservable<TailSample> TopK(this IObservable<Reading> source, int k, Extent? window = null) =>
        window is { } sliding ? TopOfWindow(source, k, sliding) : TopOfAllTime(source, k);

    /// <inheritdoc cref="TopK(IObservable{Reading}, int, Extent?)"/>
    public static IObservable<TailSample> TopK(this IObservable<double> source, int k, Extent? window = null) =>
        source.ToReadings().TopK(k, window);

    /// <summary>The readings strictly above a threshold.</summary>
    public static IObservable<Exceedance> Exceedances(this IObservable<Reading> source, double threshold) =>
        source.Exceedances(() => Windows.Exceedances.Over(threshold));

    /// <inheritdoc cref="Exceedances(IObservable{Reading}, double)"/>
    public static IObservable<Exceedance> Exceedances(this IObservable<double> source, double threshold) =>
        source.ToReadings().Exceedances(threshold);

    /// <summary>
    /// The readings above the value that the given share, at most 0.5, of the last <paramref name="window"/> readings
    /// exceeded.
    /// </summary>
    public static IObservable<Exceedance> TrackedExceedances(
        this IObservable<Reading> source,
        double share,
        int window
    ) => source.Exceedances(() => Windows.Exceedances.OverTracked(share, window));

    /// <inheritdoc cref="TrackedExceedances(IObservable{Reading}, double, int)"/>
    public static IObservable<Exceedance> TrackedExceedances(
        this IObservable<double> source,
        double share,
        int window
    ) => source.ToReadings().TrackedExceedances(share, window);

    /// <summary>
    /// The clusters of values above a threshold. Each ends with <paramref name="run"/> values in a row at or below it,
    /// or with the stream.
    /// </summary>
    public static IObservable<Cluster> Decluster(this IObservable<Reading> source, double threshold, int run) =>
        source.Run<Declusterer, Cluster>(
            () => new(threshold, run),
            (clusters, reading, emit) => Pass(clusters.Add(reading), emit),
            (clusters, emit) => Pass(clusters.Flush(), emit)
        );

    /// <inheritdoc cref="Decluster(IObservable{Reading}, double, int)"/>
    public static IObservable<Cluster> Decluster(this IObservable<double> source, double threshold, int run) =>
        source.ToReadings().Decluster(threshold, run);

    /// <summary>
    /// The runs and the intervals estimates of the extremal index, at each exceedance from the second on.
    /// </summary>
    public static IObservable<(double Runs, double Intervals)> ExtremalIndex(
        this IObservable<Reading> source,
        double threshold,
        int run
    ) =>
        source.Run<Declusterer, (double, double)>(
            () => new(threshold, run),
            (clusters, reading, emit) =>
            {
                clusters.Add(reading);
                if (reading.Value > threshold && clusters is { RunsIndex: { } runs, IntervalsIndex: { } intervals })
                {
                    emit((runs, intervals));
                }
            }
        );

    /// <inheritdoc cref="ExtremalIndex(IObservable{Reading}, double, int)"/>
    public static IObservable<(double Runs, double Intervals)> ExtremalIndex(
        this IObservable<double> source,
        double threshold,
        int run
    ) => source.ToReadings().ExtremalIndex(threshold, run);

    /// <summary>
    /// The finished blocks, by count or by the UTC calendar. A block that the stream leaves unfinished is not given.
    /// </summary>
    public static IObservable<Block> BlockMaxima(this IObservable<Reading> source, Extent length) =>
        source.Run<BlockMaxima, Block>(() => new(length), (blocks, reading, emit) => Pass(blocks.Add(reading), emit));

    /// <summary>The finished blocks of <paramref name="length"/> values.</summary>
    public static IObservable<Block> BlockMaxima(this IObservable<double> source, int length) =>
        source.ToReadings().BlockMaxima(Extent.Of(length));

    private static IObservable<TailSample> TopOfAllTime(IObservable<Reading> source, int k) =>
        source.Run<TopK, TailSample>(
            () => new(k),
            (top, reading, emit) =>
            {
                if (top.Add(reading))
                {
                    emit(top.ToSample());
                }
            }
        );

    private static IObservable<TailSample> TopOfWindow(IObservable<Reading> source, int k, Extent window) =>
        source.Run<SlidingTopK, TailSample>(
            () => new(k, window),
            (top, reading, emit) =>
            {
                if (top.Add(reading))
                {
                    emit(top.ToSample());
                }
            }
        );

    private static IObservable<Exceedance> Exceedances(this IObservable<Reading> source, Func<Exceedances> start) =>
        source.Run<Exceedances, Exceedance>(start, (filter, reading, emit) => Pass(filter.Add(reading), emit));

    private static void Pass<T>(T? item, Action<T> emit)
        where T : struct
    {
        if (item is { } present)
        {
            emit(present);
        }
    }
}
