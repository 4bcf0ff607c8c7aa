using StreamEvt.Episodes;

namespace StreamEvt.Sites;

/// <summary>The episodes of one tail of a site. One lasts from its first member's opening to the last one's closing.</summary>
internal sealed class SiteTail(string site, Tail tail) : ISyncable
{
    private readonly List<MemberPeak> members = [];
    private Place start;
    private Place raised;
    private long id;
    private int cause;
    private int reason;
    private int kinds;
    private double risk;
    private double probability;
    private double interval;

    public Tail Tail => tail;

    public RiseRecord Rises { get; } = new();

    public bool IsOpen => members.Count > 0;

    public Place Start => start;

    /// <summary>The last raised value of the members' closed episodes.</summary>
    public Place Raised => raised;

    /// <summary>Why the last member's episode closed.</summary>
    public CloseReason Reason => (CloseReason)reason;

    public void Take(Alert alert, SeriesContext member, Action<MonitorRecord> emit)
    {
        var opens = !IsOpen;
        if (opens)
        {
            Open(alert, member);
        }

        var meetsLimit = alert.Cause == Cause.Limit && cause != (int)Cause.Limit;

        // A risk that is a period moves a little with the sampling rate.
        var escalates = meetsLimit || alert.Risk < 0.9 * risk;
        Note(alert, member);
        if (opens || (escalates && alert.Event != AlertEvent.Close))
        {
            var what = opens ? AlertEvent.Open : AlertEvent.Escalate;
            Give(OfSite(alert with { Event = what }), emit);
        }
    }

    public void Close(CloseReason why, Place now, Action<MonitorRecord> emit)
    {
        Give(ToClosingAlert(why, now), emit);
        Rises.Add(0, double.NaN, Precise.Finite(Ranked().First().Rise));
        members.Clear();
    }

    public Alert ToClosingAlert(CloseReason why, Place now)
    {
        var lead = Ranked().First();
        var alert = new Alert
        {
            Key = site,
            Id = "",
            Time = Clock.ToTime(now.Ticks),
            Index = now.Index,
            Event = AlertEvent.Close,
            Tail = tail,
            Cause = (Cause)cause,
            Value = lead.Last,
            Risk = risk,
            Level = lead.Level,
            Probability = probability,
            ReturnPeriod = Clock.ToDuration(interval / probability),
            Peak = lead.Peak,
            PeakProbability = Precise.Finite(lead.PeakProbability),
            PeakLevel = Precise.Finite(lead.PeakLevel),
            PeakTime = Clock.ToTime(lead.PeakAt),
            Start = Clock.ToTime(start.Ticks),
            StartIndex = start.Index,
            Duration = start.Ticks == Clock.None ? null : Clock.ToDuration(raised.Ticks - start.Ticks),
            Readings = Math.Max(1, raised.Index - start.Index + 1),
            Reason = why,
        };
        return OfSite(alert);
    }

    public void Sync(StateCodec codec)
    {
        Rises.Sync(codec);
        codec.Sync(members);
        start.Sync(codec);
        raised.Sync(codec);
        codec.Sync(ref id);
        codec.Sync(ref cause);
        codec.Sync(ref reason);
        codec.Sync(ref kinds);
        codec.Sync(ref risk);
        codec.Sync(ref probability);
        codec.Sync(ref interval);
    }

    private void Open(Alert alert, SeriesContext member)
    {
        start = member.Place;
        raised = start;
        id = EpisodeId.Of(site, tail, start, member.Repeat);
        cause = (int)alert.Cause;
        reason = (int)CloseReason.Recovered;
        risk = alert.Risk;
        probability = 1;
    }

    private void Note(Alert alert, SeriesContext member)
    {
        kinds = (int)member.Options.Emit;
        interval = member.Interval;
        risk = Math.Min(risk, alert.Risk);
        probability = Math.Min(probability, alert.Probability);
        cause = alert.Cause == Cause.Limit ? (int)Cause.Limit : cause;

        var place = members.FindIndex(known => known.Key == alert.Key);
        if (place < 0)
        {
            members.Add(new(alert));
        }
        else
        {
            members[place] = members[place].With(alert, tail);
        }

        if (alert.Reason is { } why)
        {
            var last = new Place(
                Clock.ToTicks(alert.Start + alert.Duration),
                alert.StartIndex + alert.Readings - 1 ?? 0
            );
            raised = new(Math.Max(raised.Ticks, last.Ticks), Math.Max(raised.Index, last.Index));
            reason = (int)why;
        }
    }

    /// <summary>NaN sorts below every number, so a member without a baseline comes last.</summary>
    private IOrderedEnumerable<MemberPeak> Ranked() => members.OrderByDescending(member => member.Rise);

    private Alert OfSite(Alert alert)
    {
        var lead = Ranked().First();
        return alert with
        {
            Key = site,
            Id = EpisodeId.ToText(id),
            Baseline = Precise.Finite(lead.Baseline),
            Rise = Precise.Finite(lead.Rise),
            Rarity = double.IsNaN(lead.Rise) ? null : Rises.RarityOf(lead.Rise),
            Members =
            [
                .. Ranked().Select(member => new SiteMember(member.Key, member.Peak, Precise.Finite(member.Rise))),
            ],
        };
    }

    private void Give(Alert alert, Action<MonitorRecord> emit) => Alerts.Give(alert, (Emit)kinds, emit);
}
