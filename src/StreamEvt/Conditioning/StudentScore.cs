using System.Runtime.CompilerServices;

namespace StreamEvt.Conditioning;

/// <summary>
/// Says how much larger than usual a conditioned value is, as the score of a Student law's scale. It follows that
/// scale, so the scores have a mean of zero, and what learns from them does not drift.
/// </summary>
internal struct StudentScore() : ISyncable
{
    private const double FirstWeight = 1.0 / 20;
    private const double LeastWeight = 0.002;
    private const double LeastSquare = 0.01;
    private const double LargestValue = 1e6;

    private double usualSquare = 1;
    private double weight = FirstWeight;

    /// <summary>Learns a value, and gives its score: from −1 to the degrees of freedom.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Take(double conditioned, double freedom)
    {
        var square = Precise.Square(Precise.Clip(conditioned, LargestValue));
        var score = (freedom + 1) * square / (freedom * usualSquare + square) - 1;
        usualSquare = double.MaxNative(usualSquare * (1 + weight * score), LeastSquare);
        if (weight > LeastWeight)
        {
            weight /= 1 + weight;
        }

        return score;
    }

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref usualSquare);
        codec.Sync(ref weight);
    }
}
