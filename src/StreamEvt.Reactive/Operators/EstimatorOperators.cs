using System.Reactive.Linq;
using StreamEvt.Distributions;
using StreamEvt.Estimators;
using StreamEvt.Thresholds;
using StreamEvt.Windows;

namespace StreamEvt.Reactive;

/// <summary>Estimators over the windows of one series. A fit that fails has a status that says why.</summary>
public static class EstimatorOperators
{
    /// <summary>Applies an estimator to each top: to all of it, or to the part that a rule chooses.</summary>
    public static IObservable<TailFit> Estimate(
        this IObservable<TailSample> source,
        TailEstimator estimator,
        ThresholdRule? rule = null
    )
    {
        ArgumentNullException.ThrowIfNull(estimator);
        return source.Select(top => rule is null ? estimator.Fit(top) : estimator.Fit(top, rule.Choose(top)));
    }

    /// <summary>Hill's estimate from each top, whose least value is the threshold unless a rule chooses one.</summary>
    public static IObservable<TailFit> Hill(this IObservable<TailSample> source, ThresholdRule? rule = null) =>
        source.Estimate(TailEstimator.Hill, rule);

    /// <summary>
    /// The generalized Pareto likelihood fit above the least value of each top, started from the last fit.
    /// </summary>
    public static IObservable<TailFit> GeneralizedPareto(this IObservable<TailSample> source)
    {
        ArgumentNullException.ThrowIfNull(source);
        return Observable.Defer(() =>
        {
            GeneralizedPareto? last = null;
            return source.Select(top =>
            {
                var fit = Gpd.Fit(top, top.Values[^1], last);
                last = fit.Law ?? last;
                return fit;
            });
        });
    }

    /// <summary>The moving Pareto tail, from the past only, each time that it is estimated again.</summary>
    /// <param name="source">One series.</param>
    /// <param name="options">The settings; null for the defaults.</param>
    /// <param name="window">The widest bandwidth to choose from; null for 20,000 readings.</param>
    public static IObservable<LocalTail> AdaptivePareto(
        this IObservable<Reading> source,
        AdaptiveParetoOptions? options = null,
        Extent? window = null
    ) =>
        source.Run<AdaptiveParetoTracker, LocalTail>(
            () => new(options, window),
            (tracker, reading, emit) =>
            {
                if (tracker.Add(reading))
                {
                    emit(tracker.Current);
                }
            }
        );

    /// <inheritdoc cref="AdaptivePareto(IObservable{Reading}, AdaptiveParetoOptions?, Extent?)"/>
    public static IObservable<LocalTail> AdaptivePareto(
        this IObservable<double> source,
        AdaptiveParetoOptions? options = null,
        Extent? window = null
    ) => source.ToReadings().AdaptivePareto(options, window);

    /// <summary>The Gumbel AR(1) fit and forecast after each block, over all time or a window.</summary>
    public static IObservable<ArFit> GumbelAr(this IObservable<Block> source, Extent? window = null) =>
        source.Autoregress(() => ArEstimator.Gumbel(window));

    /// <summary>
    /// The GEV AR(1) fit and forecast after each block, over a window that is by default 5,000 maxima.
    /// </summary>
    public static IObservable<ArFit> GevAr(this IObservable<Block> source, Extent? window = null) =>
        source.Autoregress(() => ArEstimator.Gev(window));

    private static IObservable<ArFit> Autoregress(this IObservable<Block> source, Func<ArEstimator> start)
    {
        ArgumentNullException.ThrowIfNull(source);

        // Starting once here makes bad arguments fail at the call, and not on subscription.
        start();
        return Observable.Defer(() =>
        {
            var estimator = start();
            return source.Select(block =>
            {
                estimator.Add(block);
                return estimator.Current;
            });
        });
    }
}
