using System.Runtime.CompilerServices;
using StreamEvt.Episodes;
using StreamEvt.Judges;

namespace StreamEvt;

/// <summary>Watches one tail of one series: each value is judged, joins an episode if it is raised, and is then learnt.</summary>
internal sealed class TailMonitor : ISyncable
{
    // Thinned estimates lie apart by at least one part in so many of the series so far.
    private const int EstimateSpacing = 32;

    private readonly TailContext tail;
    private readonly TailLearner learner;
    private readonly OpeningMark mark;
    private readonly SurpriseJudge surprise;
    private readonly RiseTracker rises;
    private readonly LimitJudge limit;
    private readonly EpisodeTracker episodes;
    private readonly bool asksSurprise;
    private RankRecords ranks;
    private long unjudged;
    private long nextEstimate;
    private bool hasToldOfPeriod;

    public TailMonitor(SeriesContext series, Tail side)
    {
        tail = new(series, side);
        learner = new(series);
        mark = new(series.Options, learner);
        surprise = new(series, learner);
        rises = new(series, surprise);
        limit = new(tail);
        episodes = new(tail, surprise, mark, rises);
        asksSurprise = series.Options.Judges.HasFlag(Judge.Surprise);
        ranks = new(tail);
    }

    public TailStatus Status => surprise.Status;

    public Tail Tail => tail.Tail;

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

    private bool IsPeriodTooShort => tail.Series.Options.Risks[0].Period?.Ticks < 2 * tail.Series.Interval;

    /// <summary>Moves on to the time and the covariates of the value in hand.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Expect()
    {
        learner.Expect();
        rises.Expect();
    }

    public void ExpectBlock(long block) => learner.ExpectBlock(block);

    [MethodImpl(HotPath.Options)]
    public void Observe(double value, bool censored, Action<MonitorRecord> emit)
    {
        value *= tail.Sign;
        var conditioned = 0.0;
        var isOrdinary = !ranks.IsInUse && !episodes.IsOpen && learner.IsOrdinary(value, out conditioned);
        var hasRisen = isOrdinary && rises.Add(value);
        bool refitted;
        if (isOrdinary && !hasRisen && !limit.IsPassedBy(value))
        {
            refitted = learner.LearnOrdinary(value, conditioned, censored);
            rises.Settle();
        }
        else
        {
            refitted = JudgeAndLearn(value, censored, isOrdinary ? hasRisen : null, emit);
        }

        if (refitted || learner.Warning is not null)
        {
            Report(refitted, emit);
        }
    }

    public void Close(CloseReason reason, Action<MonitorRecord> emit) => episodes.Close(reason, emit);

    public void Sync(StateCodec codec)
    {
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

    /// <summary>The plain way, which any value may take. <paramref name="risen"/> is null if the rises have yet to see it.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool JudgeAndLearn(double value, bool censored, bool? risen, Action<MonitorRecord> emit)
    {
        if (ranks.IsInUse)
        {
            ranks.Observe(value, surprise, emit);
        }

        episodes.CloseAcrossGap(emit);
        unjudged += surprise.LacksLevel ? 1 : 0;
        var hits = surprise.Hits(value, surprise.Now);
        var hasRise = risen is not null || !surprise.HasNoRise(value);
        if (!hasRise)
        {
            rises.Skip();
        }

        var hasRisen = risen ?? (hasRise && rises.Add(value));
        var isSlight = hits > 0 && hasRise && !episodes.IsOpen && rises.IsSlight(value);
        var bySurprise = asksSurprise && !isSlight ? surprise.Judge(value, hits) : null;
        var byRise = hasRisen ? rises.VerdictOn(value) : null;
        episodes.Follow(value, Verdict.Graver(bySurprise, byRise), limit.Judge(value, tail.Series), emit);

        var refitted = learner.Learn(value, censored, hits);
        if (episodes.IsOpen)
        {
            episodes.Settle(limit.IsPassedBy(value), emit);
        }
        else
        {
            rises.Settle();
        }

        return refitted;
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
