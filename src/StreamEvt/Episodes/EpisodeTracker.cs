using System.Runtime.InteropServices;
using StreamEvt.Judges;

namespace StreamEvt.Episodes;

/// <summary>Turns verdicts into the episodes of one tail: it opens, escalates and closes them, and gives their alerts.</summary>
internal sealed class EpisodeTracker(TailContext tail, SurpriseJudge surprise, OpeningMark mark, RiseTracker rises)
    : ISyncable
{
    private readonly Episode episode = new();
    private readonly QuietTime quiet = QuietTime.OfSeries(tail.Series.Options);
    private ShiftTimer shift;
    private long count;
    private long lastTicks;

    public bool IsOpen => episode.IsOpen;

    /// <summary>Whether the value in hand has opened an episode, and has yet to be learnt.</summary>
    public bool IsOpening { get; private set; }

    /// <summary>How many have been opened.</summary>
    public long Count => count;

    private SeriesContext Series => tail.Series;

    private bool GivesAlerts => Series.Site is not null || Series.Emits(Emit.Alerts | Emit.Episodes);

    /// <summary>Closes the open episode if readings have stopped for its quiet time, before the next one is judged.</summary>
    public void CloseAcrossGap(Action<MonitorRecord> emit)
    {
        if (IsOpen && quiet.IsGap(lastTicks, Series.Ticks, Series.Interval))
        {
            Close(CloseReason.Recovered, emit);
        }
    }

    /// <summary>Takes a value, before the surprise judge has learnt it.</summary>
    public void Follow(double value, Verdict? byJudges, Verdict? byLimit, Action<MonitorRecord> emit)
    {
        // The limit is told when it is first passed, and then leaves the word to the judges.
        var hasToldLimit = IsOpen && episode.Cause == Cause.Limit;
        var verdict = hasToldLimit ? byJudges ?? byLimit : byLimit ?? byJudges;
        if (verdict is { } found)
        {
            IsOpening = !IsOpen;
            Raise(value, found, emit);
            IsOpening = false;
        }
        else if (IsOpen)
        {
            Add(value, null);
            shift.NoteCalm(Series);
        }

        lastTicks = Series.Ticks;
        if (IsOpen && episode.Length > 2)
        {
            mark.TakeSpread();
        }
    }

    /// <summary>Ends the open episode if it is over, after the judges have learnt the value.</summary>
    public void Settle(bool isBeyondLimit, Action<MonitorRecord> emit)
    {
        if (quiet.HasPassed(episode.Raised, Series.Place))
        {
            Close(CloseReason.Recovered, emit);
        }
        else if (shift.HasLasted(Series, episode.Raised))
        {
            MeetShift(isBeyondLimit, emit);
        }
    }

    public void Close(CloseReason reason, Action<MonitorRecord> emit)
    {
        if (!IsOpen)
        {
            return;
        }

        if (GivesAlerts)
        {
            Give(episode.ToClosingAlert(tail, reason, rises.Record), emit);
        }

        double? plateau = reason == CloseReason.Shift ? Order.Median(CollectionsMarshal.AsSpan(episode.Latest)) : null;
        rises.EndEpisode(episode.Rise, plateau);
        episode.Close();
        mark.Release();
    }

    /// <summary>The alert that would close the open episode now; null if there is none.</summary>
    public Alert? SoFar() => IsOpen ? episode.ToClosingAlert(tail, CloseReason.Recovered, rises.Record) : null;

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
        if (codec.Version == 1)
        {
            shift.Start(episode.Raised with { Index = episode.Raised.Index - episode.Length + 1 });
        }
        else if (IsOpen)
        {
            shift.Sync(codec);
            codec.Sync(ref lastTicks);
        }
    }

    private void Add(double value, double? probability)
    {
        if (episode.IsPeak(value, rises.Season))
        {
            var before = mark.FrameBefore();
            episode.NotePeak(surprise.Probability(value, before), surprise.Level(0, before));
            Series.Book?.Attribution.NotePeak(tail.Tail);
        }

        episode.Add(Series, value, rises.Baseline, rises.Season, probability);
    }

    private void Raise(double value, Verdict verdict, Action<MonitorRecord> emit)
    {
        var opens = !IsOpen;
        if (opens)
        {
            episode.Open(tail, verdict, surprise.Level(0, surprise.Now), rises.Season);
            shift.Start(Series.Place);
            mark.Take();
            count++;
        }

        var probability = surprise.Probability(value, surprise.Now) ?? 1;
        Add(value, probability);
        var meetsLimit = verdict.Cause == Cause.Limit && episode.Cause != Cause.Limit;
        if (verdict.Severity <= episode.Severity && !meetsLimit)
        {
            return;
        }

        episode.Reach(verdict);
        if (meetsLimit)
        {
            episode.Cause = Cause.Limit;
        }

        if (GivesAlerts)
        {
            var what = opens ? AlertEvent.Open : AlertEvent.Escalate;
            Give(episode.ToAlert(tail, what, probability, rises.Record) with { Cause = verdict.Cause }, emit);
        }
    }

    /// <summary>A plateau beyond the limit is learnt like any other, but its episode stays open.</summary>
    private void MeetShift(bool isBeyondLimit, Action<MonitorRecord> emit)
    {
        var length = (int)Math.Min(shift.Length(episode.Raised), int.MaxValue);
        if (Series.Options.OnShift == OnShift.Hold)
        {
            mark.Hold(length);
            return;
        }

        mark.Adapt(length, episode.Latest, episode.OpeningLevel, rises.Season);
        if (isBeyondLimit)
        {
            shift.Stop();
            episode.ForgetNormal();
        }
        else
        {
            Close(CloseReason.Shift, emit);
        }
    }

    private void Give(Alert alert, Action<MonitorRecord> emit)
    {
        alert = Series.Book?.Attribution.Split(alert) ?? alert;
        if (Series.Site is { } site)
        {
            site.Take(alert, Series, emit);
        }
        else
        {
            Alerts.Give(alert, Series.Options.Emit, emit);
        }
    }
}
