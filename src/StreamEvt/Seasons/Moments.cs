using System.Runtime.CompilerServices;

namespace StreamEvt.Seasons;

/// <summary>The centre of some values, and how far they lie from it with and without their seasonal mean.</summary>
internal struct Moments(double firstWeight) : ISyncable
{
    private const double LeastWeight = 1.0 / 2000;
    private const double ClipInDeviations = 4;

    public double Weight = firstWeight;
    public double Centre;

    /// <summary>The mean distance from the centre.</summary>
    public double Unit;

    /// <summary>The mean distance from the seasonal mean.</summary>
    public double Deviation;

    public readonly bool IsReady => Unit > 0;

    /// <summary>The share of the mean deviation that the seasonal mean takes away.</summary>
    public readonly double Explained
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => 1 - Deviation / Unit;
    }

    /// <summary>
    /// Learns a value that was expected <paramref name="effect"/> above the centre, with so many times the usual spread.
    /// Returns its score, which says in units how far that was off.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Learn(double value, double effect, double factor)
    {
        var step = Weight;
        var residual = Precise.Clip(value - Centre - effect, ClipInDeviations * factor * Deviation);
        var score = residual / Unit;
        Centre = double.MultiplyAddEstimate(step, residual, Centre);
        Moving.Mean(ref Unit, Math.Abs(effect + residual), step);
        Moving.Mean(ref Deviation, Math.Abs(residual), step);
        if (step > LeastWeight)
        {
            Weight = step / (1 + step);
        }

        return score;
    }

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref Weight);
        codec.Sync(ref Centre);
        codec.Sync(ref Unit);
        codec.Sync(ref Deviation);
    }
}
