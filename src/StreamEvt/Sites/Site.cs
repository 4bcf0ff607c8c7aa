using StreamEvt.Episodes;

namespace StreamEvt.Sites;

/// <summary>Several series that share their episodes. It takes its members' alerts, and gives its own in their place.</summary>
internal sealed class Site(string name) : ISyncable
{
    private readonly List<SeriesMonitor> members = [];
    private readonly SiteTail upper = new(name, Tail.Upper);
    private readonly SiteTail lower = new(name, Tail.Lower);
    private Place newest;

    // How far the record of rises has got. Members read at the same times, so it follows the furthest.
    private long recordedUntil;
    private long strays;

    public string Name => name;

    public void Join(SeriesMonitor member)
    {
        members.RemoveAll(other => other.Key == member.Key);
        members.Add(member);
        member.Context.Site = this;
    }

    public void Leave(SeriesMonitor member) => members.Remove(member);

    public RiseRecord RisesOf(Tail tail) => Of(tail).Rises;

    /// <summary>The alert that would close the open episode of a tail now; null if there is none.</summary>
    public Alert? SoFar(Tail tail)
    {
        if (!Of(tail).IsOpen)
        {
            return null;
        }

        // A site hears of a member's peak when that member's episode closes, so they are closed in a copy.
        var copy = new SiteTail(name, tail);
        StateCopy.Copy(Of(tail), copy);
        foreach (var member in members)
        {
            if (member.EpisodesOf(tail)?.SoFar() is { } alert)
            {
                copy.Take(alert, member.Context, _ => { });
            }
        }

        return copy.ToClosingAlert(CloseReason.Recovered, newest);
    }

    public void Take(Alert alert, SeriesContext member, Action<MonitorRecord> emit)
    {
        var side = Of(alert.Tail);
        if (alert.Event == AlertEvent.Open)
        {
            CloseIfOver(side, member, emit);
        }

        side.Take(alert, member, emit);
    }

    /// <summary>Moves on to a member's latest reading, after it was judged.</summary>
    public void Advance(SeriesContext member, Action<MonitorRecord> emit)
    {
        if (IsFarBehind(member))
        {
            WarnApart(member, emit);
        }

        newest = new(Math.Max(newest.Ticks, member.Ticks), Math.Max(newest.Index, member.Index));
        Record(member);
        CloseIfOver(upper, member, emit);
        CloseIfOver(lower, member, emit);
    }

    /// <summary>Closes the site's episodes, once its members have closed theirs.</summary>
    public void Finish(CloseReason reason, Action<MonitorRecord> emit)
    {
        foreach (var side in new[] { upper, lower })
        {
            if (side.IsOpen && (reason == CloseReason.EndOfInput || members.Count == 0))
            {
                side.Close(reason, newest, emit);
            }
        }
    }

    public void Sync(StateCodec codec)
    {
        upper.Sync(codec);
        lower.Sync(codec);
        newest.Sync(codec);
        codec.Sync(ref recordedUntil);
        codec.Sync(ref strays);
    }

    private SiteTail Of(Tail tail) => tail == Tail.Lower ? lower : upper;

    private void Record(SeriesContext member)
    {
        var isTimed = member.Ticks != Clock.None;
        var position = isTimed ? member.Ticks : member.Index;
        if (position <= recordedUntil)
        {
            return;
        }

        var step = isTimed && recordedUntil > 0 ? position - recordedUntil : double.NaN;
        var isOutage = step > 200 * member.Interval;
        upper.Rises.Add(1, isOutage ? member.Interval : step, null);
        lower.Rises.Add(1, isOutage ? member.Interval : step, null);
        recordedUntil = position;
    }

    private void CloseIfOver(SiteTail side, SeriesContext reader, Action<MonitorRecord> emit)
    {
        if (!side.IsOpen)
        {
            return;
        }

        var quiet = QuietTime.OfSite(reader);
        var isAnyRaised = false;
        foreach (var member in members)
        {
            isAnyRaised |= StaysOpen(member, side.Tail, reader, quiet, emit);
        }

        var wentBack = quiet.IsGap(reader.Ticks, side.Start.Ticks, reader.Interval);
        if (!isAnyRaised && (wentBack || quiet.HasPassed(side.Raised, reader.Place)))
        {
            // A member that lags must not date the closing before the episode.
            side.Close(side.Reason, reader.Ticks < side.Raised.Ticks ? side.Raised : reader.Place, emit);
        }
    }

    /// <summary>A member that has fallen silent would hold the site open for ever, so its episode is closed for it.</summary>
    private static bool StaysOpen(
        SeriesMonitor member,
        Tail tail,
        SeriesContext reader,
        QuietTime quiet,
        Action<MonitorRecord> emit
    )
    {
        if (member.EpisodesOf(tail) is not { IsOpen: true } episodes)
        {
            return false;
        }

        // An episode that is opening at this very reading is not yet the site's.
        if (member.Context == reader)
        {
            return !episodes.IsOpening;
        }

        var own = member.Context;
        var interval = Precise.Finite(own.Interval) ?? reader.Interval;
        var isSilent = quiet.IsGap(own.Ticks, reader.Ticks, interval) || quiet.IsGap(reader.Ticks, own.Ticks, interval);
        if (isSilent)
        {
            episodes.Close(CloseReason.Recovered, emit);
        }

        return !isSilent;
    }

    private bool IsFarBehind(SeriesContext member) =>
        QuietTime.OfSite(member).IsGap(member.Ticks, newest.Ticks, member.Interval);

    private void WarnApart(SeriesContext member, Action<MonitorRecord> emit)
    {
        strays++;
        if (long.IsPow2(strays) && strays is 1 or > 1000)
        {
            var message =
                $"Its readings come long after those of the rest of site {name}, so a plume may be told twice. Send a site's readings together, in time order.";
            emit(member.Notice(NoticeKind.SiteApart, message));
        }
    }
}
