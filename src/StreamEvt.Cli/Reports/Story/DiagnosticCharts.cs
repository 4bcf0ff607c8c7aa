namespace StreamEvt.Cli.Reports;

/// <summary>The charts of how one series' rate and model have fared.</summary>
internal sealed class DiagnosticCharts(SeriesStory story)
{
    private const int RatePoints = 500;
    private const int FewestEstimates = 50;
    private const double Z95 = 1.959963984540054;

    private readonly SeriesAxis axis = story.Axis;

    public IEnumerable<Chart> All()
    {
        var sides = story is { KeepsRate: true, Trace.Buckets: [.., var last] } ? last.Counts : [];
        foreach (var (side, count) in sides.Index())
        {
            yield return Rate(side, count.Tail, new(story.Options.Risks[0], count.Risk));
        }

        if (story.Estimates.Count < 2)
        {
            yield break;
        }

        foreach (var chart in Parameters())
        {
            yield return chart;
        }

        if (story is { Forecasts.Count: > 1, LatestEstimate: { Scale: not null } latest, Last: { } newest })
        {
            yield return new ForecastChart(story, latest, newest).Draw();
        }
    }

    /// <summary>Thinned estimates crowd at the start, which would look as if the model had calmed down since.</summary>
    private static List<EstimateRecord> EvenlySpaced(List<EstimateRecord> estimates)
    {
        var last = estimates[^1].Index;
        var widest = (last - estimates[0].Index) / FewestEstimates;
        var gap = Math.Max(1, Math.Min(last - estimates[^2].Index, widest));
        return [.. estimates.GroupBy(estimate => (last - estimate.Index) / gap).Select(near => near.Last())];
    }

    /// <summary>The exceedances of a level so far, against the Poisson band of what its risk promises.</summary>
    private Chart Rate(int side, Tail tail, RiskLabel risk)
    {
        // The stride counts back from the newest bucket, so that it always shows.
        var all = story.Trace.Buckets;
        var stride = 1 + all.Count / RatePoints;
        var buckets = all.Where((bucket, i) => bucket.Counts.Length > side && (all.Count - 1 - i) % stride == 0)
            .ToList();

        double[] times = [.. buckets.Select(bucket => axis.At(bucket.High))];
        double[] means = [.. buckets.Select(bucket => bucket.Counts[side].Expected)];
        double[] Edge(int sign) => [.. means.Select(mean => Math.Max(0, mean + sign * Z95 * Math.Sqrt(mean)))];
        var expected = new Curve("expected, with its 95% band", CurveStyle.Line, times, means)
        {
            Lower = Edge(-1),
            Upper = Edge(1),
        };
        var seen = new Curve(
            "seen",
            CurveStyle.Count,
            times,
            [.. buckets.Select(bucket => (double)bucket.Counts[side].Seen)]
        );
        var whole = story.Summary?.Exceedances.FirstOrDefault(count => count.Tail == tail);
        var remark = whole is { } count && RecordWords.EventsMatter(count) ? ", with those in events" : "";
        return axis.Along($"Exceedances of the {LevelWords.Name(tail, risk)}{remark}", "count so far", expected, seen);
    }

    /// <summary>How each parameter of the model has moved.</summary>
    private IEnumerable<Chart> Parameters()
    {
        var estimates = EvenlySpaced(story.Estimates);
        double[] times = [.. estimates.Select(axis.At)];
        Chart Banded(string title, string label, Func<EstimateRecord, Estimate?> parameter) =>
            axis.Along(
                $"{title}, with its 95% interval",
                label,
                Curve.Banded(label, times, [.. estimates.Select(parameter)])
            );

        if (estimates[^1].Shape is not null)
        {
            yield return Banded("Tail index", "shape (above 0 is heavy)", estimate => estimate.Shape);
        }

        if (estimates[^1].Alpha is not null)
        {
            yield return Banded("Dependence between blocks", "α", estimate => estimate.Alpha);
        }

        if (estimates[^1].Bandwidth is not null)
        {
            var bandwidths = estimates.Select(estimate => estimate.Bandwidth);
            yield return axis.Along("Bandwidth", "readings", Curve.Line("bandwidth", times, bandwidths));
        }
    }
}
