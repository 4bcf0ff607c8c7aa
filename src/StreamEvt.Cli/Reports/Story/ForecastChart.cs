using StreamEvt.Analysis;

namespace StreamEvt.Cli.Reports;

/// <summary>
/// The one-step forecasts of an autoregressive model's last blocks, and the h-step ones of those to come. An estimate
/// holds for the season of the block after it, so values are moved into that season, and forecasts out of it.
/// </summary>
internal sealed class ForecastChart
{
    private const string Title =
        "Forecast of each block from the one before, and of the next ten (the level is calibrated, the bands are not)";

    // So far ahead, a forecast has forgotten the last block.
    private const int FarAhead = 10_000;

    private readonly SeriesStory story;
    private readonly SeriesAxis axis;
    private readonly EstimateRecord latest;
    private readonly ReadingRecord newest;
    private readonly CycleShapes cycles;
    private readonly double blockWidth;

    public ForecastChart(SeriesStory story, EstimateRecord latest, ReadingRecord newest)
    {
        this.story = story;
        this.latest = latest;
        this.newest = newest;
        axis = story.Axis;
        cycles = new(story.Summary?.Effects.Where(effect => effect.Tail == latest.Tail) ?? []);
        var oldest = story.Forecasts.Peek().Block;
        blockWidth = (axis.At(newest) - axis.At(oldest)) / Math.Max(1, newest.Place - oldest.Place);
    }

    public Chart Draw()
    {
        var past = story
            .Forecasts.Where(made => made.Estimate.Scale is not null)
            .Select(made => new Forecast(made.Estimate, made.From, made.Block.Place - made.From.Place));
        var coming = Enumerable.Range(1, Curve.StepsAhead).Select(steps => new Forecast(latest, newest, steps));
        Forecast[] forecasts = [.. past, .. coming];

        double[] places = [.. forecasts.Select(one => axis.At(one.From) + one.Steps * blockWidth)];
        var fan = Curve.Fan(places, risk => forecasts.Select(one => LevelOf(one, risk)));
        var seen = story.Forecasts.Select(made => (axis.At(made.Block), made.Block.Value));
        Curve[] curves = [.. fan, .. Levels(), Curve.Through("seen", CurveStyle.Points, [.. seen])];
        return axis.Along(Title, story.ValueLabel, curves) with { IsWide = true };
    }

    /// <summary>The first level that the monitor held for each block, and last that of its dated forecast.</summary>
    private Curve[] Levels()
    {
        if (newest.Levels.Where(level => level.Tail == latest.Tail).ToList() is not [var first, ..])
        {
            return [];
        }

        double FirstOf(IEnumerable<Level> levels) =>
            levels.Where(level => level.Tail == latest.Tail).Select(level => level.Value).FirstOrDefault(double.NaN);
        var points = story.Forecasts.Select(made => (axis.At(made.Block), FirstOf(made.Block.Levels))).ToList();
        if (story.Summary?.Forecast is { } next)
        {
            points.Add((axis.At(next.Start, newest.Index + 1), FirstOf(next.Levels)));
        }

        return
        [
            Curve.Through(
                LevelWords.Name(first.Tail, new(story.Options.Risks[0], first.Risk)),
                CurveStyle.BoldLevel,
                [.. points]
            ),
        ];
    }

    private double? LevelOf(Forecast forecast, double risk)
    {
        var (estimate, from, steps) = forecast;
        if (ArAnalysis.Forecast(estimate, from.Value, 0.5, FarAhead) is not { } median)
        {
            return null;
        }

        var fitted = SeasonAfter(estimate, 1);
        var baseline = median - fitted.Middle;
        var last = baseline + SeasonAfter(from, 0).MoveTo(fitted, from.Value - baseline);
        var level = ArAnalysis.Forecast(estimate, last, risk, steps);
        return level is { } known ? baseline + fitted.MoveTo(SeasonAfter(from, steps), known - baseline) : null;
    }

    private Season SeasonAfter(MonitorRecord record, long blocks)
    {
        var ticks = record.Time?.UtcTicks + blocks * blockWidth * TimeSpan.TicksPerMillisecond;
        return cycles.At(ticks ?? 0, record.Index + blocks);
    }

    private sealed record Forecast(EstimateRecord Estimate, ReadingRecord From, long Steps);
}
