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

/// <summary>How episodes agree with known events.</summary>
public sealed class EventScore
{
    /// <summary>Scores episodes. Those without times are left out.</summary>
    /// <param name="episodes">The episodes. One of a site also counts for the events of its members.</param>
    /// <param name="events">The events that should have been caught.</param>
    /// <param name="span">The time that was watched. Events outside it are not scored.</param>
    /// <param name="ignored">Times in which an episode is not false.</param>
    /// <param name="margin">How far from an event or an ignored time an episode is still not false; null for 15 minutes.</param>
    public EventScore(
        IEnumerable<EpisodeRecord> episodes,
        IEnumerable<KnownEvent> events,
        (DateTimeOffset From, DateTimeOffset To) span,
        IEnumerable<KnownEvent>? ignored = null,
        TimeSpan? margin = null
    )
    {
        var timed = episodes.Where(episode => episode.End is not null).OrderBy(episode => episode.Start).ToList();
        var known = events.ToList();
        var slack = (margin ?? TimeSpan.FromMinutes(15)).Ticks;
        var excused = known.Concat(ignored ?? []).ToList();

        Episodes = timed.Count;
        Outcomes =
        [
            .. known.Where(one => one.End >= span.From && one.Start <= span.To).Select(one => Score(one, timed)),
        ];
        False = [.. timed.Where(episode => !excused.Exists(one => Touches(episode, one, slack)))];
        QuietTimeInAlert = ShareInAlert(timed, excused, new(span.From.UtcTicks, span.To.UtcTicks), slack);
    }

    /// <summary>Each event within the span, in the order given.</summary>
    public IReadOnlyList<EventOutcome> Outcomes { get; }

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
    /// The share of the time outside events and ignored times that lay in an episode, over the keys that had one. Null
    /// if there was no such time.
    /// </summary>
    public double? QuietTimeInAlert { get; }

    private static EventOutcome Score(KnownEvent known, List<EpisodeRecord> episodes)
    {
        var start = episodes.Find(episode => Touches(episode, known, 0))?.Start;
        return new(known, start < known.Start ? TimeSpan.Zero : start - known.Start);
    }

    private static bool Concerns(KnownEvent known, EpisodeRecord episode) =>
        known.Key is null
        || known.Key == episode.Key
        || episode.Members?.Any(member => member.Key == known.Key) == true;

    private static bool Touches(EpisodeRecord episode, KnownEvent known, long slack) =>
        Concerns(known, episode) && Period.Of(episode).Touches(Period.Of(known, slack));

    private static double? ShareInAlert(List<EpisodeRecord> episodes, List<KnownEvent> excused, Period span, long slack)
    {
        var quiet = 0.0;
        var inAlert = 0.0;
        foreach (var ofKey in episodes.GroupBy(episode => episode.Key))
        {
            var busy = excused
                .Where(one => ofKey.Any(episode => Concerns(one, episode)))
                .Select(one => Period.Of(one, slack))
                .ToList();
            var busyTime = span.Covered(busy);
            quiet += span.To - span.From - busyTime;
            inAlert += span.Covered(busy.Concat(ofKey.Select(Period.Of))) - busyTime;
        }

        return episodes.Count == 0 ? 0 : Precise.Finite(inAlert / quiet);
    }

    private readonly record struct Period(long From, long To)
    {
        public static Period Of(EpisodeRecord episode) => new(Clock.ToTicks(episode.Start), Clock.ToTicks(episode.End));

        public static Period Of(KnownEvent known, long slack) =>
            new(known.Start.UtcTicks - slack, known.End.UtcTicks + slack);

        public bool Touches(Period other) => From <= other.To && other.From <= To;

        /// <summary>How much of this period lies in at least one of the others.</summary>
        public long Covered(IEnumerable<Period> others)
        {
            var covered = 0L;
            var reached = From;
            foreach (var other in others.OrderBy(other => other.From))
            {
                var end = Math.Min(other.To, To);
                covered += Math.Max(0, end - Math.Max(other.From, reached));
                reached = Math.Max(reached, end);
            }

            return covered;
        }
    }
}
