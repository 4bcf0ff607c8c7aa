using System.Reactive.Linq;
using StreamEvt.Distributions;
using StreamEvt.Estimators;
using StreamEvt.Windows;

namespace StreamEvt.Reactive;

/// <summary>Estimators over the windows of one series. A fit that fails has a status that says why.</summary>
public static class EstimatorOperators
{
    /// <summary>The generalized Pareto likelihood fit above the least value of each top, started from the last fit.</summary>
    public static IObservable<TailFit> GeneralizedPareto(this IObservable<TailSample> source)
    {
        ArgumentNullException.ThrowIfNull(source);
        return Observable.Defer(() =>
        {
            GeneralizedPareto? last = null;
            return source.Select(top => Gpd.Fit(top, top.Values[^1], last)).Do(fit => last = fit.Law ?? last);
        });
    }
}
