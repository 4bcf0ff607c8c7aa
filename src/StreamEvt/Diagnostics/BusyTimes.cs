namespace StreamEvt.Diagnostics;

/// <summary>The times that are not quiet: events and ignored times, each widened by a margin.</summary>
internal sealed class BusyTimes
{
    // Those that name no key are held once, however many keys there are.
    private readonly Periods shared;
    private readonly Timelines own;

    /// <summary>A site is busy whenever one of its members is.</summary>
    public BusyTimes(List<KnownEvent> events, List<WatchedSeries> watched, long margin)
    {
        Period Widened(KnownEvent known) => Period.Of(known.Start, known.End).Widened(margin);
        var sitesOf = watched.ToLookup(string? (series) => series.Key, series => series.Site);
        shared = new(events.Where(known => known.Key is null).Select(Widened));
        own = Timelines.From(events, known => [known.Key, .. sitesOf[known.Key]], Widened);
    }

    public bool Touches(string key, Period period) => shared.Touches(period) || own.Of(key).Touches(period);

    /// <summary>The ticks of a key's watched time that are quiet, and lie outside some further periods.</summary>
    public double QuietTime(string key, Periods watched, Periods outside)
    {
        var taken = new Periods([.. own.Of(key).Parts, .. outside.Parts]);
        long QuietWithin(Period span) =>
            shared.Uncovered(span) - taken.Parts.Sum(part => shared.Uncovered(part.Within(span)));
        return watched.Parts.Sum(QuietWithin);
    }
}
