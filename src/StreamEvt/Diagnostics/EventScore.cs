namespace StreamEvt.Diagnostics;

/// <summary>A stretch of time in which something is known to have happened.</summary>
/// <param name="Start">When it began.</param>
/// <param name="End">When it ended.</param>
/// <param name="Key">The series or site; null for all.</param>
public sealed record KnownEvent(DateTimeOffset Start, DateTimeOffset End, string? Key = null);

/// <summary>How one known event fared.</summary>
/// <param name="Event">The event.</param>
/// <param name="Delay">From its start to that of the first episode that overlaps it, and at least zero. Null if it was missed.</param>
public sealed record EventOutcome(KnownEvent Event, TimeSpan? Delay);

/// <summary>The time over which a series was watched.</summary>
/// <param name="Key">The series.</param>
/// <param name="From">Its first reading.</param>
/// <param name="To">Its last.</param>
/// <param name="Site">The site whose episodes take the place of its own; null for none.</param>
public sealed record WatchedSeries(string Key, DateTimeOffset From, DateTimeOffset To, string? Site = null);

/// <summary>How episodes agree with known events.</summary>
/// <remarks>
/// A site's episode catches the events of the site, and of the members that took part in it. The events of any member
/// keep it from being false. Complete the monitors first, so that the episodes which are open at the end count.
/// </remarks>
public sealed class EventScore
{
    private static readonly TimeSpan UsualMargin = TimeSpan.FromMinutes(15);

    // Longer than any two times can lie apart, and short enough not to overflow.
    private static readonly long WidestMargin = DateTime.MaxValue.Ticks;

    /// <summary>Scores episodes, where every key that they or the events name was watched over the same time.</summary>
    /// <param name="episodes">The episodes. Those without times are left out.</param>
    /// <param name="events">The events that should have been caught.</param>
    /// <param name="span">The time that was watched. Events outside it are not scored.</param>
    /// <param name="ignored">Times in which an episode is not false.</param>
    /// <param name="margin">How far from an event or an ignored time an episode is still not false; null for 15 minutes.</param>
    /// <exception cref="ArgumentException">An event ends before it starts, or the margin is negative.</exception>
    public EventScore(
        IEnumerable<EpisodeRecord> episodes,
        IEnumerable<KnownEvent> events,
        (DateTimeOffset From, DateTimeOffset To) span,
        IEnumerable<KnownEvent>? ignored = null,
        TimeSpan? margin = null
    )
        : this(episodes, events, (timed, known) => AllNamed(timed, known, span), ignored, margin) { }

    private EventScore(
        IEnumerable<EpisodeRecord> episodes,
        IEnumerable<KnownEvent> events,
        Func<List<EpisodeRecord>, List<KnownEvent>, IEnumerable<WatchedSeries>> findWatched,
        IEnumerable<KnownEvent>? ignored,
        TimeSpan? margin
    )
    {
        ArgumentNullException.ThrowIfNull(episodes);
        ArgumentNullException.ThrowIfNull(events);
        var slack = Math.Min((margin ?? UsualMargin).Ticks, WidestMargin);
        ArgumentOutOfRangeException.ThrowIfNegative(slack, nameof(margin));

        var timed = episodes.Where(episode => episode.End is not null).OrderBy(episode => episode.Start).ToList();
        var known = events.ToList();
        var excused = known.Concat(ignored ?? []).ToList();
        if (excused.Exists(one => one.End < one.Start))
        {
            throw new ArgumentException("An event cannot end before it starts.");
        }

        var watched = findWatched(timed, known).ToList();
        var watching = Timelines.From(watched, series => [series.Key, series.Site], PeriodOf);
        var alerting = Timelines.From(timed, KeysOf, PeriodOf);
        bool IsWatched(KnownEvent one) => watching.Of(one.Key).Touches(PeriodOf(one));

        Episodes = timed.Count;
        Outcomes = [.. known.Where(IsWatched).Select(one => Score(one, alerting.Of(one.Key)))];
        Unwatched = [.. known.Where(one => !IsWatched(one))];
        UnknownKeys = [.. excused.Select(one => one.Key).OfType<string>().Distinct().Where(watching.Lacks)];

        var busy = new BusyTimes(excused, watched, slack);
        False = [.. timed.Where(episode => !busy.Touches(episode.Key, PeriodOf(episode)))];

        var owners = watched.Select(series => series.Site ?? series.Key).Distinct().ToList();
        var quiet = owners.Sum(key => busy.QuietTime(key, watching.Of(key), outside: Periods.None));
        var calm = owners.Sum(key => busy.QuietTime(key, watching.Of(key), outside: alerting.Of(key)));
        QuietTimeInAlert = Precise.Finite((quiet - calm) / quiet);
    }

    /// <summary>Each event that was watched, in the order given.</summary>
    public IReadOnlyList<EventOutcome> Outcomes { get; }

    /// <summary>The events that are not scored, since their key was not watched at their time.</summary>
    public IReadOnlyList<KnownEvent> Unwatched { get; }

    /// <summary>The keys of events and of ignored times that match no series and no site.</summary>
    public IReadOnlyList<string> UnknownKeys { get; }

    /// <summary>How many events an episode overlapped.</summary>
    public int Caught => Outcomes.Count(outcome => outcome.Delay is not null);

    /// <summary>How many events none did.</summary>
    public int Missed => Outcomes.Count - Caught;

    /// <summary>How many episodes were scored.</summary>
    public int Episodes { get; }

    /// <summary>The episodes that touch no event and no ignored time.</summary>
    public IReadOnlyList<EpisodeRecord> False { get; }

    /// <summary>The median delay of the events that were caught; null if none was.</summary>
    public TimeSpan? MedianDelay
    {
        get
        {
            double[] delays =
            [
                .. Outcomes.Select(outcome => outcome.Delay).OfType<TimeSpan>().Select(delay => (double)delay.Ticks),
            ];
            return delays.Length == 0 ? null : Clock.ToDuration(Order.Median(delays));
        }
    }

    /// <summary>
    /// The share of the time outside events and ignored times that lay in an episode, over all sites and lone series.
    /// Null if there was no such time.
    /// </summary>
    public double? QuietTimeInAlert { get; }

    /// <summary>Scores episodes, where each series was watched over a time of its own.</summary>
    /// <param name="watched">The series, with those that had no episode.</param>
    /// <param name="episodes">The episodes. Those without times are left out.</param>
    /// <param name="events">The events that should have been caught.</param>
    /// <param name="ignored">Times in which an episode is not false.</param>
    /// <param name="margin">How far from an event or an ignored time an episode is still not false; null for 15 minutes.</param>
    /// <exception cref="ArgumentException">An event ends before it starts, or the margin is negative.</exception>
    public static EventScore Of(
        IEnumerable<WatchedSeries> watched,
        IEnumerable<EpisodeRecord> episodes,
        IEnumerable<KnownEvent> events,
        IEnumerable<KnownEvent>? ignored = null,
        TimeSpan? margin = null
    )
    {
        ArgumentNullException.ThrowIfNull(watched);
        return new(episodes, events, (_, _) => watched, ignored, margin);
    }

    private static IEnumerable<WatchedSeries> AllNamed(
        List<EpisodeRecord> episodes,
        List<KnownEvent> events,
        (DateTimeOffset From, DateTimeOffset To) span
    )
    {
        WatchedSeries Watched(string key, string? site = null) => new(key, span.From, span.To, site);
        var members = episodes.SelectMany(episode =>
            episode.Members?.Select(member => Watched(member.Key, episode.Key)) ?? []
        );
        var keys = episodes.Select(episode => episode.Key).Concat(events.Select(one => one.Key).OfType<string>());
        return members
            .Concat(keys.Select(key => Watched(key)))
            .DistinctBy(series => series.Key)
            .DefaultIfEmpty(Watched(Reading.DefaultKey));
    }

    private static EventOutcome Score(KnownEvent known, Periods alerting)
    {
        var period = PeriodOf(known);
        var delay = alerting.FirstWithin(period) - period.From;
        return new(known, delay is { } ticks ? TimeSpan.FromTicks(ticks) : null);
    }

    private static IEnumerable<string?> KeysOf(EpisodeRecord episode) =>
        [episode.Key, .. episode.Members?.Select(member => member.Key) ?? []];

    private static Period PeriodOf(EpisodeRecord episode) => Period.Of(episode.Start, episode.End);

    private static Period PeriodOf(KnownEvent known) => Period.Of(known.Start, known.End);

    private static Period PeriodOf(WatchedSeries series) => Period.Of(series.From, series.To);
}
