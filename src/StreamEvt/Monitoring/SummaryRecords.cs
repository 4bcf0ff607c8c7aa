namespace StreamEvt;

/// <summary>Gathers the counts and forecasts of a monitor's stages into its summary.</summary>
internal static class SummaryRecords
{
    public static Summary Of(SeriesMonitor monitor)
    {
        var series = monitor.Context;
        TailMonitor[] tails = [.. monitor.Tails.All];

        // A model that has failed is asked nothing more.
        var isSound = monitor.Status != TailStatus.Failed;
        var counts = new List<RateCount>();
        foreach (var tail in tails)
        {
            (isSound ? tail.Next : tail.Now).AddCounts(counts, withLevels: isSound);
        }

        return new()
        {
            Key = series.Key,
            Time = series.Time,
            Index = series.Index,
            Readings = monitor.Transformer.Accepted,
            Missing = monitor.Transformer.Missing,
            Rejected = monitor.Transformer.Rejected,
            Late = monitor.Intake.Late,
            Skipped = monitor.Intake.Skipped,
            Waiting = monitor.Intake.Waiting,
            Episodes = tails.Sum(tail => tail.Episodes.Count),
            Unjudged = tails.Max(tail => tail.Unjudged),
            LastValue = monitor.Tails.Outline?.LastValue,
            Effects = isSound ? [.. tails.SelectMany(tail => tail.Effects)] : [],
            Forecast = ForecastOf(monitor),
            Site = series.Site?.Name,
            IsOfLosses = series.Options.TakesLosses,
            Until = isSound ? Clock.ToTime(tails[0].Until) : null,
            Shares = counts[0].ExpectedShortfall is { } whole ? series.Book?.Attribution.OfShortfall(whole) : null,
            Caveat = series.Book?.Caveat,
            Rises = tails.ToDictionary(
                tail => tail.Tail,
                tail => (series.Site?.RisesOf(tail.Tail) ?? tail.Rises).Copy()
            ),
            Status = monitor.Status,
            Exceedances = counts,
        };
    }

    /// <summary>A calendar block ends only with a later reading. So one that is full is ended here, in a copy.</summary>
    private static BlockForecast? ForecastOf(SeriesMonitor monitor)
    {
        if (monitor.Transformer.Blocks is not { } blocks || monitor.GetLevels() is not [_, ..] levels)
        {
            return null;
        }

        var order = monitor.Intake.Order;
        if (blocks.StartAfterOpen(order.Newest + order.LastStep) is not { } following)
        {
            return new(Clock.ToTime(monitor.Context.Next.Ticks), levels);
        }

        var ahead = new SeriesMonitor(monitor.Options, monitor.Key);
        ahead.Restore(monitor.Save());
        ahead.Transformer.EndBlock(following);
        return new(Clock.ToTime(following), ahead.GetLevels());
    }
}
