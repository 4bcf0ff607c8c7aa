namespace StreamEvt.Cli.Reports;

/// <summary>The main chart of a series or a site: its readings, with its episodes and any known events.</summary>
internal sealed class EpisodeCharts(SeriesAxis axis, KnownEvents known)
{
    private const int MostLevels = 3;
    private const int MostMembers = 12;
    private const int RanksLabelled = 5;

    /// <summary>A member's chart shades the episodes of its site that it took part in.</summary>
    public Chart Of(SeriesStory story)
    {
        var readings = Readings(story, story.Unit.IsOfLosses ? "losses" : "readings", CurveStyle.Trace);
        var title = story.Site is null ? "Readings, levels and episodes" : "Readings, levels and its part in episodes";
        var chart = axis.Along(title + Thinning([story]), story.ValueLabel, [readings, .. Levels(story)]);
        var shaded = story.Site?.EpisodesWith(story.Key) ?? story.Episodes.All;
        return Marked(chart, story, shaded, [story]).Times(story.Unit.Scale);
    }

    /// <summary>Of a large site, the members that took part in the most episodes are drawn.</summary>
    public Chart Of(SiteStory site)
    {
        var parts = site.Participation().ToDictionary();
        var members = site
            .Members.OrderByDescending(member => parts.GetValueOrDefault(member.Key))
            .Take(MostMembers)
            .OrderBy(member => member.Key, StringComparer.Ordinal)
            .ToList();
        var whose = members.Count < site.Members.Count ? $"the {members.Count} most affected members" : "the members";
        var chart = axis.Along(
            $"Readings of {whose}, and the site's episodes{Thinning(members)}",
            members[0].Options.TakesLosses ? members[0].ValueLabel : site.Unit.Label("value"),
            [.. members.Select(member => Readings(member, member.Key, CurveStyle.Member))]
        );
        return Marked(chart, site, site.Episodes.All, site.Members).Times(members[0].Unit.Scale) with
        {
            MayBeLogY = true,
        };
    }

    private static string Thinning(List<SeriesStory> series) =>
        series.Exists(story => story.Trace.IsThinned) ? " (each point is the highest or lowest of a stretch)" : "";

    private Chart Marked(Chart chart, Story owner, IEnumerable<Alert> shaded, List<SeriesStory> series)
    {
        var places = chart.Curves.SelectMany(curve => curve.X).DefaultIfEmpty().ToList();
        var from = places.Min();
        var to = places.Max();
        bool IsInView(Alert alert) => alert.Event != AlertEvent.Close || axis.At(alert) >= from;

        var limits = series.Select(story => story.Options.Limit).OfType<double>().Distinct();
        HashSet<string?> keys = [owner.Key, series[0].Site?.Key, .. series.Select(story => story.Key)];
        return chart with
        {
            IsWide = true,
            Shaded = [.. shaded.Where(IsInView).Select(alert => Stretch(alert, from, to))],
            Curves =
            [
                .. chart.Curves,
                .. limits.Select(limit => new Curve(
                    $"limit {Show.Number(limit)}",
                    CurveStyle.Limit,
                    [from, to],
                    [limit, limit]
                )),
                .. Peaks(owner, [.. owner.Episodes.All.Where(IsInView)]),
                .. axis.IsTimed ? known.Curves(keys, from, to) : [],
            ],
        };
    }

    /// <summary>From the opening to the last raised value, or for an open episode to the chart's end.</summary>
    private (double From, double To) Stretch(Alert alert, double from, double to)
    {
        var first = alert.StartIndex ?? 0;
        var last = first + (alert.Readings ?? 1) - 1;
        var end = alert.Event == AlertEvent.Close ? axis.At(alert.Start + alert.Duration, last) : to;
        return (Math.Max(from, axis.At(alert.Start, first)), Math.Max(from, end));
    }

    /// <summary>The highest and the lowest of each bucket, in the order in which they came.</summary>
    private Curve Readings(SeriesStory story, string name, CurveStyle style)
    {
        var points = story.Trace.Buckets.SelectMany(bucket =>
        {
            var high = (Record: bucket.High, bucket.High.Value);
            var low = (Record: bucket.Low, Value: bucket.Low.Minimum ?? bucket.Low.Value);
            return new[] { high, low }.OrderBy(point => point.Record.Index).Distinct();
        });
        return Curve.Through(name, style, [.. points.Select(point => (axis.At(point.Record), point.Value))]);
    }

    /// <summary>
    /// A level is drawn as it stood for its bucket's most extreme reading, so that what crosses it on the page did so
    /// in fact.
    /// </summary>
    private IEnumerable<Curve> Levels(SeriesStory story)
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
                var risk = new RiskLabel(story.Options.Risks[rank], level.Risk);
                var name = story.Unit.IsOfLosses ? RiskWords.LevelName(tail, risk) : LevelWords.Name(tail, risk);
                yield return new(name, style, [.. judged.Select(axis.At)], [.. judged.Select(LevelFor)]);
            }
        }
    }

    private Curve[] Peaks(Story owner, List<Alert> episodes)
    {
        (double, double) PeakOf(Alert alert) =>
            (axis.At(alert.PeakTime ?? alert.Time, alert.StartIndex ?? alert.Index), alert.Peak ?? alert.Value);
        string LabelOf(Alert alert) =>
            owner.RarityOf(alert) is { Rank: <= RanksLabelled and var rank } ? $"{rank}" : "";

        var peaks = Curve.Through(
            $"episode peaks, with ranks 1 to {RanksLabelled}",
            CurveStyle.Peaks,
            [.. episodes.Select(PeakOf)]
        );
        return episodes.Count > 0 ? [peaks with { Labels = [.. episodes.Select(LabelOf)] }] : [];
    }
}
