using StreamEvt.Judges;

namespace StreamEvt.Episodes;

/// <summary>Turns verdicts into the episodes of one tail: it opens, escalates and closes them, and gives their alerts.</summary>
internal sealed class EpisodeTracker(TailContext tail, SurpriseJudge surprise) : ISyncable
{
    private const int NormalReadingsToClose = 5;
    private const int LeastReadingsOfAShift = 100;

    private readonly Episode episode = new();
    private long count;

    public bool IsOpen => episode.IsOpen;

    /// <summary>How many have been opened.</summary>
    public long Count => count;

    private SeriesContext Series => tail.Series;

    private bool HasRecovered => Series.Index - episode.RaisedIndex >= NormalReadingsToClose;

    private bool IsShift
    {
        get
        {
            var isWithinSpan = episode.Length < Series.Options.BaselineOrDefault.InReadings(Series.Interval);
            return episode.Length >= LeastReadingsOfAShift && !isWithinSpan;
        }
    }

    /// <summary>Takes a value, before the judges have learnt it.</summary>
    public void Follow(double value, Verdict? verdict, Action<MonitorRecord> emit)
    {
        if (verdict is { } found)
        {
            Raise(value, found, emit);
        }
        else if (IsOpen)
        {
            episode.Add(Series, value, null);
        }

        if (IsOpen && episode.Length > 2)
        {
            surprise.MarkSpread();
        }
    }

    /// <summary>Ends the open episode if it is over, after the judges have learnt the value.</summary>
    public void Settle(Action<MonitorRecord> emit)
    {
        if (HasRecovered)
        {
            Close(CloseReason.Recovered, emit);
        }
        else if (IsShift)
        {
            MeetShift(emit);
        }
    }

    public void Close(CloseReason reason, Action<MonitorRecord> emit)
    {
        if (!IsOpen)
        {
            return;
        }

        if (Series.Emits(Emit.Alerts))
        {
            emit(episode.ToClosingAlert(tail, reason));
        }

        episode.Close();
        surprise.Release();
    }

    public void FollowNewRisks()
    {
        if (IsOpen)
        {
            episode.Regrade(surprise.Calibrator.RungsDownTo(episode.Risk));
        }
    }

    public void Sync(StateCodec codec)
    {
        episode.Sync(codec);
        codec.Sync(ref count);
    }

    private void Raise(double value, Verdict verdict, Action<MonitorRecord> emit)
    {
        var opens = !IsOpen;
        if (opens)
        {
            episode.Open(tail, surprise.Level(0), surprise.NormalLevel);
            surprise.Mark();
            count++;
        }

        var probability = surprise.Probability(value) ?? 1;
        episode.Add(Series, value, probability);
        if (verdict.Severity <= episode.Severity)
        {
            return;
        }

        episode.Reach(verdict);
        if (Series.Emits(Emit.Alerts))
        {
            emit(episode.ToAlert(tail, opens ? AlertEvent.Open : AlertEvent.Escalate, probability));
        }
    }

    private void MeetShift(Action<MonitorRecord> emit)
    {
        var length = (int)Math.Min(episode.Length, int.MaxValue);
        if (Series.Options.OnShift == OnShift.Adapt)
        {
            surprise.Adapt(surprise.IsHolding ? 0 : length, episode.Latest, episode.OpeningLevel);
            Close(CloseReason.Shift, emit);
        }
        else if (!surprise.IsHolding)
        {
            surprise.Hold(length);
        }
    }
}
