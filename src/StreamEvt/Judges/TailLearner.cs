using System.Runtime.CompilerServices;
using StreamEvt.Calibration;
using StreamEvt.Conditioning;
using StreamEvt.Seasons;
using StreamEvt.TailModels;

namespace StreamEvt.Judges;

/// <summary>
/// Learns one tail's levels: it conditions each value, has the tail model learn it, and calibrates. A lower tail is the
/// upper tail of the negated values, so higher is always more extreme.
/// </summary>
internal sealed class TailLearner
{
    // Overlapping losses say less than their number, so a fit waits for this many horizons.
    private const int LeastHorizons = 20;

    private readonly SeriesContext series;
    private readonly Conditioner conditioner;
    private readonly TeachingBound bound;
    private readonly IssuedLevels? issued;
    private readonly bool followsLastValue;
    private readonly bool learnsRises;
    private Steadier steadier;
    private SensorHabits habits = new();
    private double firstLevel = double.PositiveInfinity;
    private bool fitted;
    private bool holding;
    private long learnt;

    public TailLearner(SeriesContext series)
    {
        this.series = series;
        steadier = new(series);
        conditioner = steadier.Conditioner;
        Model = StageCatalogue.CreateModel(series.Options);
        learnsRises = Model is not BackgroundModel;
        Calibrator = new(
            series.Options.Risks,
            steers: series.Options.Preset != Preset.Raw && learnsRises,
            series.Options.Horizon
        );
        issued = series.Options.Horizon > 1 ? new(series.Options.Horizon, series.Options.Risks.Count) : null;
        bound = new(series, conditioner, Model);
        followsLastValue = Model.FollowsLastValue;
    }

    public Conditioner Conditioner => conditioner;

    public ref readonly Steadier Steadier => ref steadier;

    public ref readonly SensorHabits Habits => ref habits;

    public TailModel Model { get; }

    public Calibrator Calibrator { get; }

    /// <summary>Whether the levels come from the model. Otherwise there are none, or they are the largest value so far.</summary>
    public bool IsFitted => fitted;

    public bool IsHolding => holding;

    /// <summary>Whether levels are meant to be passed at the rate asked for. Those of a background are not, since leaks pass them.</summary>
    public bool KeepsRate => learnsRises;

    /// <summary>How many values have been learnt.</summary>
    public long Learnt => learnt;

    public bool IsWarmingUp => learnt < Model.Patience || LacksHorizons;

    /// <summary>The frame of the value in hand.</summary>
    public Frame Now
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => issued?.Frame ?? FrameOf(steadier.Adjustment);
    }

    /// <summary>A warning about the rate, left for the caller to take.</summary>
    public string? Warning { get; set; }

    private bool LacksHorizons => issued is not null && learnt < LeastHorizons * series.Options.Horizon;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Frame FrameOf(Adjustment adjustment) => steadier.FrameOf(adjustment, habits.Resolution * 0.5 + bound.Ride);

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
    /// The fast twin of <see cref="SurpriseJudge.Hits"/> and <see cref="Learn"/>, outside an episode. It says whether a value is like
    /// nearly all: it exceeds no level, is no event, and tells nothing new of the sensor.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsOrdinary(double value, out double conditioned)
    {
        var frame = steadier.CalmFrame;
        conditioned = frame.Condition(value);
        return fitted
            && issued is null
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
        bound.Pass(conditioned);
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
        var refitted = LearnValue(value, censored, hits);
        if (conditioner.IsReady)
        {
            issued?.Issue(FrameOf(steadier.NextAdjustment()), Calibrator.Rungs, fitted ? Model : null);
        }

        return refitted;
    }

    /// <summary>Stops learning, until <see cref="Release"/>.</summary>
    public void Hold()
    {
        bound.Forget();
        holding = true;
    }

    public void Release() => holding = false;

    /// <summary>Takes back what the latest values taught, given the conditioner as it stood before them.</summary>
    public void ReturnTo(Conditioner marked, int values)
    {
        Settle();
        bound.KeepAsShift();
        StateCopy.Copy(marked, conditioner);
        Calibrator.ReturnToMark();
        Model.Forget(values);
        Refresh();
    }

    /// <summary>Says whether the risks differ from the saved ones. The mark's fields lie among these.</summary>
    public bool Sync(StateCodec codec, OpeningMark mark)
    {
        habits.Sync(codec);
        conditioner.Sync(codec);
        mark.SyncConditioner(codec);
        Model.Sync(codec);
        codec.Sync(ref firstLevel);
        mark.SyncSpread(codec);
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
            SyncIssued(codec);
        }

        if (risksChanged)
        {
            Refresh();
        }

        return risksChanged;
    }

    private bool LearnValue(double value, bool censored, int hits)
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
        else if (conditioner.IsReady && !saysNothing && issued is not { HasFrame: false })
        {
            refitted = Teach(value, censored, repeated, hits);
        }
        else
        {
            Calibrator.Count(hits, series.Index, isLearnt: true);
            if (!saysNothing)
            {
                steadier.TeachConditioner(value, repeated);
            }
        }

        if (refitted || !fitted || followsLastValue)
        {
            Refresh();
        }
        else if (hits > 0)
        {
            Refresh(rungs: hits);
        }

        return refitted && fitted;
    }

    /// <summary>Passes a value to the steering, the model and the conditioner, and says whether there is a new fit.</summary>
    private bool Teach(double value, bool censored, bool repeated, int hits)
    {
        var conditioned = Now.Condition(habits.Resolution > 0 ? habits.Smooth(value, learnt) : value);
        var lesson = bound.IsOrdinary(conditioned)
            ? bound.Pass(conditioned)
            : bound.Meet(value, conditioned, steadier.Adjustment);
        var steers = lesson.Steers && (learnsRises || hits == 0);
        if (steers)
        {
            Calibrator.Count(hits, series.Index, isLearnt: learnsRises);
        }
        else
        {
            Calibrator.CountInEvent(hits);
        }

        if (steers && lesson.TeachesModel)
        {
            steadier.TeachSeasons(conditioned);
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

    /// <summary>Brings the first levels, or all, up to date with the model and the calibration.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Refresh(int rungs = int.MaxValue)
    {
        Settle();
        steadier.FollowSamplingRate();
        var knowsRisks = !double.IsNaN(series.Options.Risks[0].PerReading(series.Interval));
        fitted = Model.HasFit && knowsRisks && !LacksHorizons;
        if (fitted)
        {
            Calibrator.Refresh(Model, series.Interval, rungs);
        }
        else if (!IsWarmingUp)
        {
            Calibrator.RefreshWithoutModel(learnt, series.Interval);
        }

        firstLevel = Calibrator.Rungs[0].Level;
    }

    /// <summary>Levels that were issued for other risks are dropped.</summary>
    private void SyncIssued(StateCodec codec)
    {
        if (issued is not null)
        {
            codec.SyncNamed(string.Join(',', series.Options.Risks), issued.Sync);
        }
    }

    private void Settle()
    {
        var warning = Calibrator.Settle();
        Warning = KeepsRate ? warning ?? Warning : null;
    }
}
