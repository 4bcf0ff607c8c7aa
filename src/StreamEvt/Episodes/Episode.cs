using StreamEvt.Judges;

namespace StreamEvt.Episodes;

/// <summary>A stretch of raised values, from the first verdict until values are back to normal. Higher is more extreme.</summary>
internal sealed class Episode : ISyncable
{
    private const int LatestKept = 50;

    private long id;
    private long openedAt;
    private long openedIndex;
    private long raisedAt;
    private long raisedIndex;
    private long peakAt;
    private double peak;

    // The cycle's part in the peak. What is normal, and which value is highest, is told without the cycle.
    private double peakSeason;
    private double last;
    private double leastProbability;
    private double openingLevel;
    private double normalLevel;
    private double baseline = double.NaN;
    private double peakProbability = double.NaN;
    private double peakLevel = double.NaN;
    private int cause;

    // Of the gravest verdict so far.
    private int severity;
    private double risk;
    private double level;

    public bool IsOpen => severity > 0;

    /// <summary>How many levels have been passed.</summary>
    public int Severity => severity;

    public double Risk => risk;

    /// <summary>Without the cycle.</summary>
    public double OpeningLevel => openingLevel;

    /// <summary>The last values without the cycle, for telling a plateau from a climb.</summary>
    public List<double> Latest { get; } = [];

    /// <summary>The readings from the opening to the last raised value.</summary>
    public long Length => raisedIndex - openedIndex + 1;

    public Place Raised => new(raisedAt, raisedIndex);

    /// <summary>NaN without a baseline.</summary>
    public double Rise => peak - baseline;

    public Cause Cause
    {
        get => (Cause)cause;
        set => cause = (int)value;
    }

    /// <summary>Opens the episode. What its first verdict calls normal stays so until it closes.</summary>
    public void Open(TailContext tail, Verdict verdict, double firstLevel, double season)
    {
        id = EpisodeId.Of(tail.Series.Key, tail.Tail, tail.Series.Place, tail.Series.Repeat);
        openedAt = tail.Series.Ticks;
        openedIndex = tail.Series.Index;
        openingLevel = firstLevel - season;
        normalLevel = verdict.Normal - season;
        Cause = verdict.Cause;
        peak = double.NegativeInfinity;
        leastProbability = 1;
        Latest.Clear();
        Latest.Capacity = LatestKept;
    }

    /// <summary>Adds a value, with its probability if it got a verdict.</summary>
    public void Add(SeriesContext series, double value, double slowBaseline, double season, double? probability)
    {
        if (IsPeak(value, season))
        {
            peak = value;
            peakSeason = season;
            peakAt = series.Ticks;
            baseline = slowBaseline;
        }

        if (value - season > normalLevel || probability is not null)
        {
            raisedAt = series.Ticks;
            raisedIndex = series.Index;
        }

        last = value;
        leastProbability = Math.Min(leastProbability, probability ?? 1);
        if (Latest.Count == LatestKept)
        {
            Latest.RemoveAt(0);
        }

        Latest.Add(value - season);
    }

    /// <summary>Whether a value would be the new peak. A limit knows no season.</summary>
    public bool IsPeak(double value, double season) =>
        Cause == Cause.Limit ? value > peak : value - season > peak - peakSeason;

    /// <summary>Notes how the peak stood against the surprise judge.</summary>
    public void NotePeak(double? probability, double firstLevel)
    {
        peakProbability = probability ?? double.NaN;
        peakLevel = firstLevel;
    }

    public void Reach(Verdict verdict)
    {
        severity = Math.Max(severity, verdict.Severity);
        risk = verdict.Risk;
        level = verdict.Level;
    }

    /// <summary>From now on only a verdict counts as raised.</summary>
    public void ForgetNormal() => normalLevel = double.PositiveInfinity;

    /// <summary>Counts the levels passed anew, after a change of risks.</summary>
    public void Regrade(int passed) => severity = Math.Max(1, passed);

    public void Close() => severity = 0;

    public Alert ToAlert(TailContext tail, AlertEvent what, double probability, RiseRecord record) =>
        new()
        {
            Key = tail.Series.Key,
            Time = tail.Series.Time,
            Index = tail.Series.Index,
            Id = EpisodeId.ToText(id),
            Event = what,
            Tail = tail.Tail,
            Cause = Cause,
            Baseline = Precise.Finite(tail.ToUsers(baseline)),
            Rise = Precise.Finite(Rise),
            Rarity = double.IsNaN(Rise) ? null : record.RarityOf(Rise),
            Value = tail.ToUsers(last),
            Risk = risk,
            Asked = what == AlertEvent.Close || Cause == Cause.Limit ? null : tail.Series.AskedFor(risk),
            Level = tail.ToUsers(level),
            Probability = probability,
            ReturnPeriod = Clock.ToDuration(tail.Series.Interval / probability),
        };

    public Alert ToClosingAlert(TailContext tail, CloseReason reason, RiseRecord record) =>
        ToAlert(tail, AlertEvent.Close, leastProbability, record) with
        {
            Peak = tail.ToUsers(peak),
            PeakTime = Clock.ToTime(peakAt),
            PeakProbability = Precise.Finite(peakProbability),
            PeakLevel = double.IsFinite(peakLevel) ? tail.ToLevel(peakLevel) : null,
            Start = Clock.ToTime(openedAt),
            StartIndex = openedIndex,
            Duration = openedAt == Clock.None ? null : Clock.ToDuration(raisedAt - openedAt),
            Readings = Length,
            Reason = reason,
        };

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
        codec.Sync(ref leastProbability);
        codec.Sync(ref risk);
        codec.Sync(ref level);
        codec.Sync(ref openingLevel);
        codec.Sync(ref normalLevel);
        codec.Sync(Latest);
        if (codec.Version > 1)
        {
            codec.Sync(ref baseline);
            codec.Sync(ref peakSeason);
            codec.Sync(ref peakProbability);
            codec.Sync(ref peakLevel);
            codec.Sync(ref cause);
        }
    }
}
