using StreamEvt.Conditioning;
using StreamEvt.Estimators;
using StreamEvt.TailModels;

namespace StreamEvt;

/// <summary>Which conditioner and which tail model a monitor's options stand for.</summary>
internal static class StageCatalogue
{
    public static Conditioner CreateConditioner(MonitorOptions options) =>
        options switch
        {
            { Conditioner: { } own } => own.Create(options),
            { Preset: Preset.Leaks } => new BackgroundConditioner(),
            { Preset: Preset.Sensor, IsAutoregressive: true } => DriftConditioner.BaselineOnly(),
            { Preset: Preset.Sensor } => DriftConditioner.WithScale(),
            { TakesLosses: true, IsAutoregressive: false } => new VolatilityConditioner(options.FitsVolatility),
            _ => new NoConditioner(),
        };

    public static TailModel CreateModel(MonitorOptions options)
    {
        var window = options.WindowOrDefault;
        return options switch
        {
            { TailModel: { } own } => new CheckedModel(own.Name, own.Create(options)),
            { Preset: Preset.Leaks } => new BackgroundModel(),
            { Model: Model.AdaptivePareto } => new AdaptiveParetoModel(options.AdaptivePareto, window),
            { Model: Model.GumbelAr } => new ArModel(ArEstimator.Gumbel(window), window),
            { Model: Model.GevAr } => new ArModel(ArEstimator.Gev(window), window),
            _ => new PotModel(window, options.ThresholdRule, options.TestsFit, Standardises(options)),
        };
    }

    private static bool Standardises(MonitorOptions options) =>
        options.Conditioner is null && (options.Preset == Preset.Sensor || options.TakesLosses);
}
