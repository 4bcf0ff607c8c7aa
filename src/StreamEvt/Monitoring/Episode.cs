using System.Globalization;

namespace StreamEvt;

/// <summary>A stretch of raised values, from the first exceedance until values are back to normal. Higher is more extreme.</summary>
internal sealed class Episode
{
    private const int LatestKept = 50;

    private long id,
        openedAt,
        openedIndex,
        raisedAt,
        raisedIndex,
        peakAt;
    private double peak,
        last,
        probability,
        risk,
        level,
        openingLevel,
        normal;
    private int severity;

    public bool IsOpen => severity > 0;

    /// <summary>How many levels have been passed.</summary>
    public int Severity => severity;

    public double Risk => risk;

    public double OpeningLevel => openingLevel;

    /// <summary>The last values, for telling a plateau from a climb.</summary>
    public List<double> Latest { get; } = [];

    /// <summary>The readings from the opening to the last raised value.</summary>
    public long Length => raisedIndex - openedIndex + 1;

    /// <summary>Opens the episode. It is over when values stay at or below <paramref name="normalLevel"/>, which does not move.</summary>
    public void Open(SeriesContext series, Tail tail, double firstLevel, double normalLevel)
    {
        (openedAt, openedIndex, openingLevel, normal) = (series.Ticks, series.Index, firstLevel, normalLevel);
        (peak, probability) = (double.NegativeInfinity, 1);
        id = Identify(series, tail);
        Latest.Clear();
    }

    /// <summary>Adds a value, and returns how many in a row have been normal.</summary>
    public long Add(SeriesContext series, double value, double? exceedanceProbability)
    {
        if (value > peak)
        {
            peakAt = series.Ticks;
        }

        (last, peak, probability) = (value, Math.Max(peak, value), Math.Min(probability, exceedanceProbability ?? 1));
        if (value > normal || exceedanceProbability is not null)
        {
            (raisedAt, raisedIndex) = (series.Ticks, series.Index);
        }

        if (Latest.Count == LatestKept)
        {
            Latest.RemoveAt(0);
        }

        Latest.Add(value);
        return series.Index - raisedIndex;
    }

    public void Reach(int hits, double reachedRisk, double reachedLevel) =>
        (severity, risk, level) = (hits, reachedRisk, reachedLevel);

    /// <summary>Counts the levels passed anew, after a change of risks.</summary>
    public void Regrade(int hits) => severity = Math.Max(1, hits);

    public void Close() => severity = 0;

    public Alert ToAlert(
        SeriesContext series,
        Tail tail,
        AlertEvent what,
        double valueProbability,
        CloseReason? reason = null
    )
    {
        var (sign, closing) = (tail == Tail.Lower ? -1 : 1, what == AlertEvent.Close);
        var chance = Math.Min(valueProbability, closing ? probability : 1);
        return new()
        {
            Key = series.Key,
            Time = series.Time,
            Index = series.Index,
            Id = id.ToString("x16", CultureInfo.InvariantCulture),
            Event = what,
            Tail = tail,
            Value = sign * last + 0.0,
            Risk = risk,
            Level = sign * level + 0.0,
            Probability = chance,
            ReturnPeriod = Clock.ToDuration(series.Interval / chance),
            Peak = closing ? sign * peak + 0.0 : null,
            PeakTime = closing ? Clock.ToTime(peakAt) : null,
            Start = closing ? Clock.ToTime(openedAt) : null,
            StartIndex = closing ? openedIndex : null,
            Duration = closing && openedAt != Clock.None ? Clock.ToDuration(raisedAt - openedAt) : null,
            Readings = closing ? Length : null,
            Reason = reason,
        };
    }

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref severity);
        if (!IsOpen)
        {
            return;
        }

        codec.Sync(ref id);
        codec.Sync(ref openedAt);
        codec.Sync(ref openedIndex);
        codec.Sync(ref raisedAt);
        codec.Sync(ref raisedIndex);
        codec.Sync(ref peakAt);
        codec.Sync(ref peak);
        codec.Sync(ref last);
        codec.Sync(ref probability);
        codec.Sync(ref risk);
        codec.Sync(ref level);
        codec.Sync(ref openingLevel);
        codec.Sync(ref normal);
        codec.Sync(Latest);
    }

    /// <summary>FNV-1a over the key, the tail and the place of the opening reading.</summary>
    private static long Identify(SeriesContext series, Tail tail)
    {
        const ulong Prime = 0x100000001B3;
        var hash = 0xCBF29CE484222325;
        foreach (var letter in series.Key)
        {
            hash = (hash ^ letter) * Prime;
        }

        foreach (
            var part in (ReadOnlySpan<long>)
                [(long)tail, series.Ticks, series.Ticks == Clock.None ? series.Index : series.Repeat]
        )
        {
            for (var shift = 0; shift < 64; shift += 8)
            {
                hash = (hash ^ (byte)(part >> shift)) * Prime;
            }
        }

        return (long)hash;
    }
}
