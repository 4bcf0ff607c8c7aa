using StreamEvt.Analysis;

namespace StreamEvt.Cli;

/// <summary>What to try after a warning, as further sentences. They name no flag that is set already.</summary>
internal sealed class FitAdvice(Func<string, bool> isSet)
{
    public string For(WarningKind kind) =>
        kind switch
        {
            WarningKind.PoorFit => $" Try a higher one{Unless("k-rule", ", or --k-rule goodness-of-fit")}."
                + Unless("return-period", " With --return-period, clusters are still allowed for."),
            WarningKind.LightTail => " The method gpd-ml fits any tail.",
            WarningKind.Ties => Unless("saturation", " If the sensor saturates, give --saturation."),
            _ => "",
        };

    public string ForClusters(int run) => Unless("decluster", $" Try --decluster {run}.") + ForDrift();

    public string ForDrift() => Unless("preset", " For a drift, try --preset sensor.");

    private string Unless(string flag, string advice) => isSet(flag) ? "" : advice;
}
