using System.Runtime.CompilerServices;

namespace StreamEvt.Seasons;

/// <summary>Scores values for the spread's sake, by whether they lie in the top 2%.</summary>
internal struct TailShare() : ISyncable
{
    private const double Share = 0.02;

    // The share of values in the tail grows by about 3% when their spread grows by 1%.
    private const double Elasticity = 3;
    private const double Gain = 0.002;

    // Where the tail starts, in mean deviations.
    private double threshold = 2;

    /// <summary>Takes a value as <see cref="Moments.Learn"/> does, and before that has.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Learn(in Moments moments, double value, double effect, double factor)
    {
        var isInTail = value - moments.Centre - effect > threshold * moments.Deviation * factor;
        var score = isInTail ? (1 / Share - 1) / Elasticity : -1 / Elasticity;
        threshold = double.ClampNative(threshold * (1 + Gain * score), 0.2, 20);
        return score;
    }

    public void Sync(StateCodec codec) => codec.Sync(ref threshold);
}
