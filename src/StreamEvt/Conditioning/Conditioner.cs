using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace StreamEvt.Conditioning;

internal enum ConditioningKind
{
    /// <summary>Values stay as they are.</summary>
    None,

    /// <summary>A moving baseline and a moving scale.</summary>
    Drift,

    /// <summary>A moving baseline only.</summary>
    Trend,

    /// <summary>A volatility around zero.</summary>
    Volatility,
}

/// <summary>The baseline and the scale that turn a drifting value into a steady one, both from earlier values only.</summary>
/// <remarks>A value that repeats the last one leaves the scale alone, or dry spells and stuck sensors would shrink it to nothing.</remarks>
internal struct Conditioner(ConditioningKind kind) : ISyncable
{
    private const int StartingValues = 40;
    private const int StartingMaxima = 20;
    private const double SlowShare = 0.2;
    private const double DriftClip = 4;
    private const double VolatilityClip = 8;
    private const double VolatilityWeight = 0.08;
    private const double LongRunWeight = 0.001;

    private List<double>? firstValues = kind == ConditioningKind.None ? null : [];

    // Mean absolute deviations, or variances under Volatility.
    private double fast,
        slow;
    private double slowWeight = 1.0 / StartingValues;

    public double Baseline = 0;
    public double Scale = 1;

    /// <summary>One over the baseline's span in readings.</summary>
    public double Weight = 0.01;

    public readonly bool IsReady => firstValues is null;

    public readonly bool HasBaseline => kind is ConditioningKind.Drift or ConditioningKind.Trend;

    /// <summary>Learns a value. The scale stays above <paramref name="leastScale"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Learn(double value, bool repeated, double leastScale)
    {
        if (HasBaseline)
        {
            var spread = kind == ConditioningKind.Drift ? Scale : Blend();
            var deviation = Precise.Clip(value - Baseline, DriftClip * spread);
            Baseline += Weight * deviation;
            if (repeated)
            {
                return;
            }

            fast = (1 - Weight) * fast + Weight * Math.Abs(deviation);
            slow = (1 - slowWeight) * slow + slowWeight * Math.Abs(deviation);
            if (kind == ConditioningKind.Drift)
            {
                Scale = double.MaxNative(Blend(), leastScale);
            }

            SlowDown(Weight / 10);
        }
        else if (kind == ConditioningKind.Volatility && !repeated)
        {
            var square = Precise.Square(Precise.Clip(value - Baseline, VolatilityClip * Scale));
            fast += VolatilityWeight * (square - fast);
            slow += slowWeight * (square - slow);
            Scale = double.MaxNative(Math.Sqrt(Blend()), leastScale);
            SlowDown(LongRunWeight);
        }
    }

    /// <summary>Collects the first values, and starts from their median and median deviation, which a glitch cannot move.</summary>
    public void WarmUp(double value, bool repeated)
    {
        if (repeated || firstValues is null)
        {
            return;
        }

        firstValues.Add(value);
        if (firstValues.Count < (kind == ConditioningKind.Trend ? StartingMaxima : StartingValues))
        {
            return;
        }

        var centre = Baseline = HasBaseline ? Order.Median(CollectionsMarshal.AsSpan(firstValues)) : 0;
        var deviation = Order.Median(
            firstValues.Select(first => Math.Abs(first - centre)).Where(size => size > 0).ToArray()
        );

        // The factors turn a normal law's median deviation into its mean absolute and standard deviations.
        fast = slow = HasBaseline ? 1.183 * deviation : Precise.Square(1.483 * deviation);
        Scale =
            kind == ConditioningKind.Trend ? 1
            : HasBaseline ? fast
            : 1.483 * deviation;
        firstValues = null;
    }

    public void Sync(StateCodec codec)
    {
        var ready = IsReady;
        codec.Sync(ref ready);
        firstValues = ready ? null : firstValues ?? [];
        if (firstValues is not null)
        {
            codec.Sync(firstValues);
        }

        codec.Sync(ref fast);
        codec.Sync(ref slow);
        codec.Sync(ref slowWeight);
        codec.Sync(ref Baseline);
        codec.Sync(ref Scale);
        codec.Sync(ref Weight);
    }

    private readonly double Blend() => (1 - SlowShare) * fast + SlowShare * slow;

    /// <summary>The slow average is a plain mean at first, so that it forgets its starting value quickly.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SlowDown(double least)
    {
        if (slowWeight != least)
        {
            slowWeight = Math.Max(least, slowWeight / (1 + slowWeight));
        }
    }
}
