using System.Runtime.CompilerServices;
using StreamEvt.Calibration;
using StreamEvt.Conditioning;
using StreamEvt.Markets;
using StreamEvt.Seasons;
using StreamEvt.TailModels;

namespace StreamEvt.Judges;

/// <summary>Asks whether a value is rare, given the recent past. It reads the levels that the learner has made, and changes nothing.</summary>
internal sealed class SurpriseJudge(SeriesContext series, TailLearner learner)
{
    private const double FarInRecords = 100;

    public TailModel Model => learner.Model;

    public Calibrator Calibrator => learner.Calibrator;

    /// <inheritdoc cref="TailLearner.IsFitted"/>
    public bool IsFitted => learner.IsFitted;

    /// <inheritdoc cref="TailLearner.KeepsRate"/>
    public bool KeepsRate => learner.KeepsRate;

    public double Resolution => learner.Habits.Resolution;

    /// <summary>The scale without the season.</summary>
    public double PlainScale => learner.Conditioner.Scale;

    public SeasonalLaw? Seasons => learner.Steadier.Seasons;

    public MarketScale? Market => learner.Steadier.Market;

    /// <summary>The frame of the value in hand.</summary>
    public Frame Now => learner.Now;

    /// <summary>The frame of the value that is expected next.</summary>
    public Frame Next => FrameOf(learner.Steadier.NextAdjustment());

    /// <summary>The value from which a rise is measured.</summary>
    public double Baseline
    {
        get
        {
            if (!IsFitted)
            {
                return learner.Habits.Peak;
            }

            var hasNoBaseline = learner.Conditioner is NoConditioner && !series.Options.TakesLosses;
            return hasNoBaseline ? Now.Baseline + Now.Scale * Model.Level(0.5) : Now.Baseline;
        }
    }

    /// <summary>The value at or below which values are normal.</summary>
    public double NormalLevel => IsFitted ? Math.Min(Level(0, Now), Now.ToValue(Model.Threshold)) : Level(0, Now);

    public TailStatus Status =>
        learner switch
        {
            { IsFitted: false, IsWarmingUp: true } => TailStatus.WarmingUp,
            { IsFitted: false, Habits.HasVaried: false } => TailStatus.Flat,
            { IsFitted: false, Model.Status: TailStatus.WarmingUp or TailStatus.Ok } => TailStatus.Flat,
            { Steadier.IsRecovering: true } => TailStatus.WarmingUp,
            { IsHolding: true } => TailStatus.Holding,
            { Habits.IsStuck: true } => TailStatus.Stuck,
            { Habits.IsSaturated: true } => TailStatus.Saturated,
            { Model.Status: TailStatus.Ok } when IsFarOut => TailStatus.PoorFit,
            _ => Model.Status,
        };

    /// <summary>Whether the first level lies far beyond all values, as one does that was learnt across a change of unit.</summary>
    private bool IsFarOut
    {
        get
        {
            var reach = Math.Max(
                Math.Abs(learner.Habits.Peak - learner.Conditioner.Baseline),
                learner.Conditioner.Scale
            );
            return learner.Conditioner is not NoConditioner
                && Math.Abs(Level(0, Now) - learner.Conditioner.Baseline) > FarInRecords * reach;
        }
    }

    public Frame FrameOf(Adjustment adjustment) => learner.FrameOf(adjustment);

    /// <summary>The level of a rung; infinite while unknown.</summary>
    public double Level(int rung, Frame frame) => ToLevel(ConditionedLevel(rung, frame), frame);

    /// <summary>The mean of the values beyond it; not finite while unknown.</summary>
    public double Shortfall(int rung, Frame frame) =>
        IsFitted
            ? frame.ToValue(frame.Issue?.Shortfall(rung) ?? Model.Shortfall(Calibrator.Rungs[rung].Level))
            : double.NaN;

    public bool HasLevel(int rung, Frame frame) => ConditionedLevel(rung, frame) < double.PositiveInfinity;

    /// <summary>How many levels a value exceeds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Hits(double value, Frame frame) => value > Level(0, frame) ? 1 + RarerHits(value, frame) : 0;

    /// <summary>Whether a value has no rise to speak of: it comes just after a gap, or repeats that of a stuck or idle sensor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool HasNoRise(double value) =>
        learner.Steadier.IsRecovering
        || (value == learner.Habits.Last && (learner.Habits.IsStuck || learner.Habits.IsDormant));

    /// <summary>The verdict on a value that exceeded <paramref name="hits"/> levels; null if it is worth no alert.</summary>
    public Verdict? Judge(double value, int hits)
    {
        if (hits == 0 || !series.IsWorthAnAlert(value, Baseline) || learner.Conditioner.WasNormal(value))
        {
            return null;
        }

        var normal = KeepsRate ? NormalLevel : double.PositiveInfinity;
        return new(Cause.Surprise, hits, Calibrator.Rungs[hits - 1].Risk, Level(hits - 1, Now), normal);
    }

    public double? Probability(double value, Frame frame)
    {
        if (frame.Issue is not null && !HasLevel(0, frame))
        {
            return null;
        }

        if (IsFitted)
        {
            var conditioned = frame.Condition(value - frame.Margin);
            return Calibrator.Correct(Model.Survival(conditioned), Hits(value, frame));
        }

        if (learner.IsWarmingUp)
        {
            return null;
        }

        return value > learner.Habits.Peak ? 1.0 / (learner.Learnt + 1) : 1;
    }

    private double ConditionedLevel(int rung, Frame frame) => frame.Issue?.Level(rung) ?? Calibrator.Rungs[rung].Level;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double ToLevel(double conditioned, Frame frame)
    {
        if (IsFitted)
        {
            return frame.ToValue(conditioned);
        }

        return conditioned < double.PositiveInfinity ? learner.Habits.Peak : double.PositiveInfinity;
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
}
