using System.Runtime.CompilerServices;

namespace StreamEvt.Conditioning;

/// <summary>A fast moving mean blended with a slow one, so that a calm spell does not make a spread too small.</summary>
internal struct TwoSpeedMean() : ISyncable
{
    private const double SlowShare = 0.2;

    public double Fast;
    public double Slow;
    public double SlowWeight = 1.0 / 40;

    public readonly double Blend
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => double.MultiplyAddEstimate(1 - SlowShare, Fast, SlowShare * Slow);
    }

    public void Start(double mean)
    {
        Fast = mean;
        Slow = mean;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Learn(double value, double fastWeight)
    {
        Moving.Mean(ref Fast, value, fastWeight);
        Moving.Mean(ref Slow, value, SlowWeight);
    }

    /// <summary>The slow mean is a plain one at first, so that it forgets its starting value quickly.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SlowDown(double leastWeight)
    {
        if (SlowWeight != leastWeight)
        {
            SlowWeight = double.MaxNative(leastWeight, SlowWeight / (1 + SlowWeight));
        }
    }

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref Fast);
        codec.Sync(ref Slow);
        codec.Sync(ref SlowWeight);
    }
}
