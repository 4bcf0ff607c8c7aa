using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using StreamEvt.Calibration;
using StreamEvt.Conditioning;
using StreamEvt.TailModels;

namespace StreamEvt.Judges;

/// <summary>
/// Asks whether a value is rare, given the recent past. It conditions each value, has the tail model learn it, and
/// calibrates the levels. A lower tail is the upper tail of the negated values, so higher is always more extreme.
/// </summary>
internal sealed class SurpriseJudge
{
    private const double LargestConditioned = 1e150;
    private const double LeastScale = 1e-300;

    private readonly SeriesContext series;
    private readonly Conditioner conditioner;
    private readonly bool followsLastValue;
    private readonly bool mayFollowTime;
    private SensorHabits habits = new();
    private double firstLevel = double.PositiveInfinity;
    private bool fitted;
    private bool holding;
    private long learnt;

    // As they stood at the opening of the latest episode.
    private readonly Conditioner marked;
    private double markedSpread = double.NaN;

    public SurpriseJudge(SeriesContext series)
    {
        this.series = series;
        conditioner = StageCatalogue.CreateConditioner(series.Options);
        marked = StageCatalogue.CreateConditioner(series.Options);
        Model = StageCatalogue.CreateModel(series.Options);
        Calibrator = new(series.Options.Risks, steers: series.Options.Preset != Preset.Raw);
        followsLastValue = Model.FollowsLastValue;
        mayFollowTime = series.Options.Conditioner is not null;
        FollowBaselineSpan();
    }

    public TailModel Model { get; }

    public Calibrator Calibrator { get; }

    /// <summary>Whether the levels come from the model. Otherwise there are none, or they are the largest value so far.</summary>
    public bool IsFitted => fitted;

    public bool IsHolding => holding;

    public double Scale => conditioner.Scale;

    /// <summary>The value from which a rise is measured.</summary>
    public double Baseline
    {
        get
        {
            if (!fitted)
            {
                return habits.Peak;
            }

            var hasNoBaseline = conditioner is NoConditioner && !series.Options.TakesLosses;
            return hasNoBaseline ? conditioner.Baseline + conditioner.Scale * Model.Level(0.5) : conditioner.Baseline;
        }
    }

    /// <summary>The value at or below which values are normal.</summary>
    public double NormalLevel => fitted ? Math.Min(Level(0), ToValue(Model.Threshold)) : Level(0);

    public TailStatus Status =>
        this switch
        {
            { fitted: false, IsWarmingUp: true } => TailStatus.WarmingUp,
            { fitted: false, habits.HasVaried: false } => TailStatus.Flat,
            { fitted: false, Model.Status: TailStatus.WarmingUp or TailStatus.Ok } => TailStatus.Flat,
            { holding: true } => TailStatus.Holding,
            { habits.IsStuck: true } => TailStatus.Stuck,
            { habits.IsSaturated: true } => TailStatus.Saturated,
            _ => Model.Status,
        };

    /// <summary>A warning about the rate, left for the caller to take.</summary>
    public string? Warning { get; set; }

    private bool IsWarmingUp => learnt < Model.Patience;

    /// <summary>A rounded value is judged by the least that it may stand for, hence the half step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ToValue(double conditioned) =>
        conditioner.Baseline + conditioner.Scale * conditioned + habits.Resolution * 0.5;

    /// <summary>The level of a rung; infinite while unknown.</summary>
    public double Level(int rung) => ToLevel(Calibrator.Rungs[rung].Level);

    /// <summary>How many levels a value exceeds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Hits(double value) => value > ToLevel(firstLevel) ? 1 + RarerHits(value) : 0;

    /// <summary>The verdict on a value that exceeded <paramref name="hits"/> levels; null if it is worth no alert.</summary>
    public Verdict? Judge(double value, int hits)
    {
        var minRise = series.Options.MinRise;
        var isWorthAnAlert = hits > 0 && (minRise == 0 || value - Baseline >= minRise);
        return isWorthAnAlert ? new(hits, Calibrator.Rungs[hits - 1].Risk, Level(hits - 1)) : null;
    }

    public double? Probability(double value)
    {
        if (fitted)
        {
            var conditioned = Condition(value - habits.Resolution * 0.5);
            return Calibrator.Correct(Model.Survival(conditioned), Hits(value));
        }

        if (IsWarmingUp)
        {
            return null;
        }

        return value > habits.Peak ? 1.0 / (learnt + 1) : 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void ExpectTime(long ticks)
    {
        if (mayFollowTime)
        {
            conditioner.Expect(ticks);
        }
    }

    /// <summary>Says which block comes next, since a forecast across a gap is wider.</summary>
    public void ExpectBlock(long block)
    {
        var changesLevels = Model.Expect(block);
        if (changesLevels && fitted)
        {
            Refresh();
        }
    }

    /// <summary>Whether a value is like nearly all: it exceeds no level, and tells nothing new of the sensor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsOrdinary(double value) =>
        fitted && habits.IsOnlyAChange(value) && value <= conditioner.Baseline + conditioner.Scale * firstLevel;

    /// <summary>The fast twin of <see cref="Learn"/>, for an ordinary value outside an episode.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool LearnOrdinary(double value, bool censored)
    {
        var conditioned = Condition(value);
        habits.LearnChange(value);
        Calibrator.Count(0, 0, isLearnt: true);
        learnt++;
        conditioner.LeastScale = LeastScale;
        conditioner.Learn(value, repeated: false);
        var refitted = Model.Learn(conditioned, series.Ticks, censored);
        if (refitted || followsLastValue)
        {
            Refresh();
        }

        return refitted && fitted;
    }

    /// <summary>Learns a value that exceeded <paramref name="hits"/> levels, and says whether there is a new fit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Learn(double value, bool censored, int hits)
    {
        var repeated = habits.Learn(value);
        var isIgnored = holding || (repeated && habits.IsStuck && fitted);
        Calibrator.Count(hits, series.Index, isLearnt: !isIgnored);
        if (isIgnored)
        {
            return false;
        }

        learnt++;
        var saysNothing = repeated && habits.IsDormant;
        var refitted = !saysNothing && Teach(value, censored, repeated);
        if (refitted || hits > 0 || !fitted || followsLastValue)
        {
            Refresh();
        }

        return refitted && fitted;
    }

    /// <summary>Remembers the state at the opening of an episode, in case it turns out to be a shift.</summary>
    public void Mark()
    {
        if (fitted)
        {
            StateCopy.Copy(conditioner, marked);
            markedSpread = double.NaN;
            Calibrator.Mark();
        }
    }

    /// <summary>Remembers the usual spread too. That is slow, so it waits until an episode has lasted a little.</summary>
    public void MarkSpread()
    {
        if (fitted && double.IsNaN(markedSpread))
        {
            markedSpread = marked.Scale * (Model.Level(0.1) - Model.Level(0.5));
        }
    }

    /// <summary>Takes back what an episode taught, and stops learning.</summary>
    public void Hold(int episodeLength)
    {
        if (fitted && marked.IsReady)
        {
            ReturnToMark(episodeLength);
        }

        holding = true;
    }

    public void Release() => holding = false;

    /// <summary>
    /// After a step to a plateau, takes back what the episode taught and moves the baseline by the step, so that the
    /// old tail serves at once. A slow climb is left as it was learnt.
    /// </summary>
    public void Adapt(int episodeLength, List<double> latest, double openingLevel)
    {
        if (!fitted || !marked.IsReady)
        {
            return;
        }

        var lowest = latest.Min();
        var plateau = Order.Median(CollectionsMarshal.AsSpan(latest));
        var isClearOfTheLevel = lowest > openingLevel + 2 * markedSpread;
        var isFlat = plateau - lowest < 3 * markedSpread;
        if (isClearOfTheLevel && isFlat)
        {
            ReturnToMark(episodeLength);
            conditioner.MoveBaseline(plateau - conditioner.Scale * Model.Level(0.5));
        }
    }

    /// <summary>Says whether the risks differ from the saved ones.</summary>
    public bool Sync(StateCodec codec)
    {
        habits.Sync(codec);
        conditioner.Sync(codec);
        marked.Sync(codec);
        Model.Sync(codec);
        codec.Sync(ref firstLevel);
        codec.Sync(ref markedSpread);
        codec.Sync(ref fitted);
        codec.Sync(ref holding);
        codec.Sync(ref learnt);
        var risksChanged = Calibrator.Sync(codec);
        if (risksChanged)
        {
            Refresh();
        }

        return risksChanged;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Condition(double value) =>
        Precise.Clip((value - conditioner.Baseline) / conditioner.Scale, LargestConditioned);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double ToLevel(double conditioned)
    {
        if (fitted)
        {
            return ToValue(conditioned);
        }

        return conditioned < double.PositiveInfinity ? habits.Peak : double.PositiveInfinity;
    }

    private int RarerHits(double value)
    {
        var rung = 1;
        while (rung < Calibrator.Rungs.Length && value > Level(rung))
        {
            rung++;
        }

        return rung - 1;
    }

    /// <summary>Passes a value to the model and the conditioner, and says whether the model was fitted again.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Teach(double value, bool censored, bool repeated)
    {
        if (!conditioner.IsReady)
        {
            conditioner.Learn(value, repeated);
            return false;
        }

        var conditioned = Condition(habits.Resolution > 0 ? habits.Smooth(value, learnt) : value);
        var isAtSaturation = value == habits.Peak && habits.IsSaturated;
        conditioner.LeastScale = habits.Resolution * 0.5 + LeastScale;
        conditioner.Learn(value, repeated);
        return Model.Learn(conditioned, series.Ticks, censored || isAtSaturation);
    }

    /// <summary>Brings the levels up to date with the model and the calibration.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Refresh()
    {
        Warning = Calibrator.Settle() ?? Warning;
        FollowBaselineSpan();
        var knowsRisks = !double.IsNaN(series.Options.Risks[0].PerReading(series.Interval));
        fitted = Model.HasFit && knowsRisks;
        if (fitted)
        {
            Calibrator.Refresh(Model, series.Interval);
        }
        else if (!IsWarmingUp)
        {
            Calibrator.RefreshWithoutModel(learnt, series.Interval);
        }

        firstLevel = Calibrator.Rungs[0].Level;
    }

    private void ReturnToMark(int episodeLength)
    {
        Warning = Calibrator.Settle() ?? Warning;
        StateCopy.Copy(marked, conditioner);
        Calibrator.ReturnToMark();
        Model.Forget(episodeLength);
        Refresh();
    }

    private void FollowBaselineSpan()
    {
        var span = series.Options.BaselineOrDefault.InReadings(series.Interval);
        if (!double.IsNaN(span))
        {
            conditioner.Weight = 1 / Math.Max(span, 2);
        }
    }
}
