namespace StreamEvt.Sites;

/// <summary>What one member has shown in a site's open episode, in the user's units.</summary>
internal struct MemberPeak(Alert alert) : ISyncable
{
    public string Key = alert.Key;
    public double Peak = alert.Peak ?? alert.Value;
    public long PeakAt = Clock.ToTicks(alert.PeakTime ?? alert.Time);
    public double Level = alert.Level;
    public double PeakProbability = alert.PeakProbability ?? double.NaN;
    public double PeakLevel = alert.PeakLevel ?? double.NaN;
    public double Last = alert.Value;

    /// <summary>NaN while the member has none, as is its rise.</summary>
    public double Baseline = alert.Baseline ?? double.NaN;
    public double Rise = alert.Rise ?? double.NaN;

    /// <summary>A member may have several episodes within the site's one.</summary>
    public readonly MemberPeak With(Alert later, Tail tail)
    {
        var next = new MemberPeak(later);
        var isAsExtreme = tail == Tail.Lower ? next.Peak <= Peak : next.Peak >= Peak;
        return isAsExtreme ? next : this with { Last = next.Last };
    }

    public void Sync(StateCodec codec)
    {
        Key ??= "";
        codec.Sync(ref Key);
        codec.Sync(ref Peak);
        codec.Sync(ref PeakAt);
        codec.Sync(ref Level);
        codec.Sync(ref PeakProbability);
        codec.Sync(ref PeakLevel);
        codec.Sync(ref Last);
        codec.Sync(ref Baseline);
        codec.Sync(ref Rise);
    }
}
