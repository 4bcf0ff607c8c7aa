using StreamEvt.Analysis;
using StreamEvt.Estimators;

namespace StreamEvt.Cli.Reports;

/// <summary>The charts of one series.</summary>
internal sealed class SeriesCharts(SeriesStory story)
{
    private const int StepsAhead = 10;

    private readonly bool isTimed = story.Last?.Time is not null;

    private string ValueLabel =>
        story.Options.TakesLosses
            ? story.Options.Preset == Preset.Prices
                ? "loss (minus the log return)"
                : "loss (minus the return)"
            : story.Options.BlockOrDefault is { Count: not 1 } block
                ? $"{story.Key}, extreme of each {block}"
                : story.Key;

    public Chart Series()
    {
        var points = story
            .Trace.Buckets.SelectMany(bucket =>
                new[]
                {
                    (Record: bucket.High, bucket.High.Value),
                    (Record: bucket.Low, Value: bucket.Low.Minimum ?? bucket.Low.Value),
                }
                    .OrderBy(point => point.Record.Index)
                    .Distinct()
            )
            .ToList();
        List<Curve> curves =
        [
            new(
                "readings",
                [.. points.Select(point => At(point.Record))],
                [.. points.Select(point => point.Value)],
                Style: CurveStyle.Trace
            ),
        ];
        foreach (var side in story.Last?.Levels.GroupBy(level => level.Tail) ?? [])
        {
            // A level is drawn as it stood for its bucket's most extreme reading, so that what crosses it on the page did so in fact.
            var judged = story
                .Trace.Buckets.Select(bucket => side.Key == Tail.Lower ? bucket.Low : bucket.High)
                .ToList();
            curves.AddRange(
                side.Take(3)
                    .Select(
                        (level, rank) =>
                            new Curve(
                                $"{Show.OneIn(level.Risk)}{(side.Key == Tail.Lower ? " lower" : "")} level",
                                [.. judged.Select(At)],
                                [
                                    .. judged.Select(reading =>
                                        reading
                                            .Levels.Where(own => own.Tail == side.Key)
                                            .Select(own => own.Value)
                                            .Skip(rank)
                                            .FirstOrDefault(double.NaN)
                                    ),
                                ],
                                Style: rank == 0 ? CurveStyle.Level : CurveStyle.RareLevel
                            )
                    )
            );
        }

        var since = points.Count > 0 ? At(points[0].Record) : 0;
        var episodes = story.Closed.Where(episode => At(episode) >= since).ToList();
        var peaks = episodes
            .Select(episode => (At: At(episode.PeakTime, episode.StartIndex ?? 0), Value: episode.Peak ?? 0))
            .Concat(story.Open.Select(alert => (At: At(alert), alert.Value)))
            .ToList();
        if (peaks.Count > 0)
        {
            curves.Add(
                new(
                    "episode peaks",
                    [.. peaks.Select(peak => peak.At)],
                    [.. peaks.Select(peak => peak.Value)],
                    Style: CurveStyle.Peaks
                )
            );
        }

        var title =
            $"Readings, levels and episodes{(story.Trace.IsThinned ? " (each point is the highest or lowest of a stretch)" : "")}";
        return Timed(title, ValueLabel, [.. curves]) with
        {
            IsWide = true,
            Shaded = [.. episodes.Select(episode => (At(episode.Start, episode.StartIndex ?? 0), At(episode)))],
        };
    }

    public IEnumerable<Chart> Diagnostics()
    {
        for (var side = 0; story.Trace.Buckets is [.., var last] && side < last.Counts.Length; side++)
        {
            yield return Rate(side, last.Counts[side].Tail, last.Counts[side].Risk);
        }

        if (story.Estimates.Count < 2)
        {
            yield break;
        }

        double[] times = [.. story.Estimates.Select(At)];
        double[] Each(Func<EstimateRecord, double?> figure) =>
            [.. story.Estimates.Select(estimate => figure(estimate) ?? double.NaN)];
        Chart Parameter(string title, string label, Func<EstimateRecord, Estimate?> of) =>
            Timed(
                $"{title}, with its 95% interval",
                label,
                new Curve(
                    label,
                    times,
                    Each(one => of(one)?.Value),
                    Each(one => of(one)?.Lower),
                    Each(one => of(one)?.Upper),
                    CurveStyle.Line
                )
            );

        if (story.Estimates[^1].Shape is not null)
        {
            yield return Parameter("Tail index", "shape (above 0 is heavy)", estimate => estimate.Shape);
        }

        if (story.Estimates[^1].Alpha is not null)
        {
            yield return Parameter("Dependence between blocks", "α", estimate => estimate.Alpha);
        }

        if (story.Estimates[^1].Bandwidth is not null)
        {
            yield return Timed(
                "Bandwidth",
                "readings",
                new Curve("bandwidth", times, Each(estimate => estimate.Bandwidth), Style: CurveStyle.Line)
            );
        }

        if (story is { Forecasts.Count: > 1, LatestEstimate: { Scale: not null } latest, Last: { } newest })
        {
            yield return Fan(latest, newest);
        }
    }

    private Chart Rate(int side, Tail tail, double risk)
    {
        var buckets = story
            .Trace.Buckets.Where(
                (bucket, i) =>
                    bucket.Counts.Length > side
                    && (story.Trace.Buckets.Count - 1 - i) % (1 + story.Trace.Buckets.Count / 500) == 0
            )
            .ToList();
        double[] times = [.. buckets.Select(bucket => At(bucket.High))],
            expected = [.. buckets.Select(bucket => bucket.Counts[side].Expected)];
        double[] Band(int sign) =>
            [.. expected.Select(mean => Math.Max(0, mean + sign * Estimate.Z95 * Math.Sqrt(mean)))];
        return Timed(
            $"Exceedances of the {Show.OneIn(risk)}{(tail == Tail.Lower ? " lower" : "")} level",
            "count so far",
            new("expected, with its 95% band", times, expected, Band(-1), Band(1), CurveStyle.Line),
            new("seen", times, [.. buckets.Select(bucket => (double)bucket.Counts[side].Seen)], Style: CurveStyle.Count)
        );
    }

    /// <summary>The one-step forecasts of the last blocks, and then the h-step ones of those to come.</summary>
    private Chart Fan(EstimateRecord latest, ReadingRecord newest)
    {
        var (sign, first) = (latest.Tail == Tail.Lower ? -1 : 1, story.Forecasts.Peek().Block);
        var step = (At(newest) - At(first)) / Math.Max(1, newest.Place - first.Place);
        ArForecast Forecast(EstimateRecord from, double last, long steps) =>
            ArParameters
                .Of([
                    sign * from.Location?.Value ?? 0,
                    from.Scale?.Value ?? 1,
                    from.Shape?.Value ?? 0,
                    from.Alpha?.Value ?? 0,
                ])
                .Forecast(sign * last, steps);
        var laws = story
            .Forecasts.Where(past => past.Estimate.Scale is not null)
            .Select(past =>
                (At: At(past.Block), Law: Forecast(past.Estimate, past.From.Value, past.Block.Place - past.From.Place))
            )
            .Concat(
                Enumerable
                    .Range(1, StepsAhead)
                    .Select(steps => (At: At(newest) + steps * step, Law: Forecast(latest, newest.Value, steps)))
            )
            .ToList();
        double[] times = [.. laws.Select(law => law.At)];
        double[] Level(double risk) => [.. laws.Select(law => sign * law.Law.Level(risk))];
        return Timed(
            "Forecast of each block from the one before, and of the next ten",
            ValueLabel,
            new("98% of forecasts", times, [], Level(0.99), Level(0.01), CurveStyle.Band),
            new("50%", times, [], Level(0.75), Level(0.25), CurveStyle.Band),
            new("median", times, Level(0.5), Style: CurveStyle.Line),
            new(
                "seen",
                [.. story.Forecasts.Select(past => At(past.Block))],
                [.. story.Forecasts.Select(past => past.Block.Value)]
            )
        ) with
        {
            IsWide = true,
        };
    }

    private double At(MonitorRecord record) => At(record.Time, record.Index);

    private double At(DateTimeOffset? time, long index) =>
        isTimed ? (time ?? story.Last?.Time)?.ToUnixTimeMilliseconds() ?? 0 : index;

    private Chart Timed(string title, string label, params Curve[] curves) =>
        new(new("", title, isTimed ? "time (UTC)" : "reading", label, curves), IsTimed: isTimed);
}
