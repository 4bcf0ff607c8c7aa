using StreamEvt.Estimators;

namespace StreamEvt.Analysis;

/// <summary>The two likelihoods of some events. Excesses are counted in units of their steady scale.</summary>
internal sealed record EventLikelihoods(
    TermCatalogue Catalogue,
    EventThreshold Events,
    TermSearch Rate,
    TermSearch Scale,
    double Unit,
    int Exact
)
{
    // The rate is summed over so many values of the record. Seasons and covariates need more than a trend does.
    private const int ExposureRows = 240;
    private const int ExposureRowsForMix = 2400;

    public static EventLikelihoods? Of(
        PreparedSeries series,
        double[] values,
        TermCatalogue catalogue,
        EventThreshold events
    )
    {
        var peaks = events.Peaks;
        if (Gpd.Fit(series.ToSample(peaks, index => values[index], events.Value), events.Value).Law is not { } steady)
        {
            return null;
        }

        var excesses = Array.ConvertAll(peaks, index => (values[index] - events.Value) / steady.Scale);
        var censored = Array.ConvertAll(peaks, index => series.Oriented[index].IsCensored);
        double OfPeak(int row, ReadOnlySpan<double> at)
        {
            var hazard = Precise.Shrink(at[1], excesses[row] * Math.Exp(-at[0]));
            return at[1] <= -1 ? double.NegativeInfinity
                : censored[row] ? -hazard
                : -at[0] - (1 + at[1]) * hazard;
        }

        // The Poisson likelihood: the log rate at each event, less the rate summed over the record.
        var exposure = catalogue.Thinned(
            catalogue.Asked.Count + catalogue.Sought.Count > 0 ? ExposureRowsForMix : ExposureRows
        );
        var weight = (double)catalogue.Count / exposure.Length;
        double OfTime(int row, ReadOnlySpan<double> at) => row < peaks.Length ? at[0] : -weight * Math.Exp(at[0]);

        var countsClusteredValues = events is { IsClustered: true, Run: null };
        Dispersion Allowance(Dispersion found) =>
            countsClusteredValues && found.Factor > 1 ? found.InFull() : found.IfEvident();
        var rate = new TermSearch(catalogue, ModelPart.Rate, [.. peaks, .. exposure], OfTime)
        {
            Start = [Math.Log((double)peaks.Length / catalogue.Count)],
            Allowance = Allowance,
        };
        var scale = new TermSearch(catalogue, ModelPart.Scale, peaks, OfPeak)
        {
            Start = [0, steady.Shape],
            Allowance = Allowance,
        };
        return new(catalogue, events, rate, scale, steady.Scale, censored.Count(isCensored => !isCensored));
    }
}
