using System.Runtime.CompilerServices;
using StreamEvt.Episodes;
using StreamEvt.Ordering;
using StreamEvt.Portfolios;
using StreamEvt.Seasons;
using StreamEvt.Sites;

namespace StreamEvt;

/// <summary>What the stages of one series' monitor share: its name, its settings, and where it stands.</summary>
internal sealed class SeriesContext(string key, MonitorOptions options) : ISyncable
{
    private const int GapInIntervals = 3;

    private SamplingRate rate = new();
    private long ticks;
    private long index;
    private long repeat;
    private double nextExposure = 1;

    public string Key => key;

    public MonitorOptions Options => options;

    /// <summary>The time of the value in hand.</summary>
    public long Ticks => ticks;

    /// <summary>Its number, from 1.</summary>
    public long Index => index;

    /// <summary>How many earlier values had the same time.</summary>
    public long Repeat => repeat;

    /// <summary>The ticks since the value before; 0 where either has no time.</summary>
    public long Step { get; private set; }

    /// <summary>Whether the sampling rate has changed at the value in hand.</summary>
    public bool HasNewPace { get; private set; }

    /// <summary>Whether readings were missing just before the value in hand.</summary>
    public bool IsAfterGap { get; private set; }

    /// <summary>Whether anything but the time has changed at the value in hand: a gap, the pace, or a term's batch.</summary>
    public bool HasNews { get; private set; }

    /// <summary>The season and the covariates of the value in hand; null if levels depend on none.</summary>
    public Terms? Terms { get; } =
        TermPlan.Of(options) is { Paces.Length: > 0 } plan ? new(plan, tails: options.Tail == Tail.Both ? 2 : 1) : null;

    /// <summary>Whether the terms say anything of the value in hand. Cycles in time say nothing without times.</summary>
    public bool HasTerms { get; private set; }

    /// <summary>Where the next value is expected.</summary>
    public Place Next =>
        new(
            NextBlock
                ?? (
                    ticks != Clock.None && Interval > 0
                        ? Math.Min(ticks + (long)Interval, DateTime.MaxValue.Ticks)
                        : ticks
                ),
            index + 1
        );

    /// <summary>The start of the calendar block that is being filled.</summary>
    public long? NextBlock { get; set; }

    public Place Place => new(ticks, index);

    /// <summary>The site that takes this series' alerts, and gives its own in their place.</summary>
    public Site? Site { get; set; }

    /// <summary>The portfolio whose losses the series holds.</summary>
    public Book? Book { get; set; }

    /// <summary>A portfolio's gross exposure, to which the loss in hand is in proportion; 1 for other series.</summary>
    public double Exposure { get; set; } = 1;

    /// <summary>The same for the next loss.</summary>
    public double NextExposure
    {
        get => nextExposure;
        set => nextExposure = value;
    }

    /// <summary>With a horizon: the loss of the last reading alone.</summary>
    public double BarLoss { get; set; }

    public DateTimeOffset? Time => Clock.ToTime(ticks);

    /// <summary>Whether times have lately kept to one step, which is no gap.</summary>
    public bool IsEvenlySpaced => Step > 0 && Step <= GapInIntervals * Interval && rate.KeepsTo(Step, ticks);

    /// <summary>The mean ticks between values; NaN while unknown.</summary>
    public double Interval => rate.Interval;

    [MethodImpl(HotPath.Options)]
    public void Advance(long next, IReadOnlyList<double>? covariates)
    {
        Step = ticks == Clock.None || next == Clock.None ? 0 : next - ticks;
        repeat = next == ticks ? repeat + 1 : 0;
        ticks = next;
        index++;
        HasNewPace = rate.Learn(next, Step);
        IsAfterGap = Step > GapInIntervals * Interval;
        var hadTerms = HasTerms;
        HasTerms = Terms is not null && (next != Clock.None || Terms.Plan.WorksWithoutTimes);
        var endsBatch = HasTerms && Terms is not null && Terms.Advance(next, index, Interval, covariates);
        HasNews = HasNewPace || IsAfterGap || endsBatch || HasTerms != hadTerms;
    }

    /// <summary>Whether a time follows the last with no gap.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsInStep(long next) => next > ticks && ticks != Clock.None && next - ticks <= GapInIntervals * Interval;

    /// <summary>The fast twin of <see cref="Advance"/>, for a time that <see cref="IsInStep"/> after a timed value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AdvanceInStep(long next, IReadOnlyList<double>? covariates)
    {
        if (rate.IsDue)
        {
            Advance(next, covariates);
            return;
        }

        Step = next - ticks;
        repeat = 0;
        ticks = next;
        index++;
        rate.LearnEarly(Step);
        HasNewPace = false;
        IsAfterGap = false;
        HasTerms = Terms is not null;
        HasNews = Terms is { } terms && terms.Advance(next, index, Interval, covariates);
    }

    /// <summary>Goes on by more of the same step, where the series <see cref="IsEvenlySpaced"/>. Its terms are left to the caller.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AdvanceRun(int steps)
    {
        ticks += steps * Step;
        index += steps;
        rate.LearnRun(ticks, Step, steps);
    }

    /// <summary>Goes on at an earlier sampling rate, since the times after it were wild.</summary>
    public void RestartPace(double interval) => rate.Restart(interval);

    /// <summary>The chance per reading of a rung's risk; NaN while a period's sampling rate is unknown.</summary>
    public double RiskOf(int rung) => options.Risks[rung].PerReading(Interval);

    /// <summary>The risk that is nearest to a chance, since that of a return period moves with the sampling rate.</summary>
    public Risk AskedFor(double chance) =>
        options.Risks.MinBy(risk => Math.Abs(Math.Log(risk.PerReading(Interval) / chance)));

    public bool IsWorthAnAlert(double value, double baseline) =>
        options.MinRise == 0 || value - baseline >= options.MinRise;

    public bool Emits(Emit kind) => (options.Emit & kind) != 0;

    public bool Thins(Emit kind) => (options.Thinned & kind) != 0 && options.BlockOrDefault is null;

    public Notice Notice(NoticeKind kind, string message) =>
        new()
        {
            Key = key,
            Time = Time,
            Index = index,
            Kind = kind,
            Message = message,
        };

    /// <summary>A notice of a reading that is left out.</summary>
    public Notice Notice(NoticeKind kind, in Reading reading, string cause)
    {
        var line = reading.Line > 0 ? $" on line {reading.Line}" : "";
        return Notice(kind, $"A reading{line} is {Names.Of(kind)}: {cause}.") with { Time = reading.Time };
    }

    /// <summary>Syncs what was learnt of the terms, which starts anew when they change.</summary>
    public void SyncByTerms(StateCodec codec, Action<StateCodec>? sync) =>
        codec.SyncNamed(Terms?.Plan.Name ?? "", sync);

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref ticks);
        codec.Sync(ref index);
        codec.Sync(ref repeat);
        rate.Sync(codec);
        if (codec.Version > 1)
        {
            SyncByTerms(codec, Terms is null ? null : Terms.Sync);
            codec.Sync(ref nextExposure);
        }
    }
}
