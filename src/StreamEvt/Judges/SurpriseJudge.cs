using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using StreamEvt.Calibration;
using StreamEvt.Conditioning;
using StreamEvt.Seasons;
using StreamEvt.TailModels;

namespace StreamEvt.Judges;

/// <summary>
/// Asks whether a value is rare, given the recent past. It conditions each value, has the tail model learn it, and
/// calibrates the levels. A lower tail is the upper tail of the negated values, so higher is always more extreme.
/// </summary>
internal sealed class SurpriseJudge
{
    private const double FarInRecords = 100;

    private readonly SeriesContext series;
    private readonly Conditioner conditioner;
    private readonly TeachingBound bound;
    private readonly bool followsLastValue;
    private readonly bool learnsRises;
    private Steadier steadier;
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
        steadier = new(series);
        conditioner = steadier.Conditioner;
        marked = StageCatalogue.CreateConditioner(series.Options);
        Model = StageCatalogue.CreateModel(series.Options);
        learnsRises = Model is not BackgroundModel;
        Calibrator = new(series.Options.Risks, steers: series.Options.Preset != Preset.Raw && learnsRises);
        bound = new(series, conditioner, Model);
        followsLastValue = Model.FollowsLastValue;
    }

    public TailModel Model { get; }

    public Calibrator Calibrator { get; }

    /// <summary>Whether the levels come from the model. Otherwise there are none, or they are the largest value so far.</summary>
    public bool IsFitted => fitted;

    public bool IsHolding => holding;

    /// <summary>Whether levels are meant to be passed at the rate asked for. Those of a background are not, since leaks pass them.</summary>
    public bool KeepsRate => learnsRises;

    /// <summary>Whether the value in hand has no level to be judged by.</summary>
    public bool LacksLevel => firstLevel == double.PositiveInfinity;

    public double Resolution => habits.Resolution;

    /// <summary>The scale without the season.</summary>
    public double PlainScale => conditioner.Scale;

    public SeasonalLaw? Seasons => steadier.Seasons;

    /// <summary>The frame of the value in hand.</summary>
    public Frame Now
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => FrameOf(steadier.Adjustment);
    }

    /// <summary>The frame of the value that is expected next.</summary>
    public Frame Next => FrameOf(steadier.NextAdjustment());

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
            return hasNoBaseline ? Now.Baseline + Now.Scale * Model.Level(0.5) : Now.Baseline;
        }
    }

    /// <summary>The value at or below which values are normal.</summary>
    public double NormalLevel => fitted ? Math.Min(Level(0, Now), Now.ToValue(Model.Threshold)) : Level(0, Now);

    public TailStatus Status =>
        this switch
        {
            { fitted: false, IsWarmingUp: true } => TailStatus.WarmingUp,
            { fitted: false, habits.HasVaried: false } => TailStatus.Flat,
            { fitted: false, Model.Status: TailStatus.WarmingUp or TailStatus.Ok } => TailStatus.Flat,
            { steadier.IsRecovering: true } => TailStatus.WarmingUp,
            { holding: true } => TailStatus.Holding,
            { habits.IsStuck: true } => TailStatus.Stuck,
            { habits.IsSaturated: true } => TailStatus.Saturated,
            { Model.Status: TailStatus.Ok, IsFarOut: true } => TailStatus.PoorFit,
            _ => Model.Status,
        };

    /// <summary>A warning about the rate, left for the caller to take.</summary>
    public string? Warning { get; set; }

    /// <summary>Whether the first level lies far beyond all values, as one does that was learnt across a change of unit.</summary>
    private bool IsFarOut
    {
        get
        {
            var reach = Math.Max(Math.Abs(habits.Peak - conditioner.Baseline), conditioner.Scale);
            return conditioner is not NoConditioner
                && Math.Abs(Level(0, Now) - conditioner.Baseline) > FarInRecords * reach;
        }
    }

    private bool IsWarmingUp => learnt < Model.Patience;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Frame FrameOf(Adjustment adjustment) => steadier.FrameOf(adjustment, habits.Resolution * 0.5 + bound.Ride);

    /// <summary>The level of a rung; infinite while unknown.</summary>
    public double Level(int rung, Frame frame) => ToLevel(Calibrator.Rungs[rung].Level, frame);

    /// <summary>How many levels a value exceeds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Hits(double value, Frame frame) => value > ToLevel(firstLevel, frame) ? 1 + RarerHits(value, frame) : 0;

    /// <summary>Whether a value has no rise to speak of: it comes just after a gap, or repeats that of a stuck or idle sensor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool HasNoRise(double value) =>
        steadier.IsRecovering || (value == habits.Last && (habits.IsStuck || habits.IsDormant));

    /// <summary>The verdict on a value that exceeded <paramref name="hits"/> levels; null if it is worth no alert.</summary>
    public Verdict? Judge(double value, int hits)
    {
        if (hits == 0 || !series.IsWorthAnAlert(value, Baseline))
        {
            return null;
        }

        var normal = learnsRises ? NormalLevel : double.PositiveInfinity;
        return new(Cause.Surprise, hits, Calibrator.Rungs[hits - 1].Risk, Level(hits - 1, Now), normal);
    }

    public double? Probability(double value, Frame frame)
    {
        if (fitted)
        {
            var conditioned = frame.Condition(value - frame.Margin);
            return Calibrator.Correct(Model.Survival(conditioned), Hits(value, frame));
        }

        if (IsWarmingUp)
        {
            return null;
        }

        return value > habits.Peak ? 1.0 / (learnt + 1) : 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Expect()
    {
        if (series.HasNewPace && fitted)
        {
            Refresh();
        }

        steadier.Expect();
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

    /// <summary>
    /// The fast twin of <see cref="Hits"/> and <see cref="Learn"/>, outside an episode. It says whether a value is like
    /// nearly all: it exceeds no level, is no event, and tells nothing new of the sensor.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsOrdinary(double value, out double conditioned)
    {
        var frame = steadier.CalmFrame;
        conditioned = frame.Condition(value);
        return fitted
            && value <= frame.ToValue(firstLevel)
            && habits.IsOnlyAChange(value)
            && bound.IsCalmAt(conditioned)
            && !steadier.IsRecovering;
    }

    /// <summary>Learns a value that <see cref="IsOrdinary"/>, and says whether there is a new fit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool LearnOrdinary(double value, double conditioned, bool censored)
    {
        habits.LearnChange(value);
        learnt++;
        Calibrator.Count(0, 0, isLearnt: learnsRises);
        steadier.TeachSeasons(conditioned);
        steadier.TeachConditioner(value, repeated: false, resolution: 0);
        var refitted = Model.Learn(conditioned, series.Ticks, censored);
        if (refitted && learnsRises)
        {
            bound.FollowFit();
        }

        if (refitted || followsLastValue)
        {
            Refresh();
        }

        return refitted && fitted;
    }

    /// <summary>Learns a value that exceeded <paramref name="hits"/> levels, and says whether there is a new fit.</summary>
    public bool Learn(double value, bool censored, int hits)
    {
        var repeated = habits.Learn(value);
        var isFrozen = holding || (repeated && habits.IsStuck && fitted);
        if (isFrozen)
        {
            Calibrator.Count(hits, series.Index, isLearnt: false);
            return false;
        }

        learnt++;
        var refitted = false;
        var saysNothing = repeated && habits.IsDormant && !conditioner.LearnsFlatSpells;
        if (steadier.IsRecovering)
        {
            Calibrator.Count(hits, series.Index, isLearnt: false);
            steadier.Recover(value);
            bound.Forget();
        }
        else if (conditioner.IsReady && !saysNothing)
        {
            refitted = Teach(value, censored, repeated, hits);
        }
        else
        {
            Calibrator.Count(hits, series.Index, isLearnt: true);
            if (!saysNothing)
            {
                conditioner.Learn(value, repeated);
            }
        }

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

        bound.Forget();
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
        if ((isClearOfTheLevel && isFlat) || !learnsRises)
        {
            ReturnToMark(episodeLength);
            conditioner.MoveBaseline(plateau - conditioner.Scale * steadier.Adjustment.Apply(Model.Level(0.5)));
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
        if (codec.Version == 1)
        {
            bound.FollowFit();
        }
        else
        {
            bound.Sync(codec);
            steadier.SyncAdditions(codec);
        }

        if (risksChanged)
        {
            Refresh();
        }

        return risksChanged;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double ToLevel(double conditioned, Frame frame)
    {
        if (fitted)
        {
            return frame.ToValue(conditioned);
        }

        return conditioned < double.PositiveInfinity ? habits.Peak : double.PositiveInfinity;
    }

    private int RarerHits(double value, Frame frame)
    {
        var rung = 1;
        while (rung < Calibrator.Rungs.Length && value > Level(rung, frame))
        {
            rung++;
        }

        return rung - 1;
    }

    /// <summary>Passes a value to the steering, the model and the conditioner, and says whether there is a new fit.</summary>
    private bool Teach(double value, bool censored, bool repeated, int hits)
    {
        var conditioned = Now.Condition(habits.Resolution > 0 ? habits.Smooth(value, learnt) : value);
        var lesson = bound.IsOrdinary(conditioned) ? Lesson.Whole : bound.Meet(value, conditioned, steadier.Adjustment);
        if (lesson.Steers && (learnsRises || hits == 0))
        {
            Calibrator.Count(hits, series.Index, isLearnt: learnsRises);
            steadier.TeachSeasons(conditioned);
        }
        else
        {
            Calibrator.CountInEvent(hits);
        }

        censored |= conditioned > lesson.Cap || (value == habits.Peak && habits.IsSaturated);
        var refitted =
            lesson.TeachesModel && Model.Learn(double.MinNative(conditioned, lesson.Cap), series.Ticks, censored);

        steadier.TeachConditioner(value, repeated, habits.Resolution);
        if (bound.IsWatching)
        {
            refitted |= bound.Settle(value, steadier.Adjustment);
        }

        if (refitted && learnsRises)
        {
            bound.FollowFit();
        }

        return refitted;
    }

    /// <summary>Brings the levels up to date with the model and the calibration.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Refresh()
    {
        Settle();
        steadier.FollowSamplingRate();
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

    private void Settle()
    {
        var warning = Calibrator.Settle();
        Warning = KeepsRate ? warning ?? Warning : null;
    }

    private void ReturnToMark(int episodeLength)
    {
        Settle();
        bound.KeepAsShift();
        StateCopy.Copy(marked, conditioner);
        Calibrator.ReturnToMark();
        Model.Forget(episodeLength);
        Refresh();
    }
}
