using StreamEvt.Diagnostics;

namespace StreamEvt.Tests;

/// <summary>Times are in minutes.</summary>
public class EventScoreTests
{
    [Fact]
    public void A_small_case_gives_the_figures_worked_out_from_the_definitions()
    {
        KnownEvent[] events = [Event(100, 200), Event(300, 310), Event(500, 600), Event(2000, 2100)];
        EpisodeRecord[] episodes =
        [
            Episode(104, 110),
            Episode(150, 230),
            Episode(325, 335),
            Episode(490, 500),
            Episode(700, 720),
            Episode(840, 850),
        ];
        var score = new EventScore(episodes, events, (At(0), At(1000)), ignored: [Event(800, 900)]);

        Assert.Equal([4, null, 0], score.Outcomes.Select(outcome => outcome.Delay?.TotalMinutes));
        Assert.Equal((2, 1, 6), (score.Caught, score.Missed, score.Episodes));
        Assert.Equal(TimeSpan.FromMinutes(2), score.MedianDelay);
        Assert.Equal([episodes[4]], score.False);
        Assert.Equal([events[3]], score.Unwatched);
        Assert.Equal((15 + 10 + 20) / (1000.0 - 130 - 40 - 130 - 130), score.QuietTimeInAlert ?? 0, 12);
    }

    [Fact]
    public void Each_series_has_its_own_quiet_time_with_or_without_episodes()
    {
        WatchedSeries[] watched = [new("a", At(0), At(100)), new("b", At(500), At(800))];
        KnownEvent[] events = [Event(10, 20, "b"), Event(10, 20, "typo")];
        var score = EventScore.Of(watched, [Episode(10, 20)], events);

        Assert.Equal(10 / 400.0, score.QuietTimeInAlert ?? 0, 12);
        Assert.Single(score.False);
        Assert.Empty(score.Outcomes);
        Assert.Equal(["typo"], score.UnknownKeys);
    }

    [Fact]
    public void A_sites_episode_catches_the_events_of_the_site_and_of_the_members_in_it()
    {
        WatchedSeries[] watched = [new("a", At(0), At(1000), "pad"), new("b", At(0), At(1000), "pad")];
        var episode = Episode(100, 110, "pad") with { Members = [new("a", 1, 1)] };
        var score = EventScore.Of(
            watched,
            [episode],
            [Event(90, 105, "pad"), Event(90, 105, "a"), Event(90, 105, "b")]
        );

        Assert.Equal([10, 10, null], score.Outcomes.Select(outcome => outcome.Delay?.TotalMinutes));
        Assert.Empty(score.UnknownKeys);
        Assert.Empty(EventScore.Of(watched, [episode], [Event(90, 105, "b")]).False);
    }

    [Fact]
    public void Many_overlapping_events_agree_with_a_count_minute_by_minute()
    {
        const int Span = 20_000;
        var random = new Random(1);
        string?[] keys = ["a", "b", null];
        (int From, int To, string? Key)[] Draw(int count, int kinds) =>
            [
                .. from _ in Enumerable.Range(0, count)
                let start = random.Next(Span)
                select (start, start + random.Next(80), keys[random.Next(kinds)]),
            ];
        var events = Draw(150, 3);
        var episodes = Draw(200, 2);
        var score = new EventScore(
            episodes.Select(one => Episode(one.From, one.To, one.Key ?? "")),
            events.Select(one => Event(one.From, one.To, one.Key)),
            (At(0), At(Span))
        );

        bool IsBusy(string? key, double from, double to) =>
            events.Any(one => (one.Key ?? key) == key && one.From - 15 <= to && from <= one.To + 15);
        var delays = events.Select(known =>
            episodes
                .Where(one => (known.Key ?? one.Key) == one.Key && one.From <= known.To && known.From <= one.To)
                .Min(one => (double?)Math.Max(0, one.From - known.From))
        );
        var quiet =
            from key in keys[..2]
            from minute in Enumerable.Range(0, Span)
            where !IsBusy(key, minute + 0.5, minute + 0.5)
            select episodes.Any(one => one.Key == key && one.From <= minute && minute < one.To) ? 1.0 : 0;

        Assert.Equal(delays, score.Outcomes.Select(outcome => outcome.Delay?.TotalMinutes));
        Assert.Equal(episodes.Count(one => !IsBusy(one.Key, one.From, one.To)), score.False.Count);
        Assert.Equal(quiet.Average(), score.QuietTimeInAlert ?? 0, 12);
    }

    [Fact]
    public void A_hundred_thousand_events_are_scored_over_a_thousand_keys()
    {
        var starts = Enumerable.Range(0, 100_000).Select(i => 100 * i).ToList();
        var episodes = starts.Select((start, i) => Episode(start + 1, start + 2, $"{i % 1000}"));
        var score = new EventScore(episodes, starts.Select(start => Event(start, start + 5)), (At(0), At(10_000_000)));
        Assert.Equal((100_000, 0, 0.0), (score.Caught, score.False.Count, score.QuietTimeInAlert));
    }

    [Fact]
    public void What_cannot_be_known_is_null_and_a_reversed_event_is_refused()
    {
        var score = new EventScore([], [Event(0, 10)], (At(0), At(10)));
        Assert.Null(score.MedianDelay);
        Assert.Null(score.QuietTimeInAlert);
        Assert.Throws<ArgumentException>(() => new EventScore([], [Event(10, 0)], (At(0), At(10))));
    }

    private static DateTimeOffset At(int minute) => Start.AddMinutes(minute);

    private static KnownEvent Event(int from, int to, string? key = null) => new(At(from), At(to), key);

    private static EpisodeRecord Episode(int from, int to, string key = "a") =>
        new()
        {
            Key = key,
            Id = $"{from}",
            Tail = Tail.Upper,
            Cause = Cause.Surprise,
            Peak = 1,
            Start = At(from),
            End = At(to),
        };
}
