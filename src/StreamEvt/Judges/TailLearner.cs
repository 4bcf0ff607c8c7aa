using System.Runtime.CompilerServices;
using StreamEvt.Calibration;
using StreamEvt.Conditioning;
using StreamEvt.Runs;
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

    // The usual model, which is called directly.
    private readonly PotModel? pot;
    private readonly bool followsLastValue;
    private readonly bool learnsRises;
    private Steadier steadier;
    private SensorHabits habits = new();
    private double firstLevel = double.PositiveInfinity;
    private bool fitted;
    private bool holding;
    private long learnt;

    public TailLearner(SeriesContext series, Tail tail)
    {
        this.series = series;
        steadier = new(series, tail);
        conditioner = steadier.Conditioner;
        Model = StageCatalogue.CreateModel(series.Options);
        pot = Model as PotModel;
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

    /// <summary>Whether there are levels that stand still, no event is being watched, and values need no smoothing.</summary>
    public bool IsCalm =>
        fitted
        && issued is null
        && !followsLastValue
        && !bound.IsWatching
        && !steadier.IsRecovering
        && habits.Resolution == 0
        && Warning is null;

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

    /// <inheritdoc cref="Steadier.FollowSeason"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void FollowSeason() => steadier.FollowSeason();

    /// <summary>
    /// The fast twin of <see cref="SurpriseJudge.Hits"/>, while all <see cref="IsCalm"/>. It says whether a value is like
    /// nearly all: it exceeds no level, is no event, and tells nothing new of the sensor.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsOrdinary(double value, out double conditioned)
    {
        var baseline = conditioner.Baseline + conditioner.Scale * steadier.Adjustment.Shift;
        var scale = conditioner.Scale * steadier.Adjustment.Factor;
        conditioned = Frame.Condition(value, baseline, scale);
        return value <= baseline + scale * firstLevel
            && habits.IsOnlyAChange(value)
            && bound.StartsNoEvent(conditioned);
    }

    /// <summary>Learns a value that <see cref="IsOrdinary"/>, and says whether <see cref="FollowFit"/> is due.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool LearnOrdinary(double value, double conditioned, bool censored)
    {
        learnt++;
        Calibrator.CountOrdinary(isLearnt: learnsRises);
        steadier.TeachSeasons(conditioned);
        steadier.TeachChange(value);
        habits.LearnChange(value);
        bound.Pass(conditioned);
        return TeachModel(conditioned, censored);
    }

    /// <summary>The most values that a run may have now, while all <see cref="IsCalm"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int RoomForARun()
    {
        var isSettled = steadier.Drift is { IsSettled: true } && steadier.Seasons is not { Moments.IsReady: false };
        return isSettled && pot is not null && bound.Yardstick.IsKnown
            ? (int)
                Math.Min(Math.Min(pot.Queue.RoomAfter(series.Ticks, series.Step), bound.Run.Room), habits.SureChanges)
            : 0;
    }

    /// <summary>The batch twin of <see cref="IsOrdinary"/> and <see cref="LearnOrdinary"/> starts from a copy.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public LevelRun StartRun() =>
        new()
        {
            Drift = steadier.Drift!.Drift,
            Gauge = bound.Run,
            Queue = pot!.Queue,
            Moments = steadier.Seasons?.Moments ?? default,
            Share = steadier.Seasons?.Share ?? default,
            Adjustment = steadier.Adjustment,
            Yardstick = bound.Yardstick,
            Level = firstLevel,
            Record = pot.Record,
            LearnsSeasons = steadier.Seasons is not null,
            UsesSeasons = steadier.Seasons is { IsUsed: true },
        };

    /// <summary>Takes over what the copy has learnt from these values.</summary>
    [MethodImpl(HotPath.Options)]
    public void EndRun(in LevelRun run, ReadOnlySpan<double> values)
    {
        steadier.Drift!.Drift = run.Drift;
        steadier.Adjustment = run.Adjustment;
        if (steadier.Seasons is { } law)
        {
            law.Moments = run.Moments;
            law.Share = run.Share;
        }

        bound.Run = run.Gauge;
        pot!.Queue = run.Queue;
        learnt += values.Length;
        Calibrator.CountOrdinary(isLearnt: true, values.Length);
        habits.LearnChanges(values);
    }

    /// <summary>Makes the levels of the model's new fit.</summary>
    public void FollowFit()
    {
        if (learnsRises)
        {
            bound.FollowFit();
        }

        Refresh();
    }

    /// <summary>Whether the value in hand has no level to be judged by.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool LacksLevel() => !((issued?.Level(0) ?? firstLevel) < double.PositiveInfinity);

    /// <summary>Learns a value that exceeded <paramref name="hits"/> levels, and says whether there is a new fit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Learn(double value, bool censored, int hits)
    {
        var refitted = LearnValue(value, censored, hits);
        if (issued is not null && conditioner.IsReady)
        {
            issued.Issue(FrameOf(steadier.NextAdjustment()), Calibrator.Rungs, fitted ? Model : null);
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

    [MethodImpl(HotPath.Options)]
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

        if (!fitted && IsWarmingUp && !Model.HasFit)
        {
            // There is no level to bring up to date.
            steadier.FollowSamplingRate();
        }
        else if (refitted || !fitted || followsLastValue)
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
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Teach(double value, bool censored, bool repeated, int hits)
    {
        var conditioned = Now.Condition(habits.Resolution > 0 ? habits.Smooth(value, learnt) : value);
        var lesson = bound.Take(value, conditioned, steadier.Adjustment);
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
        var refitted = lesson.TeachesModel && TeachModel(double.MinNative(conditioned, lesson.Cap), censored);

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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TeachModel(double conditioned, bool censored) =>
        pot is not null
            ? pot.Learn(conditioned, series.Ticks, censored)
            : Model.Learn(conditioned, series.Ticks, censored);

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
