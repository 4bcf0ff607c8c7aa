using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace StreamEvt.Seasons;

/// <summary>
/// One term's effect, learnt by a Newton step at the end of each batch. What is used is the estimate shrunk towards
/// nothing by how much the batches disagree.
/// </summary>
[StructLayout(LayoutKind.Sequential, Pack = sizeof(long))]
internal struct Coefficients : ISyncable
{
    // Every feature's mean square.
    private const float Curvature = 0.5f;

    // In readings. It keeps the first batches from overshooting.
    private const double PriorWeight = 300;
    private const float WildInDeviations = 3;
    private const float LeastVarianceShare = 0.5f;

    // How many times its variance a squared effect must be, for all the lanes together or for one harmonic.
    private const float MarginOfAll = 1.15f;
    private const float MarginOfPair = 2;

    // An effect is clear when it passes those margins this many times over, which chance hardly ever does.
    private const float ClearInMargins = 6;

    private Vector256<float> estimate;
    private Vector256<float> variance;
    private double weight;
    private long batches;
    private long scoredBefore;

    public Vector256<float> Used;

    public readonly bool IsUsed => Used != default;

    /// <summary>Ends a batch, given its sum of each score times the features. The count and the mean square are those of all scores so far.</summary>
    public void EndBatch(Vector256<float> gradient, long scored, double meanSquare, double memory)
    {
        var count = scored - scoredBefore;
        scoredBefore = scored;
        if (gradient == default)
        {
            return;
        }

        batches++;
        weight = weight * (1 - 1 / memory) + count;
        var gain = (float)(count / (weight + PriorWeight));
        var step = gradient / (Curvature * count);

        // What independent scores would give. A batch is seldom much surer, and one wild batch counts only so much.
        var independent =
            ~Vector256.Equals(step, default) & Vector256.Create((float)(meanSquare / (Curvature * count)));
        var most =
            WildInDeviations * WildInDeviations * Math.Max(Vector256.Sum(independent), Vector256.Sum(variance) / gain);
        var size = Vector256.Dot(step, step);
        if (size > most)
        {
            step *= MathF.Sqrt(most / size);
        }

        var miss = Used + step - estimate;
        var scatter = Vector256.Max(OfPairs(miss * miss) / 2, LeastVarianceShare * independent);
        estimate += gain * miss;
        variance = (1 - gain) * (1 - gain) * variance + gain * gain * scatter;
    }

    /// <summary>Whether all lanes together, or one harmonic, stand clear of their noise.</summary>
    public readonly bool IsClear(int leastBatches)
    {
        var squares = estimate * estimate;
        var isClear =
            Vector256.Sum(squares - ClearInMargins * MarginOfAll * variance) > 0
            || Vector256.GreaterThanAny(OfPairs(squares), ClearInMargins * MarginOfPair * OfPairs(variance));
        return isClear && batches >= leastBatches;
    }

    /// <summary>Puts the estimate to use, for a term that is known to matter.</summary>
    public void Believe(int leastBatches) => Used = batches >= leastBatches ? Shrunk() : default;

    /// <summary>Drops all evidence so far.</summary>
    public void Forget() => this = new() { scoredBefore = scoredBefore };

    public void Sync(StateCodec codec)
    {
        codec.Sync(ref estimate);
        codec.Sync(ref variance);
        codec.Sync(ref Used);
        codec.Sync(ref weight);
        codec.Sync(ref batches);
        codec.Sync(ref scoredBefore);
    }

    /// <summary>Gives both lanes of each harmonic their sum.</summary>
    private static Vector256<float> OfPairs(Vector256<float> lanes) =>
        lanes + Vector256.Shuffle(lanes, Vector256.Create(1, 0, 3, 2, 5, 4, 7, 6));

    /// <summary>The share that is kept: none up to the noise, and nearly all at a few times that.</summary>
    private static Vector256<float> Kept(Vector256<float> size, Vector256<float> noise)
    {
        var share = Vector256.Min(noise / (size + Vector256.Create(1e-30f)), Vector256<float>.One);
        return Vector256<float>.One - share * share;
    }

    private readonly Vector256<float> Shrunk()
    {
        var squares = estimate * estimate;
        var ofAll = Kept(
            Vector256.Create(Vector256.Sum(squares)),
            Vector256.Create(MarginOfAll * Vector256.Sum(variance))
        );
        var ofPairs = Kept(OfPairs(squares), MarginOfPair * OfPairs(variance));
        return estimate * Vector256.Max(ofAll, ofPairs);
    }
}
