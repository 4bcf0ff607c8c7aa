using StreamEvt.Analysis;

namespace StreamEvt.Cli;

/// <summary>What to try after a warning, as further sentences. They name no flag that is set already.</summary>
internal sealed class FitAdvice(Func<string, bool> isSet)
{
    private static readonly TimeSpan ShortestUsualBlock = TimeSpan.FromDays(7);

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

    /// <summary>Under that preset a given threshold would become a rise.</summary>
    public string ForDrift() => isSet("threshold") ? "" : Unless("preset", " For a drift, try --preset sensor.");

    /// <summary>Doubts whether the question is the one that was meant.</summary>
    public IEnumerable<string> Doubts(LawAnalysis analysis, IReadOnlyList<Risk> risks)
    {
        var areSingleReadings = analysis.Series.Interval < ShortestUsualBlock && !isSet("block");
        if (areSingleReadings && analysis is MaximaAnalysis)
        {
            yield return "Each reading is taken for the maximum of a block, so rare levels may be far off. "
                + "For yearly maxima, give --block 1y.";
        }

        if (areSingleReadings && isSet("return-period") && risks[0].Period is null)
        {
            yield return "A period without a unit counts readings. For years, write it as in 100y.";
        }

        if (risks[0].Period is { } period && period.Duration < analysis.ReturnPeriod(0.5))
        {
            yield return $"The period {period} is shorter than two values or blocks, so the level of two is given in its place.";
        }
    }

    private string Unless(string flag, string advice) => isSet(flag) ? "" : advice;
}
