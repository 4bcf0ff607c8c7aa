using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace StreamEvt.Seasons;

/// <summary>A sum of the effects of some terms, learnt from scores that say which way it was off.</summary>
internal struct Regression(int terms) : ISyncable
{
    private readonly Coefficients[] effects = new Coefficients[terms];

    // For each term, the sum over its batch of each score times the features.
    private readonly Vector256<float>[] gradients = new Vector256<float>[terms];
    private long scored;
    private double squares;
    private bool used;

    /// <summary>Whether any effect is believed.</summary>
    public readonly bool IsUsed => used;

    public readonly bool Uses(int term) => term < effects.Length && effects[term].IsUsed;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double At(ReadOnlySpan<Vector256<float>> features)
    {
        var sum = Vector256<float>.Zero;
        var own = effects;
        for (var term = 0; term < own.Length; term++)
        {
            sum = Vector256.MultiplyAddEstimate(own[term].Used, features[term], sum);
        }

        return Vector256.Sum(sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Learn(Vector256<float>[] features, double score)
    {
        scored++;
        squares = double.MultiplyAddEstimate(score, score, squares);
        TermLanes.AddScaled(gradients, features, score);
    }

    /// <summary>Learns from the batches that have ended, and returns one bit for each term that they make clear.</summary>
    public readonly int EndBatches(Terms terms, bool isOfSpread)
    {
        var clear = 0;
        for (var term = 0; term < effects.Length; term++)
        {
            if ((terms.Ended & (1 << term)) != 0)
            {
                var pace = terms.Plan.Paces[term];
                var memory = isOfSpread ? pace.SpreadMemory : pace.MeanMemory;
                effects[term].EndBatch(gradients[term], scored, squares / scored, memory);
                gradients[term] = default;
                clear |= effects[term].IsClear(pace.LeastBatches) ? 1 << term : 0;
            }
        }

        return clear;
    }

    /// <summary>Brings up to date the effects of the terms that have ever been <paramref name="found"/>.</summary>
    public void Believe(Terms terms, int found)
    {
        used = false;
        for (var term = 0; term < effects.Length; term++)
        {
            if ((terms.Ended & found & (1 << term)) != 0)
            {
                effects[term].Believe(terms.Plan.Paces[term].LeastBatches);
            }

            used |= effects[term].IsUsed;
        }
    }

    /// <summary>The amplitude of a term's effect.</summary>
    public readonly double Size(int term) => Math.Sqrt(Vector256.Dot(effects[term].Used, effects[term].Used));

    public readonly void Forget(int term) => effects[term].Forget();

    public void Sync(StateCodec codec)
    {
        for (var term = 0; term < effects.Length; term++)
        {
            effects[term].Sync(codec);
            codec.Sync(ref gradients[term]);
        }

        codec.Sync(ref scored);
        codec.Sync(ref squares);
        codec.Sync(ref used);
    }
}
