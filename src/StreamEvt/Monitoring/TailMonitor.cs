using System.Runtime.CompilerServices;
using StreamEvt.Episodes;
using StreamEvt.Judges;

namespace StreamEvt;

/// <summary>Watches one tail of one series: each value is judged, joins an episode if it is raised, and is then learnt.</summary>
internal sealed class TailMonitor : ISyncable
{
    private readonly TailContext tail;
    private readonly SurpriseJudge surprise;
    private readonly EpisodeTracker episodes;
    private RankRecords ranks;

    public TailMonitor(SeriesContext series, Tail side)
    {
        tail = new(series, side);
        surprise = new(series);
        episodes = new(tail, surprise);
        ranks = new(tail);
    }

    public TailStatus Status => surprise.Status;

    public long Episodes => episodes.Count;

    public LevelRecords Levels => new(tail, surprise);

    public double? Probability(double value) => surprise.Probability(tail.Sign * value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void ExpectTime(long ticks) => surprise.ExpectTime(ticks);

    public void ExpectBlock(long block) => surprise.ExpectBlock(block);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Observe(double value, bool censored, Action<MonitorRecord> emit)
    {
        value *= tail.Sign;
        var isOrdinary = !ranks.IsInUse && !episodes.IsOpen && surprise.IsOrdinary(value);
        var refitted = isOrdinary ? surprise.LearnOrdinary(value, censored) : JudgeAndLearn(value, censored, emit);
        if (refitted || surprise.Warning is not null)
        {
            Report(refitted, emit);
        }
    }

    public void Close(CloseReason reason, Action<MonitorRecord> emit) => episodes.Close(reason, emit);

    public void Sync(StateCodec codec)
    {
        episodes.Sync(codec);
        var risksChanged = surprise.Sync(codec);
        if (risksChanged)
        {
            episodes.FollowNewRisks();
        }

        ranks.Sync(codec);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool JudgeAndLearn(double value, bool censored, Action<MonitorRecord> emit)
    {
        if (ranks.IsInUse)
        {
            ranks.Observe(value, surprise, emit);
        }

        var hits = surprise.Hits(value);
        episodes.Follow(value, surprise.Judge(value, hits), emit);
        var refitted = surprise.Learn(value, censored, hits);
        if (episodes.IsOpen)
        {
            episodes.Settle(emit);
        }

        return refitted;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Report(bool refitted, Action<MonitorRecord> emit)
    {
        if (refitted && tail.Series.Emits(Emit.Estimates) && Levels.Describe() is { } estimate)
        {
            emit(estimate);
        }

        if (surprise.Warning is { } warning)
        {
            surprise.Warning = null;
            var message = tail.Tail == Tail.Lower ? $"Lower tail: {warning}" : warning;
            emit(tail.Series.Notice(NoticeKind.RateStrayed, message));
        }
    }
}
