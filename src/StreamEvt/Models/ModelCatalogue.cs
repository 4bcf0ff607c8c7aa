using StreamEvt.Conditioning;

namespace StreamEvt.Models;

/// <summary>Which model, and which conditioning before it, a monitor's options stand for.</summary>
internal static class ModelCatalogue
{
    /// <summary>The patience is the number of values after which a series with no fit is no longer warming up.</summary>
    public static (TailModel Model, ConditioningKind Conditioning, int Patience) Create(MonitorOptions options)
    {
        var conditioning = options.Preset == Preset.Sensor ? ConditioningKind.Drift : options.TakesLosses ? ConditioningKind.Volatility : ConditioningKind.None;
        return (new PotModel(options.WindowOrDefault), conditioning, 450);
    }
}
