using System.Runtime.CompilerServices;

namespace StreamEvt.Judges;

/// <summary>Measures jumps over the last two or three values from their local trend, and knows their usual size.</summary>
internal struct JumpGauge() : ISyncable
{
    private const double RecentWeight = 0.5;
    private const double TrendWeight = 0.15;
    private const double FastWeight = 1.0 / 25;
    private const int SlowSpan = 1000;
    private const int StartingValues = 24;

    // In units: the most that one jump teaches, and a jump after which the mean starts anew.
    private const double Clip = 6;
    private const double Break = 30;

    private double last = double.NaN;
    private double recent;
    private double trend;

    // Two moving means of the jumps' sizes.
    private double fast;
    private double slow;
    private long learnt;

    public readonly double Unit
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => 0.5 * (fast + slow);
    }

    public readonly bool HasLast => !double.IsNaN(last);

    public readonly bool IsWarmingUp => learnt < StartingValues;

    /// <summary>Whether its means have stopped being plain ones.</summary>
    public readonly bool IsSettled => learnt >= SlowSpan;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double JumpTo(double value) => value - recent - trend;

    /// <summary>Learns a value once it <see cref="IsSettled"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Follow(double value) => Follow(value, FastWeight, 1.0 / SlowSpan);

    public void FollowEarly(double value)
    {
        var weight = 1.0 / (learnt + 1);
        Follow(value, double.MaxNative(weight, FastWeight), weight);
    }

    /// <summary>
    /// Returns the step to a value. The first sizes are clipped laxly, and start anew if they were wild, so that no
    /// glitch sets the unit.
    /// </summary>
    public double WarmUp(double value)
    {
        var step = value - last;
        if (step != 0)
        {
            var unit = Unit;
            var size = Math.Abs(step);
            learnt = size * Break * Break < unit ? 0 : learnt;
            var weight = 1.0 / (learnt + 1);
            fast = learnt > 0 ? fast : size;
            slow = learnt > 0 ? slow : size;
            LearnSize(learnt > 0 ? Math.Min(size, Break * unit) : size, weight, weight);
        }

        StartFrom(value);
        return step;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void StartFrom(double value)
    {
        last = value;
        recent = value;
        trend = 0;
    }

    public void ForgetLast() => last = double.NaN;

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref last);
        codec.Sync(ref recent);
        codec.Sync(ref trend);
        codec.Sync(ref fast);
        codec.Sync(ref slow);
        codec.Sync(ref learnt);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Follow(double value, double fastWeight, double slowWeight)
    {
        var unit = Unit;
        var change = value - recent;
        var jump = change - trend;
        var clipped = Precise.Clip(jump, Clip * unit);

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
    private void LearnSize(double size, double fastWeight, double slowWeight)
    {
        learnt++;
        Moving.Mean(ref fast, size, fastWeight);
        Moving.Mean(ref slow, size, slowWeight);
    }
}
