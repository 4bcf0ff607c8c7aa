using System.Runtime.Intrinsics;

namespace StreamEvt.Seasons;

/// <summary>
/// One term's effect, learnt by a Newton step at the end of each batch. What is used is the estimate shrunk towards
/// nothing by how much the batches disagree, so an effect that is not there stays at zero.
/// </summary>
internal struct Coefficients : ISyncable
{
    // Every feature's mean square.
    private const float Curvature = 0.5f;

    // In readings. It keeps the first batches from overshooting.
    private const double PriorWeight = 300.0;
    private const double WildInDeviations = 3.0;
    private const double LeastVarianceShare = 0.5;

    // How many times its variance a squared effect must be, for all the lanes together or for one harmonic.
    private const double MarginOfAll = 2.0;
    private const double MarginOfPair = 3.0;

    private Vector256<float> estimate;

    // The estimate's variance, summed over its lanes.
    private double variance;
    private double weight;
    private long batches;
    private long scoredBefore;

    public Vector256<float> Used;

    /// <summary>The sum over the batch of each score times the features.</summary>
    public Vector256<float> Gradient;

    public readonly bool IsUsed => Used != default;

    /// <summary>Ends a batch. The counts are those of all scores so far.</summary>
    public void EndBatch(long scored, double meanSquare, int leastBatches, double memory)
    {
        var count = scored - scoredBefore;
        scoredBefore = scored;
        if (Gradient == default)
        {
            return;
        }

        batches++;
        weight = weight * (1 - 1 / memory) + count;
        var gain = count / (weight + PriorWeight);
        var step = Gradient / (Curvature * count);
        Gradient = default;

        // A batch is at least as uncertain as independent scores would make it, and one wild batch counts only so much.
        var lanes = Vector256<float>.Count - Vector256.Count(step, 0);
        var independent = lanes * meanSquare / (Curvature * count);
        var most = Precise.Square(WildInDeviations) * Math.Max(independent, variance / gain);
        var size = (double)Vector256.Dot(step, step);
        if (size > most)
        {
            step *= (float)Math.Sqrt(most / size);
        }

        estimate += (float)gain * (Used + step - estimate);
        variance =
            Precise.Square(1 - gain) * variance
            + gain * gain * Math.Clamp(size, LeastVarianceShare * independent, most);
        Used = batches >= leastBatches ? Shrunk() : default;
    }

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref estimate);
        codec.Sync(ref Used);
        codec.Sync(ref Gradient);
        codec.Sync(ref variance);
        codec.Sync(ref weight);
        codec.Sync(ref batches);
        codec.Sync(ref scoredBefore);
    }

    /// <summary>Shrinks by the variance over the squared size, with a margin, since chance alone makes the two equal.</summary>
    private readonly Vector256<float> Shrunk()
    {
        var squares = estimate * estimate;
        var ofPairs = squares + Vector256.Shuffle(squares, Vector256.Create(1, 0, 3, 2, 5, 4, 7, 6));
        var pairs = (8 - Vector256.Count(ofPairs, 0)) / 2;
        var whole = Believed(Vector256.Create(Vector256.Sum(squares)), MarginOfAll * variance);
        var byPair = Believed(ofPairs, MarginOfPair * variance / pairs);
        return estimate * Vector256.Max(whole, byPair);
    }

    private static Vector256<float> Believed(Vector256<float> size, double noise)
    {
        var share = Vector256.Create((float)noise) / (size + Vector256.Create(1e-30f));
        return Vector256.Max(Vector256<float>.Zero, Vector256<float>.One - share * share);
    }
}
