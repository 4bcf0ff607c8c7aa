using StreamEvt.Conditioning;
using StreamEvt.Estimators;

namespace StreamEvt.Models;

/// <summary>Which model, and which conditioning before it, a monitor's options stand for.</summary>
internal static class ModelCatalogue
{
    public static TailModel Create(MonitorOptions options) =>
        options.Model switch
        {
            Model.AdaptivePareto => new AdaptiveParetoModel(options.AdaptivePareto, options.WindowOrDefault),
            Model.GumbelAr => new ArModel(ArEstimator.Gumbel(options.WindowOrDefault), options.WindowOrDefault),
            Model.GevAr => new ArModel(ArEstimator.Gev(options.WindowOrDefault), options.WindowOrDefault),
            _ => new PotModel(options.WindowOrDefault, options.ThresholdRule, options.TestsFit),
        };

    public static ConditioningKind Conditioning(MonitorOptions options) =>
        options switch
        {
            { Preset: Preset.Sensor } => options.IsAutoregressive ? ConditioningKind.Trend : ConditioningKind.Drift,
            { TakesLosses: true, IsAutoregressive: false } => ConditioningKind.Volatility,
            _ => ConditioningKind.None,
        };

    /// <summary>The number of values after which a series with no fit is no longer warming up.</summary>
    public static int Patience(MonitorOptions options) => options.IsAutoregressive ? 95 : 450;
}
