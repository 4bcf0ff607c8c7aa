using System.Runtime.CompilerServices;
using StreamEvt.Episodes;
using StreamEvt.Runs;
using StreamEvt.Seasons;

namespace StreamEvt.Judges;

/// <summary>
/// Follows one tail's rises over a slow baseline: it keeps the record of their peaks, and runs the judges that look
/// at them. Its work is done once a stretch of readings, and an episode is one stretch however long it is.
/// </summary>
internal sealed class RiseTracker(SeriesContext series, Tail tail, SurpriseJudge surprise) : ISyncable
{
    public const int Stretch = 24;

    private const int MostStretchesOfAnEpisode = 5;

    // When the cycles leave this much less of the spread than they did, the earlier peaks were mostly their crests.
    private const double LeftOfANewRecord = 0.4;

    private readonly bool hasOwnBaseline = !series.Options.TakesLosses && series.Options.Preset != Preset.Leaks;
    private readonly RiseJudges judges = new(series, surprise);
    private SlowBaseline slow = new();
    private SeasonalMean cycles = series.Terms is { } terms
        ? new(terms, terms.Plan.FirstCovariate, terms.Gradients.NumberOf(tail, Gradients.OfRises))
        : default;

    // For the value in hand: the effect of the cycles, and the part of it that is in the baseline.
    private double effect;
    private double season;

    private PeakFinder finder = new();

    // How far a stretch's highest value usually stands above its mean.
    private double usualPeak;

    // The share of the spread that the cycles left when the record began.
    private double leftThen = 1;

    private double sum;
    private long readings;

    /// <summary>Twice the rise that a stretch's highest value often reaches.</summary>
    private double SpikeClip
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => 2 * (usualPeak + 2 * slow.Spread);
    }

    private bool HasSlowBaseline => !double.IsNaN(slow.Value);

    public RiseRecord Record { get; private set; } = new();

    /// <summary>The part of the baseline that is due to the cycles.</summary>
    public double Season => double.IsNaN(slow.Value) ? 0 : season;

    /// <summary>NaN until it is known. Losses rise from zero, and plumes from their background.</summary>
    public double Baseline
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get =>
            !double.IsNaN(slow.Value) ? slow.Value + season
            : surprise.IsFitted ? surprise.Baseline
            : double.NaN;
    }

    public ref readonly SeasonalMean Cycles => ref cycles;

    /// <summary>Whether a run may start from it.</summary>
    public bool TakesRuns => HasSlowBaseline && judges.TakesRuns && (series.Terms is null || cycles.Moments.IsReady);

    /// <summary>
    /// A cycle that rules a series belongs in its baseline, or every crest would be a large rise. A weak one, such as
    /// the build-up of a gas by night, is part of the rise as a scientist reads it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double CycleShare(in Moments moments) => double.ClampNative((moments.Explained - 0.15) * 5, 0, 1);

    /// <summary>Moves on to the time of the value in hand.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Expect()
    {
        if (series.Step > SlowBaseline.Span / 2 * series.Interval)
        {
            slow = new();
            StartStretch();
        }

        if (series is { HasTerms: true, Terms.Ended: not 0 })
        {
            cycles.EndBatches();
            DropCrests();
        }

        effect = 0;
        season = 0;
        FollowSeason();
    }

    /// <summary>All that <see cref="Expect"/> does where the series has no news.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void FollowSeason()
    {
        if (cycles.IsUsed && series.HasTerms)
        {
            effect = cycles.Now();
            season = effect * CycleShare(cycles.Moments);
        }
    }

    /// <summary>Takes a value, and says whether a judge may find it worth an alert.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Add(double value)
    {
        sum += value - season;
        readings++;
        if (double.IsNaN(slow.Value))
        {
            return AddWithoutOwnBaseline(value);
        }

        if (series.HasTerms)
        {
            cycles.Learn(value - slow.Value, effect, 1);
        }

        return AddRise(value, value - (slow.Value + season));
    }

    /// <summary>How many values are left of the stretch.</summary>
    public int RestOfStretch() => (int)(Stretch - readings);

    /// <summary>
    /// The batch twin of <see cref="FollowSeason"/> and <see cref="Add"/> within a stretch. It says how many values it
    /// has taken, and stops before one that a judge may find worth an alert. <paramref name="rises"/> is room to work in.
    /// </summary>
    [MethodImpl(HotPath.Options)]
    public int AddRun(ReadOnlySpan<double> values, Span<RunSeason> seasons, Span<double> rises)
    {
        var run = StartRun();
        run.Take(values, seasons, rises);
        var count = judges.IsAsked ? judges.AddRun(values, rises, SpikeClip) : values.Length;
        if (count < values.Length)
        {
            run = StartRun();
            run.Take(values[..count], seasons, rises);
        }

        cycles.Moments = run.Moments;
        sum = run.Sum;
        season = run.Season;
        readings += count;
        finder.Add(run.HighestRise);
        return count;
    }

    /// <summary>Passes over a value that has no rise. A dry spell is time on the record all the same.</summary>
    public void Skip()
    {
        judges.Skip();
        Record.Add(1, series.Interval, null);
    }

    public Verdict? VerdictOn(double value)
    {
        var baseline = Baseline;
        return !double.IsNaN(baseline) && series.IsWorthAnAlert(value, baseline)
            ? judges.VerdictOn(value, baseline)
            : null;
    }

    /// <inheritdoc cref="RiseJudges.IsSlight"/>
    public bool IsSlight(double value) => !double.IsNaN(Baseline) && judges.IsSlight(value, Baseline);

    /// <summary>Ends the stretch if it is full. It is not called during an episode.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Settle()
    {
        if (readings >= Stretch)
        {
            EndStretch();
        }
    }

    /// <summary>Enters an episode's rise into the record. The baseline follows a shift, and otherwise only a little.</summary>
    public void EndEpisode(double rise, double? plateau)
    {
        var hadBaseline = finder.EndEpisode() > double.NegativeInfinity;
        if (plateau is { } moved && judges.MeetPlateau(moved + Season - Baseline))
        {
            slow.Shift(moved);
        }
        else if (hasOwnBaseline && HasSlowBaseline)
        {
            // Otherwise it would stand still under a warming that gives one episode after another.
            for (var stretch = 0; stretch < Math.Min(readings / Stretch, MostStretchesOfAnEpisode); stretch++)
            {
                slow.Learn(sum / readings);
            }
        }

        if (hadBaseline)
        {
            Record.Add(readings, series.Interval, Precise.Finite(rise));
            judges.EndStretch(readings, heldEpisode: true);
        }

        StartStretch();
    }

    public void Sync(StateCodec codec)
    {
        slow.Sync(codec);
        finder.Sync(codec);
        judges.Sync(codec);
        Record.Sync(codec);
        codec.Sync(ref usualPeak);
        codec.Sync(ref leftThen);
        codec.Sync(ref sum);
        codec.Sync(ref readings);
        series.SyncByTerms(codec, series.Terms is null ? null : part => cycles.Sync(part));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private CycleRun StartRun() =>
        new()
        {
            Moments = cycles.Moments,
            Sum = sum,
            Season = season,
            Baseline = slow.Value,
            LearnsCycles = series.Terms is not null,
            UsesCycles = cycles.IsUsed,
        };

    [MethodImpl(HotPath.Options | MethodImplOptions.NoInlining)]
    private bool AddWithoutOwnBaseline(double value)
    {
        var rise = value - Baseline;
        return !double.IsNaN(rise) && AddRise(value, rise);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool AddRise(double value, double rise)
    {
        finder.Add(rise);
        return judges.IsAsked && judges.Add(value, rise, SpikeClip);
    }

    [MethodImpl(HotPath.Options | MethodImplOptions.NoInlining)]
    private void EndStretch()
    {
        var mean = sum / readings;
        if (finder.Highest > double.NegativeInfinity)
        {
            LearnUsualPeak(Baseline - season + finder.Highest - mean);
            Record.Add(readings, series.Interval, finder.EndStretch());
            judges.EndStretch(readings, heldEpisode: false);
        }

        if (hasOwnBaseline)
        {
            slow.Learn(mean);
        }

        StartStretch();
    }

    /// <summary>Starts the record anew once a strong cycle is much better known. The judges keep their peaks, as a margin for its changes.</summary>
    private void DropCrests()
    {
        var left = 1 - cycles.Moments.Explained;
        if (left < LeftOfANewRecord * leftThen)
        {
            leftThen = left;
            Record = new();
        }
    }

    private void LearnUsualPeak(double peak) =>
        usualPeak = usualPeak > 0 ? usualPeak + 0.05 * (Math.Min(peak, 4 * usualPeak) - usualPeak) : Math.Max(0, peak);

    private void StartStretch()
    {
        sum = 0;
        readings = 0;
    }
}
