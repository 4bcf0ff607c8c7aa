using System.Runtime.CompilerServices;
using StreamEvt.Runs;

namespace StreamEvt.Judges;

/// <summary>
/// The size judge's second question: is a jump over the last two or three readings among the largest on the record?
/// Jumps are measured from the local trend, in units of the recent ones, so a spike shows on a smooth series at any hour.
/// </summary>
internal sealed class JumpJudge(SeriesContext series) : ISyncable
{
    private const double ShareOfBudget = 0.5;

    private PeakJudge peaks = new(capacity: 32, standOut: 1.7);
    private JumpGauge gauge = new();

    // For the value in hand.
    private double unit;

    /// <summary>That of the value in hand; 0 after a gap.</summary>
    public double Jump { get; private set; }

    /// <summary>Whether a run may start from it.</summary>
    public bool IsSteady => gauge.IsSettled && gauge.HasLast;

    public bool IsPassed
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Jump > unit * peaks.Level;
    }

    /// <summary>Whether the value in hand follows a gap, so that nothing says how fast it came.</summary>
    public bool IsAfterGap { get; private set; }

    /// <summary>Notes a value that is not judged, so that the next one follows a gap.</summary>
    public void Skip() => gauge.ForgetLast();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double value)
    {
        unit = gauge.Unit;
        if (!IsSteady || series.IsAfterGap)
        {
            AddEarly(value);
            return;
        }

        IsAfterGap = false;
        Jump = gauge.JumpTo(value);
        peaks.Learn(Jump / unit);
        gauge.Follow(value);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void StartRun(ref RiseRun run)
    {
        run.Jumps = gauge;
        run.JumpLevel = peaks.Level;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void EndRun(in RiseRun run)
    {
        gauge = run.Jumps;
        peaks.Learn(run.HighestJump);
    }

    /// <summary>A rounded value's jump is judged by the least that it may stand for, which is <paramref name="step"/> less.</summary>
    public Verdict? Judge(double value, double step, double normal)
    {
        var least = Jump - step;
        if (!(least > unit * peaks.Level))
        {
            return null;
        }

        var (severity, level) = peaks.Grade(least / unit, series);
        return new(Cause.Size, severity, series.RiskOf(severity - 1), value - least + unit * level, normal);
    }

    public void EndStretch(in Stretch stretch) => peaks.EndStretch(stretch, ShareOfBudget);

    public void Sync(StateCodec codec)
    {
        peaks.Sync(codec);
        gauge.Sync(codec);
    }

    /// <summary>Takes a value after a gap, or while the means are still plain ones.</summary>
    [MethodImpl(HotPath.Options | MethodImplOptions.NoInlining)]
    private void AddEarly(double value)
    {
        IsAfterGap = series.IsAfterGap || !gauge.HasLast;
        if (IsAfterGap)
        {
            Jump = 0;
            gauge.StartFrom(value);
        }
        else if (gauge.IsWarmingUp)
        {
            Jump = gauge.WarmUp(value);
        }
        else
        {
            Jump = gauge.JumpTo(value);
            peaks.Learn(Jump / unit);
            gauge.FollowEarly(value);
        }
    }
}
