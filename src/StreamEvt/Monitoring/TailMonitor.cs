using System.Runtime.CompilerServices;
using StreamEvt.Episodes;
using StreamEvt.Judges;

namespace StreamEvt;

/// <summary>Watches one tail of one series: each value is judged, joins an episode if it is raised, and is then learnt.</summary>
internal sealed class TailMonitor : ISyncable
{
    // Thinned estimates lie apart by at least one part in so many of the series so far.
    private const int EstimateSpacing = 64;

    private readonly TailContext tail;
    private readonly TailLearner learner;
    private readonly OpeningMark mark;
    private readonly SurpriseJudge surprise;
    private readonly RiseTracker rises;
    private readonly LimitJudge limit;
    private readonly EpisodeTracker episodes;
    private readonly bool asksSurprise;
    private readonly bool followsOnlySeasons;
    private RankRecords ranks;
    private bool isCalm;
    private long unjudged;
    private long nextEstimate;
    private bool hasToldOfPeriod;

    public TailMonitor(SeriesContext series, Tail side)
    {
        tail = new(series, side);
        learner = new(series, side);
        mark = new(series.Options, learner);
        surprise = new(series, learner);
        rises = new(series, side, surprise);
        limit = new(tail);
        episodes = new(tail, surprise, mark, rises);
        asksSurprise = series.Options.Judges.HasFlag(Judge.Surprise);
        followsOnlySeasons = learner.Steadier.FollowsOnlySeasons;
        ranks = new(tail);
    }

    public TailStatus Status => surprise.Status;

    public Tail Tail => tail.Tail;

    public double Sign => tail.Sign;

    /// <inheritdoc cref="LimitJudge.Limit"/>
    public double Limit => limit.Limit;

    public TailLearner Learner => learner;

    public RiseTracker RiseTracker => rises;

    /// <summary>Whether the last value took the fast way, and left all as calm as it found it.</summary>
    public bool WasCalm { get; private set; }

    public EpisodeTracker Episodes => episodes;

    public long Unjudged => unjudged;

    public IEnumerable<Effect> Effects => new EffectRecords(tail, surprise).All();

    /// <inheritdoc cref="Markets.MarketScale.Until"/>
    public long Until => surprise.Market?.Until ?? Clock.None;

    public RiseRecord Rises => rises.Record;

    /// <summary>The levels of the value in hand.</summary>
    public LevelRecords Now => new(tail, surprise, surprise.Now);

    /// <summary>The levels of the value that is expected next.</summary>
    public LevelRecords Next => new(tail, surprise, surprise.Next);

    private bool AreStagesCalm => learner.IsCalm && !ranks.IsInUse && !episodes.IsOpen;

    private bool IsPeriodTooShort => tail.Series.Options.Risks[0].Period?.Ticks < 2 * tail.Series.Interval;

    /// <summary>Moves on to the time and the covariates of the value in hand.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Expect()
    {
        if (WasCalm && !tail.Series.HasNews)
        {
            learner.FollowSeason();
            rises.FollowSeason();
        }
        else
        {
            ExpectAny();
        }
    }

    /// <summary>Whether the value that it has been told to <see cref="Expect"/> exceeds a level.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsExceededBy(double value) => surprise.Hits(value * tail.Sign, surprise.Now) > 0;

    public void ExpectBlock(long block) => learner.ExpectBlock(block);

    /// <summary>The fast twin of <see cref="ObserveExpected"/>, to which it leaves all that is not ordinary.</summary>
    [MethodImpl(HotPath.Options | MethodImplOptions.NoInlining)]
    public void Observe(double value, bool censored, bool isExpected, Action<MonitorRecord> emit)
    {
        if (!isExpected)
        {
            Expect();
        }

        var signed = value * tail.Sign;
        if (!isCalm || !learner.IsOrdinary(signed, out var conditioned) || limit.IsPassedBy(signed))
        {
            ObserveExpected(value, censored, emit);
        }
        else if (rises.Add(signed))
        {
            JudgeAndLearn(signed, censored, hasRisen: true, emit);
        }
        else if (learner.LearnOrdinary(signed, conditioned, censored))
        {
            FollowFit(emit);
        }
        else
        {
            rises.Settle();
        }
    }

    /// <summary>The plain way, which any value may take after <see cref="Expect"/>.</summary>
    [MethodImpl(HotPath.Options | MethodImplOptions.NoInlining)]
    public void ObserveExpected(double value, bool censored, Action<MonitorRecord> emit)
    {
        var signed = value * tail.Sign;
        if (ranks.IsInUse)
        {
            ranks.Observe(signed, surprise, emit);
        }

        episodes.CloseAcrossGap(emit);
        JudgeAndLearn(signed, censored, surprise.HasNoRise(signed) ? null : rises.Add(signed), emit);
    }

    public void Close(CloseReason reason, Action<MonitorRecord> emit) => episodes.Close(reason, emit);

    public void Sync(StateCodec codec)
    {
        WasCalm = false;
        episodes.Sync(codec);
        var risksChanged = learner.Sync(codec, mark);
        if (risksChanged)
        {
            episodes.FollowNewRisks();
        }

        ranks.Sync(codec);
        if (codec.Version > 1)
        {
            rises.Sync(codec);
            codec.Sync(ref unjudged);
            codec.Sync(ref hasToldOfPeriod);
        }
    }

    [MethodImpl(HotPath.Options | MethodImplOptions.NoInlining)]
    private void ExpectAny()
    {
        learner.Expect();
        rises.Expect();
        isCalm = AreStagesCalm;
        WasCalm = isCalm && followsOnlySeasons;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void FollowFit(Action<MonitorRecord> emit)
    {
        learner.FollowFit();
        rises.Settle();
        WasCalm &= AreStagesCalm;
        Report(learner.IsFitted, emit);
    }

    /// <summary><paramref name="hasRisen"/> says whether a judge of rises may have a verdict, and is null for a value with no rise.</summary>
    [MethodImpl(HotPath.Options | MethodImplOptions.NoInlining)]
    private void JudgeAndLearn(double value, bool censored, bool? hasRisen, Action<MonitorRecord> emit)
    {
        WasCalm = false;
        var lacksLevel = learner.LacksLevel();
        unjudged += lacksLevel ? 1 : 0;
        var hits = lacksLevel ? 0 : surprise.Hits(value, surprise.Now);
        if (hasRisen is null)
        {
            rises.Skip();
        }

        if (hits > 0 || hasRisen is true || episodes.IsOpen || limit.IsPassedBy(value))
        {
            PassVerdicts(value, hits, hasRisen, emit);
        }

        var refitted = learner.Learn(value, censored, hits);
        if (episodes.IsOpen)
        {
            episodes.Settle(limit.IsPassedBy(value), emit);
        }
        else
        {
            rises.Settle();
        }

        if (refitted || learner.Warning is not null)
        {
            Report(refitted, emit);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void PassVerdicts(double value, int hits, bool? hasRisen, Action<MonitorRecord> emit)
    {
        var isSlight = hits > 0 && hasRisen is not null && !episodes.IsOpen && rises.IsSlight(value);
        var bySurprise = asksSurprise && !isSlight ? surprise.Judge(value, hits) : null;
        var byRise = hasRisen is true ? rises.VerdictOn(value) : null;
        episodes.Follow(value, Verdict.Graver(bySurprise, byRise), limit.Judge(value, tail.Series), emit);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Report(bool refitted, Action<MonitorRecord> emit)
    {
        var isEstimateDue = refitted && tail.Series.Emits(Emit.Estimates) && tail.Series.Index >= nextEstimate;
        var isThinned = tail.Series.Thins(Emit.Estimates);
        if (isEstimateDue && Next.Describe(withIntervals: !isThinned) is { } estimate)
        {
            nextEstimate = isThinned ? estimate.Index + estimate.Index / EstimateSpacing : 0;
            emit(estimate);
        }

        if (refitted && !hasToldOfPeriod && IsPeriodTooShort)
        {
            hasToldOfPeriod = true;
            var message =
                $"The return period {tail.Series.Options.Risks[0]} is shorter than two readings, so its level is the median. A month is 1mo.";
            emit(tail.Series.Notice(NoticeKind.Setting, message));
        }

        if (learner.Warning is { } warning)
        {
            learner.Warning = null;
            var named = tail.Tail == Tail.Lower ? $"Lower tail: {warning}" : warning;
            emit(tail.Series.Notice(NoticeKind.RateStrayed, named));
        }
    }
}
