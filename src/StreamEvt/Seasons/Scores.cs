using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace StreamEvt.Seasons;

/// <summary>The sums of one regression's scores.</summary>
internal struct Scores : ISyncable
{
    public long Count;
    public double Squares;

    // Of those since the features last changed.
    private double waiting;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double score)
    {
        Count++;
        Squares = double.MultiplyAddEstimate(score, score, Squares);
        waiting += score;
    }

    /// <summary>The sum of the scores that have waited, in each lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<float> TakeWaiting()
    {
        var lanes = Vector256.Create((float)waiting);
        waiting = 0;
        return lanes;
    }

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref Count);
        codec.Sync(ref Squares);
        codec.Sync(ref waiting);
    }
}
