using StreamEvt.Analysis;

namespace StreamEvt.Cli.Reports;

/// <summary>The charts of one series.</summary>
internal sealed class SeriesCharts(SeriesStory story)
{
    private const int MostLevels = 3;
    private const int RatePoints = 500;
    private const double Z95 = 1.959963984540054;

    private readonly bool isTimed = story.Last?.Time is not null;

    private string ValueLabel =>
        story.Options switch
        {
            { Preset: Preset.Prices } => "loss (minus the log return)",
            { Preset: Preset.Returns } => "loss (minus the return)",
            { BlockOrDefault: { Count: not 1 } block } => $"{story.Key}, extreme of each {block}",
            _ => story.Key,
        };

    public Chart Series()
    {
        var readings = Readings();
        var since = readings.X.Count > 0 ? readings.X[0] : 0;
        var episodes = story.Closed.Where(episode => At(episode) >= since).ToList();
        var remark = story.Trace.IsThinned ? " (each point is the highest or lowest of a stretch)" : "";
        return Along(
            $"Readings, levels and episodes{remark}",
            ValueLabel,
            [readings, .. Levels(), .. Peaks(episodes)]
        ) with
        {
            IsWide = true,
            Shaded = [.. episodes.Select(episode => (At(episode.Start, episode.StartIndex ?? 0), At(episode)))],
        };
    }

    public IEnumerable<Chart> Diagnostics()
    {
        var sides = story.Trace.Buckets is [.., var last] ? last.Counts : [];
        foreach (var (side, count) in sides.Index())
        {
            yield return Rate(side, count.Tail, count.Risk);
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
            yield return Fan(latest, newest);
        }
    }

    private static string LevelName(Tail tail, double risk) =>
        $"{Show.OneIn(risk)}{(tail == Tail.Lower ? " lower" : "")} level";

    private static Curve Through(string name, CurveStyle style, (double X, double Y)[] points) =>
        new(name, style, Array.ConvertAll(points, point => point.X), Array.ConvertAll(points, point => point.Y));

    /// <summary>The highest and the lowest of each bucket, in the order in which they came.</summary>
    private Curve Readings()
    {
        var points = story.Trace.Buckets.SelectMany(bucket =>
        {
            var high = (Record: bucket.High, bucket.High.Value);
            var low = (Record: bucket.Low, Value: bucket.Low.Minimum ?? bucket.Low.Value);
            return new[] { high, low }.OrderBy(point => point.Record.Index).Distinct();
        });
        return Through("readings", CurveStyle.Trace, [.. points.Select(point => (At(point.Record), point.Value))]);
    }

    /// <summary>
    /// A level is drawn as it stood for its bucket's most extreme reading, so that what crosses it on the page did so
    /// in fact.
    /// </summary>
    private IEnumerable<Curve> Levels()
    {
        foreach (var side in story.Last?.Levels.GroupBy(level => level.Tail) ?? [])
        {
            var tail = side.Key;
            var judged = story.Trace.Buckets.Select(bucket => tail == Tail.Lower ? bucket.Low : bucket.High).ToList();
            foreach (var (rank, level) in side.Take(MostLevels).Index())
            {
                double LevelFor(ReadingRecord reading) =>
                    reading
                        .Levels.Where(own => own.Tail == tail)
                        .Select(own => own.Value)
                        .Skip(rank)
                        .FirstOrDefault(double.NaN);
                var style = rank == 0 ? CurveStyle.Level : CurveStyle.RareLevel;
                yield return new(
                    LevelName(tail, level.Risk),
                    style,
                    [.. judged.Select(At)],
                    [.. judged.Select(LevelFor)]
                );
            }
        }
    }

    private Curve[] Peaks(List<Alert> episodes)
    {
        var closed = episodes.Select(episode => (At(episode.PeakTime, episode.StartIndex ?? 0), episode.Peak ?? 0));
        var open = story.Open.Select(alert => (At(alert), alert.Value));
        var peaks = Through("episode peaks", CurveStyle.Peaks, [.. closed, .. open]);
        return peaks.X.Count > 0 ? [peaks] : [];
    }

    /// <summary>The exceedances of a level so far, against the Poisson band of what its risk promises.</summary>
    private Chart Rate(int side, Tail tail, double risk)
    {
        // The stride counts back from the newest bucket, so that it always shows.
        var all = story.Trace.Buckets;
        var stride = 1 + all.Count / RatePoints;
        var buckets = all.Where((bucket, i) => bucket.Counts.Length > side && (all.Count - 1 - i) % stride == 0)
            .ToList();

        double[] times = [.. buckets.Select(bucket => At(bucket.High))];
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
        return Along($"Exceedances of the {LevelName(tail, risk)}", "count so far", expected, seen);
    }

    /// <summary>How each parameter of the model has moved.</summary>
    private IEnumerable<Chart> Parameters()
    {
        var estimates = story.Estimates;
        double[] times = [.. estimates.Select(At)];
        Chart Banded(string title, string label, Func<EstimateRecord, Estimate?> parameter) =>
            Along(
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
            yield return Along("Bandwidth", "readings", Curve.Line("bandwidth", times, bandwidths));
        }
    }

    /// <summary>The one-step forecasts of the last blocks, and then the h-step ones of those to come.</summary>
    private Chart Fan(EstimateRecord latest, ReadingRecord newest)
    {
        var oldest = story.Forecasts.Peek().Block;
        var blockWidth = (At(newest) - At(oldest)) / Math.Max(1, newest.Place - oldest.Place);
        var past = story
            .Forecasts.Where(made => made.Estimate.Scale is not null)
            .Select(made => new Forecast(
                At(made.Block),
                made.Estimate,
                made.From.Value,
                made.Block.Place - made.From.Place
            ));
        var coming = Enumerable
            .Range(1, Curve.StepsAhead)
            .Select(steps => new Forecast(At(newest) + steps * blockWidth, latest, newest.Value, steps));
        Forecast[] forecasts = [.. past, .. coming];

        var fan = Curve.Fan([.. forecasts.Select(one => one.At)], risk => forecasts.Select(one => one.Level(risk)));
        var seen = Through(
            "seen",
            CurveStyle.Points,
            [.. story.Forecasts.Select(made => (At(made.Block), made.Block.Value))]
        );
        const string Title = "Forecast of each block from the one before, and of the next ten";
        return Along(Title, ValueLabel, [.. fan, seen]) with { IsWide = true };
    }

    private double At(MonitorRecord record) => At(record.Time, record.Index);

    private double At(DateTimeOffset? time, long index) =>
        isTimed ? (time ?? story.Last?.Time)?.ToUnixTimeMilliseconds() ?? 0 : index;

    private Chart Along(string title, string label, params Curve[] curves) =>
        Chart.Along(isTimed, title, label, curves);

    private sealed record Forecast(double At, EstimateRecord Estimate, double Last, long Steps)
    {
        public double? Level(double risk) => ArAnalysis.Forecast(Estimate, Last, risk, Steps);
    }
}
