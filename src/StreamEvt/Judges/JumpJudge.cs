using System.Runtime.CompilerServices;

namespace StreamEvt.Judges;

/// <summary>
/// The size judge's second question: is a jump over the last two or three readings among the largest on the record?
/// Jumps are measured from the local trend, in units of the recent ones, so a spike shows on a smooth series at any hour.
/// </summary>
internal sealed class JumpJudge(SeriesContext series) : ISyncable
{
    private const double ShareOfBudget = 0.5;
    private const double RecentWeight = 0.5;
    private const double TrendWeight = 0.15;
    private const double FastWeight = 1.0 / 25;
    private const int SlowSpan = 1000;
    private const int StartingValues = 24;

    // In units: the most that one jump teaches, and a jump after which the mean starts anew.
    private const double Clip = 6;
    private const double Break = 30;

    private PeakJudge peaks = new(capacity: 32, standOut: 1.7);
    private double last = double.NaN;
    private double recent;
    private double trend;

    // Two moving means of the jumps' sizes.
    private double fast;
    private double slow;
    private long learnt;

    // For the value in hand.
    private double unit;

    /// <summary>That of the value in hand; 0 after a gap.</summary>
    public double Jump { get; private set; }

    public bool IsPassed
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Jump > unit * peaks.Level;
    }

    /// <summary>Whether the value in hand follows a gap, so that nothing says how fast it came.</summary>
    public bool IsAfterGap { get; private set; }

    /// <summary>Notes a value that is not judged, so that the next one follows a gap.</summary>
    public void Skip() => last = double.NaN;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double value)
    {
        unit = 0.5 * (fast + slow);
        if (learnt < SlowSpan || series.IsAfterGap || double.IsNaN(last))
        {
            AddEarly(value);
            return;
        }

        IsAfterGap = false;
        Follow(value, FastWeight, 1.0 / SlowSpan);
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
        codec.Sync(ref last);
        codec.Sync(ref recent);
        codec.Sync(ref trend);
        codec.Sync(ref fast);
        codec.Sync(ref slow);
        codec.Sync(ref learnt);
    }

    /// <summary>Takes a value after a gap, or while the means are still plain ones.</summary>
    [MethodImpl(HotPath.Options | MethodImplOptions.NoInlining)]
    private void AddEarly(double value)
    {
        IsAfterGap = series.IsAfterGap || double.IsNaN(last);
        Jump = IsAfterGap ? 0 : value - last;
        if (IsAfterGap)
        {
            StartFrom(value);
        }
        else if (learnt < StartingValues)
        {
            WarmUp(value);
        }
        else
        {
            var weight = 1.0 / (learnt + 1);
            Follow(value, Math.Max(weight, FastWeight), weight);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Follow(double value, double fastWeight, double slowWeight)
    {
        var change = value - recent;
        var jump = change - trend;
        var clipped = Precise.Clip(jump, Clip * unit);
        Jump = jump;
        peaks.Learn(jump / unit);

        // A dry spell would shrink the unit.
        if (value != last)
        {
            LearnSize(Math.Abs(clipped), fastWeight, slowWeight);
        }

        if (Math.Abs(jump) > Break * unit)
        {
            StartFrom(value);
            return;
        }

        trend = double.MultiplyAddEstimate(TrendWeight, clipped, trend);
        recent = double.MultiplyAddEstimate(RecentWeight, change, recent);
        last = value;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void StartFrom(double value)
    {
        last = value;
        recent = value;
        trend = 0;
    }

    /// <summary>The first sizes are clipped laxly, and start anew if they were wild, so that no glitch sets the unit.</summary>
    private void WarmUp(double value)
    {
        if (value != last)
        {
            var size = Math.Abs(value - last);
            learnt = size * Break * Break < unit ? 0 : learnt;
            var weight = 1.0 / (learnt + 1);
            fast = learnt > 0 ? fast : size;
            slow = learnt > 0 ? slow : size;
            LearnSize(learnt > 0 ? Math.Min(size, Break * unit) : size, weight, weight);
        }

        StartFrom(value);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void LearnSize(double size, double fastWeight, double slowWeight)
    {
        learnt++;
        Moving.Mean(ref fast, size, fastWeight);
        Moving.Mean(ref slow, size, slowWeight);
    }
}
